//! Converts between stored pixels and rgba8 words, one at a time or a vector at a time.

use std::ops::{BitAnd, BitOr, Shl, Shr};

use crate::chip::command::Format;
use crate::chip::number::lanes::{Register, Simd, Vector};

/// A 32-bit word, or a vector of them. Arithmetic wraps.
pub trait Word:
    Copy
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
    + BitAnd<i32, Output = Self>
    + BitOr<Output = Self>
    + BitOr<i32, Output = Self>
{
    fn plus(self, other: Self) -> Self;
    fn offset(self, constant: i32) -> Self;
    fn times(self, constant: i32) -> Self;
}

impl Word for i32 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.wrapping_add(other)
    }
    #[inline(always)]
    fn offset(self, constant: i32) -> Self {
        self.wrapping_add(constant)
    }
    #[inline(always)]
    fn times(self, constant: i32) -> Self {
        self.wrapping_mul(constant)
    }
}

impl<S: Simd, R: Register<S>> Word for Vector<S, R> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }
    #[inline(always)]
    fn offset(self, constant: i32) -> Self {
        self + constant
    }
    #[inline(always)]
    fn times(self, constant: i32) -> Self {
        self * constant
    }
}

pub const OPAQUE: i32 = 0xff << 24;
/// The largest depth.
pub const DEPTH_ONE: i32 = 0xff_ffff;
/// The rounding bias of [`encode`] that rounds to nearest.
pub const NO_DITHER: i32 = 127;

/// By a channel's bits: 255 ÷ its largest value, with 16 fraction bits. Multiplying by that rounds as exact division does.
const WIDENING: [i32; 7] = [0, 255 << 16, 0, 0, 17 << 16, 539_086, 265_265];

/// The position and width of red, green, blue and alpha in a 16-bit format.
const fn fields(format: Format) -> [(u32, u32); 4] {
    match format {
        Format::Rgb565 => [(11, 5), (5, 6), (0, 5), (0, 0)],
        Format::Rgba5551 => [(11, 5), (6, 5), (1, 5), (0, 1)],
        _ => [(12, 4), (8, 4), (4, 4), (0, 4)],
    }
}

/// The rgba8 word of a stored pixel that is not compressed. Depth reads as grey.
#[inline(always)]
pub fn decode<W: Word>(format: Format, raw: W) -> W {
    const GREY: i32 = 0x01_0101;
    match format {
        Format::Rgbx8 => raw | OPAQUE,
        Format::Luminance8 => raw.times(GREY) | OPAQUE,
        Format::LuminanceAlpha8 => (raw & 0xff).times(GREY) | (raw >> 8) << 24,
        Format::Intensity8 => raw.times(0x0101_0101),
        Format::Alpha8 => raw << 24,
        Format::Depth16 | Format::Depth24Stencil8 => (depth(format, raw) >> 16).times(GREY) | OPAQUE,
        Format::Rgb565 | Format::Rgba5551 | Format::Rgba4444 => {
            let mut word = raw.times(0) | if format == Format::Rgb565 { OPAQUE } else { 0 };
            for (channel, (position, bits)) in fields(format).into_iter().enumerate() {
                let widen = WIDENING[bits as usize];
                let byte = ((raw >> position) & ((1 << bits) - 1)).times(widen).offset(1 << 15) >> 16;
                word = word | byte << (8 * channel as u32);
            }
            word
        }
        _ => raw,
    }
}

/// The stored form of an rgba8 word. `bias`, from 0 to 254, is added before narrow channels are rounded down.
#[inline(always)]
pub fn encode<W: Word>(format: Format, word: W, bias: W) -> W {
    match format {
        Format::Luminance8 | Format::Intensity8 => word & 0xff,
        Format::LuminanceAlpha8 => (word & 0xff) | (word >> 16) & 0xff00,
        Format::Alpha8 => (word >> 24) & 0xff,
        Format::Rgb565 | Format::Rgba5551 | Format::Rgba4444 => {
            let mut raw = word.times(0);
            for (channel, (position, bits)) in fields(format).into_iter().enumerate() {
                let scaled = ((word >> (8 * channel as u32)) & 0xff).times((1 << bits) - 1).plus(bias);
                // An exact division for numbers this small.
                let over_255 = scaled.plus(scaled >> 8).offset(1) >> 8;
                raw = raw | over_255 << position;
            }
            raw
        }
        _ => word,
    }
}

/// The bits below the depth in a stored pixel of a depth format.
#[inline(always)]
pub fn stencil_bits(format: Format) -> u32 {
    if format == Format::Depth16 { 0 } else { 8 }
}

/// The 24-bit depth of a stored pixel of a depth format.
#[inline(always)]
pub fn depth<W: Word>(format: Format, raw: W) -> W {
    if format == Format::Depth16 { raw << 8 | raw >> 8 } else { (raw >> 8) & DEPTH_ONE }
}

/// The stored form of a 24-bit depth, with a stencil of 0.
#[inline(always)]
pub fn encode_depth<W: Word>(format: Format, depth: W) -> W {
    if format == Format::Depth16 { depth >> 8 } else { depth << 8 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixteen_bit_formats_survive_a_round_trip() {
        for format in [Format::Rgb565, Format::Rgba5551, Format::Rgba4444, Format::LuminanceAlpha8] {
            assert!((0..=0xffff).all(|raw| encode(format, decode(format, raw), NO_DITHER) == raw), "{format:?}");
        }
    }

    #[test]
    fn narrow_channels_widen_to_the_nearest_byte() {
        assert!((0..32).all(|red| decode(Format::Rgb565, red << 11) & 0xff == (red * 255 + 15) / 31));
        assert!((0..64).all(|green| decode(Format::Rgb565, green << 5) >> 8 & 0xff == (green * 255 + 31) / 63));
    }
}

//! Arithmetic on the colours of a quad.

pub use super::vector::{array, channels, halves, join, lanes, pair};
use super::{Colors, Lanes, Simd, Vector};

/// Inside the combiners, colours have 12 fraction bits.
pub const COLOR_BITS: u32 = 12;
pub const COLOR_ONE: i32 = 1 << COLOR_BITS;

/// A quad's colours in memory: for each channel, each lane.
pub type ColorArray = [[i32; 4]; 4];

#[inline(always)]
pub fn colors<S: Simd>(simd: S, [red, green, blue, alpha]: ColorArray) -> Colors<S> {
    join([lanes(simd, red), lanes(simd, green), lanes(simd, blue), lanes(simd, alpha)])
}

#[inline(always)]
pub fn color_array<S: Simd>(colors: Colors<S>) -> ColorArray {
    let [red, green, blue, alpha] = channels(colors);
    [array(red), array(green), array(blue), array(alpha)]
}

/// The same colour in every pixel.
#[inline(always)]
pub fn uniform<S: Simd>(simd: S, color: [i32; 4]) -> Colors<S> {
    Vector { simd, register: simd.stretch(color) }
}

/// Each pixel's number in all four of its channels.
#[inline(always)]
pub fn spread<S: Simd>(lanes: Lanes<S>) -> Colors<S> {
    join([lanes; 4])
}

#[inline(always)]
pub fn alpha<S: Simd>(colors: Colors<S>) -> Lanes<S> {
    channels(colors)[3]
}

/// Red, green and blue of `color`, with the alpha of `other`.
#[inline(always)]
pub fn with_alpha_of<S: Simd>(color: Colors<S>, other: Colors<S>) -> Colors<S> {
    color.replaced(0xf000, other)
}

/// Splits rgba8 words into channels of 0 to 255.
#[inline(always)]
pub fn unpack<S: Simd>(Vector { simd, register }: Lanes<S>) -> Colors<S> {
    Vector { simd, register: simd.unpack(register) }
}

/// Joins channels of 0 to 255 into rgba8 words.
#[inline(always)]
pub fn pack<S: Simd>(Vector { simd, register }: Colors<S>) -> Lanes<S> {
    Vector { simd, register: simd.pack(register) }
}

/// From 0..=255 to 0..=[`COLOR_ONE`].
#[inline(always)]
pub fn from_bytes<S: Simd>(bytes: Colors<S>) -> Colors<S> {
    ((bytes << 12) + (bytes << 4) + 128) >> 8
}

/// From 0..=[`COLOR_ONE`] to 0..=255.
#[inline(always)]
pub fn to_bytes<S: Simd>(colors: Colors<S>) -> Colors<S> {
    ((colors << 8) - colors + COLOR_ONE / 2) >> COLOR_BITS
}

#[inline(always)]
pub fn modulate<S: Simd>(a: Colors<S>, b: Colors<S>) -> Colors<S> {
    (a * b + COLOR_ONE / 2) >> COLOR_BITS
}

/// `from` where `amount` is 0, and `to` where it is [`COLOR_ONE`].
#[inline(always)]
pub fn mix<S: Simd>(from: Colors<S>, to: Colors<S>, amount: Colors<S>) -> Colors<S> {
    from + modulate(to - from, amount)
}

#[inline(always)]
pub fn saturated<S: Simd>(colors: Colors<S>) -> Colors<S> {
    colors.max(0).min(COLOR_ONE)
}

//! Internal formats, and the formats in which the chip stores them. The choices are those of Mesa's llvmpipe,
//! except that nothing is kept with more than 8 bits a channel.

use crate::chip::command::{Buffers, Channels, Format};
use crate::source::driver::api::{Outcome, Stop, gl, unknown};
use crate::source::driver::state::pixel::layout::{Layout, ONE};

/// Which channels a texture has, as far as the texture environment cares.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Base {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
    Rgb,
    Rgba,
    Depth,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TexelFormat {
    pub base: Base,
    pub format: Format,
    /// The bits kept of red, green, blue and alpha, where those are fewer than `format` has.
    pub coarse: Option<[u32; 4]>,
}

impl TexelFormat {
    pub fn from_enum(name: u32) -> Outcome<Self> {
        let plain = |base, format| Ok(Self { base, format, coarse: None });
        let coarse = |base, format, bits| Ok(Self { base, format, coarse: Some(bits) });
        match name {
            gl::ALPHA | gl::ALPHA4..=gl::ALPHA16 | gl::COMPRESSED_ALPHA => plain(Base::Alpha, Format::Alpha8),
            1 | gl::LUMINANCE | gl::LUMINANCE4..=gl::LUMINANCE16 | gl::COMPRESSED_LUMINANCE => {
                plain(Base::Luminance, Format::Luminance8)
            }
            gl::LUMINANCE4_ALPHA4 => coarse(Base::LuminanceAlpha, Format::LuminanceAlpha8, [4; 4]),
            2
            | gl::LUMINANCE_ALPHA
            | gl::LUMINANCE6_ALPHA2..=gl::LUMINANCE16_ALPHA16
            | gl::COMPRESSED_LUMINANCE_ALPHA => plain(Base::LuminanceAlpha, Format::LuminanceAlpha8),
            gl::INTENSITY..=gl::INTENSITY16 | gl::COMPRESSED_INTENSITY => plain(Base::Intensity, Format::Intensity8),
            3 | gl::RGB | gl::RGB8..=gl::RGB16 => plain(Base::Rgb, Format::Rgbx8),
            gl::R3_G3_B2 => coarse(Base::Rgb, Format::Rgbx8, [3, 3, 2, 8]),
            gl::RED | gl::R8 | gl::R16 => coarse(Base::Rgb, Format::Rgbx8, [8, 0, 0, 8]),
            gl::RG | gl::RG8 | gl::RG16 => coarse(Base::Rgb, Format::Rgbx8, [8, 8, 0, 8]),
            gl::RGB4 => plain(Base::Rgb, Format::Rgba4444),
            gl::RGB5 => plain(Base::Rgb, Format::Rgba5551),
            gl::RGB565 => plain(Base::Rgb, Format::Rgb565),
            4 | gl::RGBA | gl::RGBA8 | gl::RGBA12 | gl::RGBA16 => plain(Base::Rgba, Format::Rgba8),
            gl::RGB10_A2 => coarse(Base::Rgba, Format::Rgba8, [8, 8, 8, 2]),
            gl::RGBA2 | gl::RGBA4 => plain(Base::Rgba, Format::Rgba4444),
            gl::RGB5_A1 => plain(Base::Rgba, Format::Rgba5551),
            gl::COMPRESSED_RGB | gl::COMPRESSED_RGB_S3TC_DXT1_EXT | gl::RGB_S3TC | gl::RGB4_S3TC => {
                plain(Base::Rgb, Format::Dxt1)
            }
            gl::COMPRESSED_RGBA_S3TC_DXT1_EXT => plain(Base::Rgba, Format::Dxt1Alpha),
            gl::COMPRESSED_RGBA_S3TC_DXT3_EXT | gl::RGBA_S3TC | gl::RGBA4_S3TC => plain(Base::Rgba, Format::Dxt3),
            gl::COMPRESSED_RGBA | gl::COMPRESSED_RGBA_S3TC_DXT5_EXT => plain(Base::Rgba, Format::Dxt5),
            // Floats, clamped: the runs for 32 and for 16 bits name the same six formats.
            gl::RGBA32F..=gl::LUMINANCE_ALPHA16F_ARB => {
                let plain = [gl::RGBA, gl::RGB, gl::ALPHA, gl::INTENSITY, gl::LUMINANCE, gl::LUMINANCE_ALPHA];
                Self::from_enum(plain[(name - gl::RGBA32F) as usize % 6])
            }
            gl::DEPTH_COMPONENT32F | gl::DEPTH32F_STENCIL8 => Self::from_enum(gl::DEPTH_COMPONENT),
            gl::DEPTH_COMPONENT16 => plain(Base::Depth, Format::Depth16),
            gl::DEPTH_COMPONENT
            | gl::DEPTH_COMPONENT24
            | gl::DEPTH_COMPONENT32
            | gl::DEPTH_STENCIL
            | gl::DEPTH24_STENCIL8 => plain(Base::Depth, Format::Depth24Stencil8),
            // On the desktop these two are formats of pixels, not of textures.
            gl::BGR | gl::BGRA => Err(Stop::Invalid),
            _ => Err(unknown(name)),
        }
    }

    /// A format that names no size keeps 16-bit pixels as they come.
    pub fn matching(self, name: u32, layout: Layout) -> Self {
        let format = match (name, layout.packing) {
            (gl::RGB, Some(([5, 6, 5], _))) => Format::Rgb565,
            (gl::RGBA, Some(([4, 4, 4, 4], _))) => Format::Rgba4444,
            (gl::RGBA, Some(([5, 5, 5, 1], _))) => Format::Rgba5551,
            _ => self.format,
        };
        Self { format, ..self }
    }

    /// The nearest format that is not compressed.
    pub fn uncompressed(self) -> Self {
        match self.base {
            _ if !self.format.is_compressed() => self,
            Base::Rgb => Self { format: Format::Rgbx8, ..self },
            _ => Self { format: Format::Rgba8, ..self },
        }
    }

    /// Whether the format has bits of alpha that must stay 1.
    pub fn hides_alpha(self) -> bool {
        self.base == Base::Rgb && matches!(self.format, Format::Rgba4444 | Format::Rgba5551)
    }

    /// Those that the chip may write.
    pub fn channels(self) -> Channels {
        let mut bits = self.coarse.unwrap_or([8; 4]);
        if self.hides_alpha() {
            bits[3] = 0;
        }
        Channels::from_bits_truncate((0..4).map(|channel| u32::from(bits[channel] > 0) << channel).sum())
    }

    /// What an image of this format, which the program calls `name`, can be attached as.
    pub fn planes(self, name: u32) -> Buffers {
        match name {
            gl::DEPTH_STENCIL | gl::DEPTH24_STENCIL8 | gl::DEPTH32F_STENCIL8 => Buffers::DEPTH | Buffers::STENCIL,
            _ if self.base == Base::Depth => Buffers::DEPTH,
            _ => Buffers::COLOR,
        }
    }

    /// If each byte of a texel is a whole channel, or `ONE`, which they are.
    pub fn byte_channels(self) -> Option<&'static [usize]> {
        self.stored_channels().filter(|_| self.coarse.is_none())
    }

    fn stored_channels(self) -> Option<&'static [usize]> {
        match self.format {
            Format::Rgba8 if self.base == Base::Rgba => Some(&[0, 1, 2, 3]),
            Format::Rgba8 | Format::Rgbx8 => Some(&[0, 1, 2, ONE]),
            Format::Luminance8 | Format::Intensity8 => Some(&[0]),
            Format::LuminanceAlpha8 => Some(&[0, 3]),
            Format::Alpha8 => Some(&[3]),
            _ => None,
        }
    }

    /// Appends one texel that is not compressed. Depth is in red, and the stencil in green.
    pub fn encode(self, mut color: [f64; 4], data: &mut Vec<u8>) {
        if self.base == Base::Rgb {
            color[3] = 1.0;
        }
        if let Some(bits) = self.coarse {
            color = std::array::from_fn(|index| {
                f64::from(quantize(color[index], bits[index])) / f64::from(largest(bits[index]).max(1))
            });
        }
        if let Some(channels) = self.stored_channels() {
            return data.extend(
                channels.iter().map(|&channel| color.get(channel).map_or(255, |&part| quantize(part, 8) as u8)),
            );
        }
        let widths: &[u32] = match self.format {
            Format::Rgb565 => &[5, 6, 5],
            Format::Rgba5551 => &[5, 5, 5, 1],
            Format::Rgba4444 => &[4; 4],
            Format::Depth16 => &[16],
            _ => &[24, 8],
        };
        let word = widths.iter().zip(color).fold(0, |word, (&width, part)| word << width | quantize(part, width));
        data.extend_from_slice(&word.to_le_bytes()[..self.format.block_bytes()]);
    }
}

/// OpenGL 1.0 gave a texture 1 to 4 components in place of a format. Only glTexImage still takes those.
pub fn is_component_count(name: u32) -> bool {
    (1..=4).contains(&name)
}

/// Whether an internal format keeps colours outside 0 to 1, which the chip cannot.
pub fn is_float_format(name: u32) -> bool {
    (gl::RGBA32F..=gl::LUMINANCE_ALPHA16F_ARB).contains(&name)
}

fn largest(bits: u32) -> u32 {
    (1 << bits) - 1
}

fn quantize(fraction: f64, bits: u32) -> u32 {
    (fraction * f64::from(largest(bits)) + 0.5) as u32
}

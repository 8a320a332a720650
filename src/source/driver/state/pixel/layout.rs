//! The formats and types of pixels in the program's memory.

use crate::source::driver::api::{Outcome, Scalar, gl, require, unknown};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Color,
    /// An index into the pixel maps, which give its colour.
    Index,
    Depth,
    Stencil,
    DepthStencil,
}

impl Content {
    pub fn is_color(self) -> bool {
        matches!(self, Content::Color | Content::Index)
    }
}

/// Red, green, blue and alpha are the pixel's components at these places, or the constants after them.
pub type Swizzle = [usize; 4];

pub const ZERO: usize = 4;

pub const ONE: usize = 5;

/// A packed type's name, its reversed form's, its word, and the widths of its components from the top.
const PACKED: [(u32, u32, Scalar, &[u32]); 7] = [
    (gl::UNSIGNED_BYTE_3_3_2, gl::UNSIGNED_BYTE_2_3_3_REV, Scalar::U8, &[3, 3, 2]),
    (gl::UNSIGNED_SHORT_5_6_5, gl::UNSIGNED_SHORT_5_6_5_REV, Scalar::U16, &[5, 6, 5]),
    (gl::UNSIGNED_SHORT_4_4_4_4, gl::UNSIGNED_SHORT_4_4_4_4_REV, Scalar::U16, &[4, 4, 4, 4]),
    (gl::UNSIGNED_SHORT_5_5_5_1, gl::UNSIGNED_SHORT_1_5_5_5_REV, Scalar::U16, &[5, 5, 5, 1]),
    (gl::UNSIGNED_INT_8_8_8_8, gl::UNSIGNED_INT_8_8_8_8_REV, Scalar::U32, &[8, 8, 8, 8]),
    (gl::UNSIGNED_INT_10_10_10_2, gl::UNSIGNED_INT_2_10_10_10_REV, Scalar::U32, &[10, 10, 10, 2]),
    (gl::UNSIGNED_INT_24_8, gl::UNSIGNED_INT_24_8, Scalar::U32, &[24, 8]),
];

#[derive(Clone, Copy)]
pub struct Layout {
    pub content: Content,
    pub swizzle: Swizzle,
    pub components: usize,
    pub scalar: Scalar,
    /// For a packed type, the widths of the components, and whether the first is in the lowest bits.
    pub packing: Option<(&'static [u32], bool)>,
    /// Each pixel is one bit. The rest describes it as a byte.
    pub is_bits: bool,
}

impl Layout {
    pub fn new(format: u32, kind: u32) -> Outcome<Self> {
        let (content, components, swizzle) = match format {
            gl::RGBA => (Content::Color, 4, [0, 1, 2, 3]),
            gl::BGRA => (Content::Color, 4, [2, 1, 0, 3]),
            gl::ABGR_EXT => (Content::Color, 4, [3, 2, 1, 0]),
            gl::RGB => (Content::Color, 3, [0, 1, 2, ONE]),
            gl::BGR => (Content::Color, 3, [2, 1, 0, ONE]),
            gl::RG => (Content::Color, 2, [0, 1, ZERO, ONE]),
            gl::RED => (Content::Color, 1, [0, ZERO, ZERO, ONE]),
            gl::GREEN => (Content::Color, 1, [ZERO, 0, ZERO, ONE]),
            gl::BLUE => (Content::Color, 1, [ZERO, ZERO, 0, ONE]),
            gl::ALPHA => (Content::Color, 1, [ZERO, ZERO, ZERO, 0]),
            gl::LUMINANCE => (Content::Color, 1, [0, 0, 0, ONE]),
            gl::LUMINANCE_ALPHA => (Content::Color, 2, [0, 0, 0, 1]),
            gl::DEPTH_COMPONENT => (Content::Depth, 1, [0, ZERO, ZERO, ONE]),
            gl::STENCIL_INDEX => (Content::Stencil, 1, [ZERO, 0, ZERO, ONE]),
            gl::DEPTH_STENCIL => (Content::DepthStencil, 2, [0, 1, ZERO, ONE]),
            gl::COLOR_INDEX => (Content::Index, 1, [0, ZERO, ZERO, ONE]),
            _ => return Err(unknown(format)),
        };
        let (scalar, packing) = match PACKED.iter().find(|packed| kind == packed.0 || kind == packed.1) {
            Some(&(forward, _, scalar, widths)) => {
                require(widths.len() == components && (components > 2 || content == Content::DepthStencil))?;
                (scalar, Some((widths, kind != forward)))
            }
            None if kind == gl::BITMAP && matches!(content, Content::Stencil | Content::Index) => (Scalar::U8, None),
            None => (Scalar::from_enum(kind)?, None),
        };
        require(scalar != Scalar::F64 && (packing.is_some() || content != Content::DepthStencil))?;
        Ok(Self { content, swizzle, components, scalar, packing, is_bits: kind == gl::BITMAP })
    }

    pub fn pixel_bytes(&self) -> usize {
        self.scalar.bytes() * if self.packing.is_some() { 1 } else { self.components }
    }

    /// Red, green, blue and alpha from 0 to 1; or depth from 0 to 1, then the stencil as a whole number; or an index.
    pub fn decode(&self, pixel: &[u8]) -> [f64; 4] {
        // The components, then `ZERO` and `ONE`.
        let mut parts = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
        if let Some((widths, is_reversed)) = self.packing {
            let word = self.scalar.read(pixel) as u32;
            let mut before = 0;
            for (index, &width) in widths.iter().enumerate() {
                let shift = if is_reversed { before } else { 8 * self.scalar.bytes() as u32 - before - width };
                let largest = (1 << width) - 1;
                let is_stencil = self.content == Content::DepthStencil && index == 1;
                parts[index] = f64::from(word >> shift & largest) / if is_stencil { 1.0 } else { largest.into() };
                before += width;
            }
        } else {
            for (part, bytes) in parts.iter_mut().zip(pixel.chunks_exact(self.scalar.bytes())) {
                let number = self.scalar.read(bytes);
                *part = if matches!(self.content, Content::Stencil | Content::Index) {
                    number
                } else {
                    self.scalar.normalize_stored(number)
                };
            }
        }
        self.swizzle.map(|place| parts[place])
    }
}

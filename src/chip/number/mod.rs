//! Fixed-point numbers, and the table-driven functions that the chip computes with them.
//!
//! `fixed` floors products and wraps on overflow. Everything here rounds to nearest and saturates.

pub mod lanes;
mod real;
mod scaled;
pub mod tables;

pub use real::*;
pub use scaled::{Float, Scaled};

/// The chip's general number: 32 whole and 32 fraction bits.
pub type Real = fixed::types::I32F32;
pub type Vec3 = [Real; 3];
pub type Vec4 = [Real; 4];
/// Row-major.
pub type Matrix3 = [Real; 9];
/// Row-major.
pub type Matrix4 = [Real; 16];

/// A channel of a colour, from 0 to 1.
pub type Channel = fixed::types::I20F12;
/// Red, green, blue and alpha.
pub type Color = [Channel; 4];
/// A position or a length in the window, in pixels.
pub type Subpixels = fixed::types::I56F8;
/// The value of an edge function: an area, in square pixels.
pub type Area = fixed::types::I48F16;
/// A depth, in steps of a 24-bit buffer.
pub type Depth = fixed::types::I44F20;
/// A barycentric weight ÷ w, scaled so that the largest near the primitive is at most a half.
pub type Weight = fixed::types::I2F62;
/// A count of pixels.
pub type Whole = fixed::types::I64F0;

/// The bits of a colour's channels, as vectors take them.
#[inline(always)]
pub fn color_bits(color: Color) -> [i32; 4] {
    color.map(Channel::to_bits)
}

/// The nearest channel from 0 to 1.
#[inline(always)]
pub fn to_channel(value: Real) -> Channel {
    Channel::from_bits(quantize(value, lanes::COLOR_ONE))
}

/// A factor of the accumulation buffer's arithmetic.
pub type Factor = fixed::types::I16F16;

//! OpenGL's number types, and how integers stand for fractions.

use super::gl;
use super::outcome::{Outcome, unknown};

pub const FIXED_ONE: f64 = 65536.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    /// 16 whole and 16 fraction bits.
    Fixed,
    F16,
    #[default]
    F32,
    F64,
}

impl Scalar {
    pub fn from_suffix(suffix: &str) -> Option<Self> {
        use Scalar::*;
        let suffixes = [
            ("b", I8),
            ("ub", U8),
            ("s", I16),
            ("us", U16),
            ("i", I32),
            ("ui", U32),
            ("x", Fixed),
            ("f", F32),
            ("d", F64),
            ("", F64),
        ];
        suffixes.into_iter().find(|&(name, _)| name == suffix).map(|(_, scalar)| scalar)
    }

    pub fn from_enum(name: u32) -> Outcome<Self> {
        Ok(match name {
            gl::BYTE => Scalar::I8,
            gl::UNSIGNED_BYTE => Scalar::U8,
            gl::SHORT => Scalar::I16,
            gl::UNSIGNED_SHORT => Scalar::U16,
            gl::INT => Scalar::I32,
            gl::UNSIGNED_INT => Scalar::U32,
            gl::FIXED => Scalar::Fixed,
            gl::HALF_FLOAT => Scalar::F16,
            gl::FLOAT => Scalar::F32,
            gl::DOUBLE => Scalar::F64,
            _ => return Err(unknown(name)),
        })
    }

    pub fn bytes(self) -> usize {
        match self {
            Scalar::I8 | Scalar::U8 => 1,
            Scalar::I16 | Scalar::U16 | Scalar::F16 => 2,
            Scalar::I32 | Scalar::U32 | Scalar::Fixed | Scalar::F32 => 4,
            Scalar::F64 => 8,
        }
    }

    /// The little-endian number at the start of `bytes`, or 0 if they are too few.
    pub fn read(self, bytes: &[u8]) -> f64 {
        fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
            bytes.first_chunk().copied().unwrap_or([0; N])
        }
        match self {
            Scalar::I8 => i8::from_le_bytes(first(bytes)).into(),
            Scalar::U8 => u8::from_le_bytes(first(bytes)).into(),
            Scalar::I16 => i16::from_le_bytes(first(bytes)).into(),
            Scalar::U16 => u16::from_le_bytes(first(bytes)).into(),
            Scalar::I32 => i32::from_le_bytes(first(bytes)).into(),
            Scalar::U32 => u32::from_le_bytes(first(bytes)).into(),
            Scalar::Fixed => f64::from(i32::from_le_bytes(first(bytes))) / FIXED_ONE,
            Scalar::F16 => half_float(u16::from_le_bytes(first(bytes))),
            Scalar::F32 => f32::from_le_bytes(first(bytes)).into(),
            Scalar::F64 => f64::from_le_bytes(first(bytes)),
        }
    }

    /// The largest integer, or 1 for a float.
    fn largest(self) -> f64 {
        match self {
            Scalar::I8 => i8::MAX.into(),
            Scalar::U8 => u8::MAX.into(),
            Scalar::I16 => i16::MAX.into(),
            Scalar::U16 => u16::MAX.into(),
            Scalar::I32 => i32::MAX.into(),
            Scalar::U32 => u32::MAX.into(),
            Scalar::Fixed | Scalar::F16 | Scalar::F32 | Scalar::F64 => 1.0,
        }
    }

    fn is_signed_integer(self) -> bool {
        matches!(self, Scalar::I8 | Scalar::I16 | Scalar::I32)
    }

    /// A colour or a normal from an array or an image: 0 stays 0.
    pub fn normalize_stored(self, number: f64) -> f64 {
        let scaled = number / self.largest();
        if self.is_signed_integer() { scaled.max(-1.0) } else { scaled }
    }

    /// A colour or a normal from an argument, by OpenGL 1.5's older rule: the whole range maps to −1 to 1.
    pub fn normalize_argument(self, number: f64) -> f64 {
        if self.is_signed_integer() { (number + 0.5) / (self.largest() + 0.5) } else { number / self.largest() }
    }
}

/// A sign, 5 bits of exponent with a bias of 15, and 10 bits of fraction.
fn half_float(bits: u16) -> f64 {
    let exponent = i32::from(bits >> 10 & 31);
    let fraction = f64::from(bits & 1023);
    let magnitude =
        if exponent == 0 { libm::ldexp(fraction, -24) } else { libm::ldexp(fraction + 1024.0, exponent - 25) };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}

//! A call's arguments as OpenGL's types, whichever way the call is spelt.

use std::borrow::Cow;

use super::gl;
use super::outcome::{Outcome, Stop, require, unknown};
use crate::source::apitrace::{Call, Value};

const FIXED_ONE: f64 = 65536.0;

/// OpenGL's number types.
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
    fn normalize_argument(self, number: f64) -> f64 {
        if self.is_signed_integer() { (number + 0.5) / (self.largest() + 0.5) } else { number / self.largest() }
    }
}

fn half_float(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let magnitude =
        if exponent == 0 { libm::ldexp(fraction, -24) } else { libm::ldexp(fraction + 1024.0, exponent - 25) };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}

/// What a name's ending says, as `3f` does in glVertex3f.
#[derive(Debug, Clone, Copy, Default)]
pub struct Spelling {
    pub count: usize,
    pub scalar: Scalar,
}

pub struct Arguments<'a> {
    pub call: &'a Call,
    pub spelling: Spelling,
}

impl<'a> Arguments<'a> {
    pub fn get(&self, index: usize) -> Value<'a> {
        self.call.argument(index)
    }

    /// An argument, or its first element if it is an array.
    fn first(&self, index: usize) -> Option<Value<'a>> {
        self.get(index).elements().next()
    }

    /// A pointer, a size or an offset.
    pub fn wide(&self, index: usize) -> u64 {
        self.first(index).map_or(0, Value::integer) as u64
    }

    /// An enum, a name or a mask.
    pub fn unsigned(&self, index: usize) -> u32 {
        self.wide(index) as u32
    }

    pub fn signed(&self, index: usize) -> i32 {
        self.wide(index) as i32
    }

    /// A count, which is an error if it is negative.
    pub fn size(&self, index: usize) -> Outcome<u32> {
        u32::try_from(self.signed(index)).map_err(|_| Stop::Invalid)
    }

    /// Of a fixed-point call's arguments, the quantities are scaled and the enums are not.
    fn number(&self, value: Value) -> f64 {
        if self.spelling.scalar == Scalar::Fixed { value.real() / FIXED_ONE } else { value.real() }
    }

    pub fn real(&self, index: usize) -> f64 {
        self.first(index).map_or(0.0, |value| self.number(value))
    }

    pub fn flag(&self, index: usize) -> bool {
        self.real(index) != 0.0
    }

    /// The numbers from argument `from` on, whether they come one by one or in arrays. Missing ones are 0.
    pub fn reals<const N: usize>(&self, from: usize) -> [f64; N] {
        let mut reals = [0.0; N];
        let mut places = reals.iter_mut();
        for index in from..self.call.argument_count() {
            for (value, place) in self.get(index).elements().zip(&mut places) {
                *place = self.number(value);
            }
        }
        reals
    }

    /// The same for a colour or a normal, whose integers stand for fractions.
    pub fn fractions<const N: usize>(&self, from: usize) -> [f64; N] {
        self.reals(from).map(|number| self.spelling.scalar.normalize_argument(number))
    }

    /// A colour, clamped.
    pub fn color<const N: usize>(&self, from: usize) -> [f64; N] {
        self.fractions(from).map(unit_range)
    }

    /// As many numbers as the name says, completed from 0, 0, 0, 1.
    pub fn complete(&self, numbers: [f64; 4]) -> [f64; 4] {
        std::array::from_fn(|index| if index < self.spelling.count { numbers[index] } else { f64::from(index == 3) })
    }

    /// The names of objects in an array.
    pub fn names(&self, index: usize) -> impl Iterator<Item = u32> + use<'a> {
        self.get(index).elements().map(|name| name.integer() as u32).filter(|&name| name != 0)
    }

    /// Bytes, which older recorders write as an array of numbers.
    pub fn bytes(&self, index: usize) -> Option<Cow<'a, [u8]>> {
        let value = self.get(index);
        value
            .blob()
            .map(Cow::from)
            .or_else(|| value.is_array().then(|| value.elements().map(|byte| byte.integer() as u8).collect()))
    }

    /// For a call of a window system that returns 0 when it fails.
    pub fn succeeded(&self) -> Outcome {
        require(self.call.result().is_none_or(|result| result.integer() != 0))
    }

    pub fn result(&self) -> u64 {
        self.call.result().map_or(0, Value::integer) as u64
    }
}

/// Clamps to 0 to 1; NaN becomes 0.
pub fn unit_range(number: f64) -> f64 {
    if number > 0.0 { number.min(1.0) } else { 0.0 }
}

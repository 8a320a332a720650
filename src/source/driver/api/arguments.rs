//! A call's arguments as OpenGL's types, whichever way the call is spelt.

use std::borrow::Cow;

use super::outcome::{Outcome, Stop, require};
use super::scalar::{FIXED_ONE, Scalar};
use crate::source::apitrace::{Call, Value};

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

//! Reads attributes from buffers, with integer operations only.

use crate::chip::command::{Attribute, Component};
use crate::chip::memory::{Access, Accesses, Address, Store, Use};
use crate::chip::number::{Float, Real, Scaled, Vec4};
use crate::chip::state::inputs::{Input, Inputs};

/// Reads a draw's indices a line ahead. A vertex cannot be asked for before its index has come.
#[derive(Default)]
pub struct IndexStream {
    line: Option<Address>,
}

impl IndexStream {
    /// Waits for the index at `address`. The draw's last one is at `last`.
    pub fn reach(&mut self, address: Address, last: Address, accesses: &mut Accesses) {
        let bytes: u32 = 1 << accesses.line_shift;
        let line = address & !(bytes - 1);
        match self.line.replace(line) {
            Some(before) if before == line => return,
            Some(_) => {}
            None => {
                accesses.push(Access::load(line, bytes));
                accesses.push(Access::Mark);
            }
        }
        accesses.push(Access::AwaitMark);
        if last.wrapping_sub(line) >= bytes {
            accesses.push(Access::load(line.wrapping_add(bytes), bytes));
            accesses.push(Access::Mark);
        }
    }
}

impl Input {
    #[inline(never)]
    fn reals(&self, store: &Store, index: u32) -> Vec4 {
        self.fetch(store, index, [Real::ZERO, Real::ZERO, Real::ZERO, Real::ONE], Float::to_real)
    }

    #[inline(always)]
    fn fetch<T: Copy>(&self, store: &Store, index: u32, mut parts: [T; 4], convert: impl Fn(Float) -> T) -> [T; 4] {
        let [start, end] = self.bytes(index);
        let bytes = &store.bytes(self.buffer.slot)[start as usize..end as usize];
        if self.stream.component == Component::F32 {
            for (part, bytes) in parts.iter_mut().zip(bytes.as_chunks().0) {
                *part = convert(Float::from_f32_bits(u32::from_le_bytes(*bytes)));
            }
        } else {
            for (part, bytes) in parts.iter_mut().zip(bytes.chunks_exact(self.stream.component.bytes())) {
                *part = convert(decode(self.stream.component, bytes));
            }
        }
        parts
    }
}

impl Inputs {
    /// Lists the cache lines of a vertex.
    pub fn touch(&self, index: u32, accesses: &mut Accesses) {
        for input in &self.streams {
            let [start, end] = input.bytes(index).map(|offset| input.buffer.address.wrapping_add(offset as u32));
            accesses.bytes(start, end.wrapping_sub(1), Use::READ);
        }
    }

    #[inline(always)]
    pub fn get(&self, store: &Store, attribute: Attribute, index: u32) -> Vec4 {
        match self.stream(attribute) {
            Some(input) => input.reals(store, index),
            None => self.values[attribute as usize],
        }
    }

    pub fn position(&self, store: &Store, index: u32) -> Scaled {
        Scaled::new(match self.stream(Attribute::Position) {
            Some(input) => input.fetch(store, index, [0, 0, 0, 1].map(Float::whole), |part| part),
            None => self.values[Attribute::Position as usize].map(Float::from),
        })
    }
}

#[inline]
fn decode(component: Component, bytes: &[u8]) -> Float {
    use Component::*;
    let unsigned = bytes.iter().rev().fold(0u64, |word, &byte| word << 8 | u64::from(byte));
    let spare_bits = 64 - 8 * bytes.len() as u32;
    let signed = ((unsigned << spare_bits) as i64) >> spare_bits;
    // Multiplies by 2⁶² ÷ largest, rounded up so that the largest value gives exactly 1 as a `Real`.
    let normalized =
        |value: i64, largest: i64| Float { mantissa: value.max(-largest) * ((1 << 62) / largest + 1), exponent: -62 };
    match component {
        F32 => Float::from_f32_bits(unsigned as u32),
        F64 => Float::from_f64_bits(unsigned),
        I8 | I16 | I32 => Float::whole(signed),
        U8 | U16 | U32 => Float::whole(unsigned as i64),
        Fixed => Float { mantissa: signed, exponent: -16 },
        Unorm8 => normalized(signed & 0xff, 0xff),
        Unorm16 => normalized(signed & 0xffff, 0xffff),
        Unorm32 => Float { mantissa: (unsigned + (unsigned >> 31)) as i64, exponent: -32 },
        Snorm8 => normalized(signed, 0x7f),
        Snorm16 => normalized(signed, 0x7fff),
        Snorm32 => Float { mantissa: signed + (signed >> 30).max(0), exponent: -31 },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_normalized_ranges_are_exact() {
        let real = |component, bytes: &[u8]| decode(component, bytes).to_real();
        assert_eq!(real(Component::Unorm8, &[255]), 1);
        assert_eq!(real(Component::Unorm8, &[51]), Real::from_num(0.2));
        assert_eq!(real(Component::Unorm32, &[255; 4]), 1);
        assert_eq!(real(Component::Snorm8, &[0x80]), -1);
        assert_eq!(real(Component::Snorm16, &[0xff, 0x7f]), 1);
        assert_eq!(real(Component::I16, &[0xfe, 0xff]), -2);
    }
}

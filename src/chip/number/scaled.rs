//! Positions in block fixed point: four mantissas that share one power of two.
//!
//! A plain [`Real`] would do for most programs, but it holds a world 1e-5 across to only 15 bits. Sharing an exponent
//! costs a count of leading zeros and makes the picture independent of the world's scale.

use super::{Matrix4, Real, Vec4, bit_length, shift};

/// A number on its way in from memory: `mantissa` × 2^`exponent`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Float {
    pub mantissa: i64,
    pub exponent: i32,
}

impl Float {
    /// Stands for infinities and NaNs.
    const NOT_FINITE: i32 = 1 << 20;

    pub const fn whole(mantissa: i64) -> Self {
        Self { mantissa, exponent: 0 }
    }

    #[inline(always)]
    pub fn from_f32_bits(bits: u32) -> Self {
        Self::from_ieee::<8, 23>(bits.into())
    }

    pub fn from_f64_bits(bits: u64) -> Self {
        Self::from_ieee::<11, 52>(bits)
    }

    #[inline(always)]
    fn from_ieee<const EXPONENT_BITS: u32, const FRACTION_BITS: u32>(bits: u64) -> Self {
        let all_ones = (1 << EXPONENT_BITS) - 1;
        let biased = (bits >> FRACTION_BITS) as i32 & all_ones;
        let magnitude = (bits & ((1 << FRACTION_BITS) - 1)) as i64 | i64::from(biased != 0) << FRACTION_BITS;
        let mantissa = if bits >> (EXPONENT_BITS + FRACTION_BITS) == 0 { magnitude } else { -magnitude };
        let exponent = biased.max(1) - all_ones / 2 - FRACTION_BITS as i32;
        Self { mantissa, exponent: if biased == all_ones { Self::NOT_FINITE } else { exponent } }
    }

    #[inline(always)]
    pub fn to_real(self) -> Real {
        Real::from_bits(self.in_units_of(-32))
    }

    /// The number ÷ 2^`exponent`, saturated.
    #[inline(always)]
    fn in_units_of(self, exponent: i32) -> i64 {
        match self.exponent - exponent {
            left @ 0..63 if (self.mantissa << left) >> left == self.mantissa => self.mantissa << left,
            other => shift(self.mantissa.into(), other),
        }
    }
}

impl From<Real> for Float {
    fn from(number: Real) -> Self {
        Self { mantissa: number.to_bits(), exponent: -32 }
    }
}

/// The vector `parts` × 2^`exponent`. No part is larger than 2⁶⁰.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Scaled {
    pub parts: [i64; 4],
    pub exponent: i32,
}

const PART_BITS: i32 = 60;

impl Scaled {
    /// A vector with an infinity or a NaN becomes zero, which as a position draws nothing.
    #[inline]
    pub fn new(floats: [Float; 4]) -> Self {
        let top = |float: Float| match float.mantissa.unsigned_abs() {
            0 => i32::MIN,
            magnitude => 64 - magnitude.leading_zeros() as i32 + float.exponent,
        };
        let top = floats.map(top).into_iter().fold(i32::MIN, i32::max);
        if top == i32::MIN || top >= Float::NOT_FINITE {
            return Self::default();
        }
        let exponent = top - PART_BITS;
        Self { parts: floats.map(|float| float.in_units_of(exponent)), exponent }
    }

    #[inline]
    fn from_wide(wide: [i128; 4], exponent: i32) -> Self {
        let all_bits = wide.iter().fold(0, |bits, part| bits | (part ^ (part >> 127)));
        let excess = bit_length(all_bits) - PART_BITS;
        let parts = wide.map(|part| if excess >= 0 { (part >> excess) as i64 } else { (part as i64) << -excess });
        Self { parts, exponent: exponent + excess }
    }

    #[inline(always)]
    fn row_products(&self, matrix: &Matrix4) -> [i128; 4] {
        let term =
            |row: usize, column: usize| i128::from(matrix[4 * row + column].to_bits()) * i128::from(self.parts[column]);
        std::array::from_fn(|row| term(row, 0) + term(row, 1) + term(row, 2) + term(row, 3))
    }

    pub fn transformed(&self, matrix: &Matrix4) -> Scaled {
        Self::from_wide(self.row_products(matrix), self.exponent - 32)
    }

    pub fn transformed_to_reals(&self, matrix: &Matrix4) -> Vec4 {
        self.row_products(matrix).map(|part| Real::from_bits(shift(part, self.exponent)))
    }

    pub fn to_reals(self) -> Vec4 {
        self.parts.map(|mantissa| Float { mantissa, exponent: self.exponent }.to_real())
    }

    /// The parts of the same vector under another exponent, which is not smaller.
    pub fn parts_at(&self, exponent: i32) -> [i64; 4] {
        self.parts.map(|part| part >> (exponent - self.exponent).min(63))
    }

    /// The point `fraction` ÷ 2⁶² of the way to `other`.
    pub fn toward(&self, other: &Scaled, fraction: i64) -> Scaled {
        let exponent = self.exponent.max(other.exponent);
        let (from, to) = (self.parts_at(exponent), other.parts_at(exponent));
        let part =
            |axis: usize| (i128::from(from[axis]) << 62) + i128::from(to[axis] - from[axis]) * i128::from(fraction);
        Self::from_wide(std::array::from_fn(part), exponent - 62)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_decode_exactly() {
        for number in [0.0f32, 1.0, -0.375, 123456.5, -2147483000.0] {
            assert_eq!(Float::from_f32_bits(number.to_bits()).to_real(), Real::from_num(number));
            assert_eq!(Float::from_f64_bits(f64::from(number).to_bits()).to_real(), Real::from_num(number));
        }
        assert_eq!(Float::from_f32_bits(f32::NEG_INFINITY.to_bits()).to_real(), Real::MIN);
    }

    #[test]
    fn a_tiny_position_keeps_all_its_bits() {
        let tiny = Float::from_f32_bits(1.234567e-9f32.to_bits());
        let position = Scaled::new([tiny, tiny, tiny, Float::whole(1)]);
        assert_eq!(position.parts[0], tiny.mantissa << (tiny.exponent - position.exponent));
    }

    #[test]
    fn a_position_with_a_nan_is_zero() {
        let nan = Float::from_f32_bits(f32::NAN.to_bits());
        assert_eq!(Scaled::new([nan, Float::whole(2), Float::whole(0), Float::whole(1)]), Scaled::default());
    }
}

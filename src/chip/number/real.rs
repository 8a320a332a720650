//! Arithmetic on [`Real`] numbers and short vectors of them, with 128-bit products.

use super::{Real, Vec3, tables};

#[inline(always)]
pub fn saturate(wide: i128) -> i64 {
    let narrow = wide as i64;
    if (wide >> 64) as i64 == narrow >> 63 {
        return narrow;
    }
    beyond_limits((wide >> 64) as i64)
}

/// A call, so that the compiler branches around it instead of working out both results.
#[cold]
#[inline(never)]
fn beyond_limits(sign: i64) -> i64 {
    i64::MAX ^ (sign >> 63)
}

/// `wide` × 2^`exponent`, rounded and saturated.
#[inline]
pub fn shift(wide: i128, exponent: i32) -> i64 {
    match exponent {
        ..-127 => 0,
        -127..0 => saturate(((wide >> (-exponent - 1)).saturating_add(1)) >> 1),
        _ => saturate(i128::from(saturate(wide)) << exponent.min(63)),
    }
}

#[inline(always)]
pub fn product(a: Real, b: Real) -> i128 {
    i128::from(a.to_bits()) * i128::from(b.to_bits())
}

#[inline(always)]
fn from_product(wide: i128) -> Real {
    Real::from_bits(saturate(wide.wrapping_add(1 << 31) >> 32))
}

#[inline(always)]
pub fn mul(a: Real, b: Real) -> Real {
    from_product(product(a, b))
}

/// Sums the products at full width and rounds once. Only operands near the format's limits can wrap the sum.
#[inline(always)]
pub fn dot<const N: usize>(a: &[Real; N], b: &[Real; N]) -> Real {
    from_product((0..N).fold(0i128, |sum, index| sum.wrapping_add(product(a[index], b[index]))))
}

/// A row-major N×N matrix times a vector.
#[inline]
pub fn transform<const N: usize>(matrix: &[Real], vector: &[Real; N]) -> [Real; N] {
    let (rows, _) = matrix.as_chunks::<N>();
    std::array::from_fn(|row| dot(&rows[row], vector))
}

/// A divisor, kept as its reciprocal so that several quotients can share it.
#[derive(Debug, Clone, Copy)]
pub struct Divisor {
    /// 1 ÷ divisor = `mantissa` × 2^`exponent`, with a mantissa of 2⁶¹ to 2⁶².
    pub mantissa: i64,
    pub exponent: i32,
}

impl Divisor {
    /// Dividing by 0 gives the largest number of the dividend's sign.
    #[inline]
    pub fn new(divisor: i64) -> Self {
        if divisor == 0 {
            return Self { mantissa: 1 << 62, exponent: 64 };
        }
        let zeros = divisor.unsigned_abs().leading_zeros();
        let mantissa = tables::reciprocal64(divisor.unsigned_abs() << zeros) * divisor.signum();
        Self { mantissa, exponent: zeros as i32 - 125 }
    }

    /// `dividend` ÷ divisor, with `fraction_bits` bits after the point.
    #[inline]
    pub fn divide(self, dividend: i64, fraction_bits: i32) -> i64 {
        shift(i128::from(dividend) * i128::from(self.mantissa), self.exponent + fraction_bits)
    }

    /// The same for a dividend of up to 128 bits.
    pub fn divide_wide(self, dividend: i128, fraction_bits: i32) -> i64 {
        let excess = (bit_length(dividend) - 62).max(0);
        self.divide((dividend >> excess) as i64, fraction_bits + excess)
    }
}

/// The bits of a number's magnitude.
#[inline(always)]
pub fn bit_length(number: i128) -> i32 {
    128 - number.unsigned_abs().leading_zeros() as i32
}

pub fn div(a: Real, b: Real) -> Real {
    Real::from_bits(Divisor::new(b.to_bits()).divide(a.to_bits(), 32))
}

/// 1 ÷ √`square`, as a mantissa and an exponent of two. `square` is not 0.
#[inline]
fn reciprocal_root(square: u128) -> (i64, i32) {
    const ROOT_HALF: u64 = (1u128 << 63).isqrt() as u64;
    let zeros = square.leading_zeros();
    let root = tables::reciprocal_root(((square << zeros) >> 96) as u32);
    let exponent = 127 - zeros as i32;
    let root = if exponent % 2 == 1 { (root * ROOT_HALF) >> 32 } else { root };
    (root as i64, -31 - exponent / 2)
}

/// 0 for a negative number.
pub fn sqrt(number: Real) -> Real {
    if number <= 0 {
        return Real::ZERO;
    }
    let (root, exponent) = reciprocal_root(number.to_bits() as u128);
    Real::from_bits(shift(i128::from(number.to_bits()) * i128::from(root), exponent + 16))
}

/// The unit vector along `vector`, and its length. The zero vector stays zero.
#[inline]
pub fn direction_and_length(vector: Vec3) -> (Vec3, Real) {
    let square: u128 = vector.iter().map(|&part| product(part, part) as u128).sum();
    if square == 0 {
        return (vector, Real::ZERO);
    }
    let (root, exponent) = reciprocal_root(square);
    let unit = |part: Real| Real::from_bits(shift(i128::from(part.to_bits()) * i128::from(root), exponent + 32));
    let direction = vector.map(unit);
    (direction, dot(&direction, &vector))
}

#[inline]
pub fn normalize(vector: Vec3) -> Vec3 {
    direction_and_length(vector).0
}

#[inline]
pub fn exp2(power: Real) -> Real {
    let whole = (power.to_bits() >> 32).clamp(-64, 64) as i32;
    Real::from_bits(shift(tables::exp2(power.to_bits() as u32).into(), whole + 1))
}

/// 2^−`power`, and 1 for a negative `power`: the short way that fog needs for every pixel.
#[inline(always)]
pub fn exp2_of_negated(power: Real) -> Real {
    let negated = -power.to_bits().clamp(0, 40 << 32);
    Real::from_bits(((tables::exp2(negated as u32) << 1) >> -(negated >> 32)) as i64)
}

/// As OpenGL's lighting has it: a base below 0 counts as 0, and 0⁰ is 1.
#[inline]
pub fn pow(base: Real, power: Real) -> Real {
    if base <= 0 {
        return if power == 0 { Real::ONE } else { Real::ZERO };
    }
    exp2(mul(Real::from_bits(tables::log2(base.to_bits() as u64) - (32 << 32)), power))
}

#[inline(always)]
pub fn add<const N: usize>(a: [Real; N], b: [Real; N]) -> [Real; N] {
    std::array::from_fn(|index| a[index].saturating_add(b[index]))
}

#[inline(always)]
pub fn sub<const N: usize>(a: [Real; N], b: [Real; N]) -> [Real; N] {
    std::array::from_fn(|index| a[index].saturating_sub(b[index]))
}

#[inline(always)]
pub fn scale<const N: usize>(vector: [Real; N], factor: Real) -> [Real; N] {
    vector.map(|part| mul(part, factor))
}

pub fn cross(a: Vec3, b: Vec3) -> Vec3 {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| dot(&[a[i], a[j]], &[b[j], b[i].saturating_neg()]))
}

/// `incoming` mirrored in the plane whose unit normal is `normal`.
pub fn reflect(incoming: Vec3, normal: Vec3) -> Vec3 {
    sub(incoming, scale(normal, dot(&normal, &incoming).saturating_mul_int(2)))
}

#[inline(always)]
pub fn xyz(vector: [Real; 4]) -> Vec3 {
    [vector[0], vector[1], vector[2]]
}

/// Maps 0 to 1 onto 0 to `one`, and clamps.
#[inline(always)]
pub fn quantize(number: Real, one: i32) -> i32 {
    ((number.to_bits().clamp(0, 1 << 32) * i64::from(one) + (1 << 31)) >> 32) as i32
}

#[cfg(test)]
#[allow(clippy::float_arithmetic)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn close(actual: Real, expected: f64, relative: f64) -> bool {
        (actual.to_num::<f64>() - expected).abs() <= expected.abs() * relative + 1e-9
    }

    fn positive() -> impl Strategy<Value = Real> {
        (1i64..1 << 50, 0..30u32).prop_map(|(bits, shift)| Real::from_bits((bits >> shift).max(1 << 18)))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

        #[test]
        fn reciprocals_match_integer_division(mantissa in 1u64 << 63..) {
            let exact = ((1u128 << 125) / u128::from(mantissa)) as i64;
            prop_assert!((tables::reciprocal64(mantissa) - exact).abs() <= 16);
            let exact = (1u64 << 62) / (mantissa >> 32);
            prop_assert!(u64::from(tables::reciprocal32((mantissa >> 32) as u32)).abs_diff(exact) <= 1);
        }

        #[test]
        fn roots_and_powers_match_f64(a in positive(), b in positive(), base in 0.0..1.0, power in 0.0..128.0) {
            let (x, y) = (a.to_num::<f64>(), b.to_num::<f64>());
            prop_assert!(close(sqrt(a), x.sqrt(), 1e-8));
            let (direction, length) = direction_and_length([a, -b, Real::ZERO]);
            prop_assert!(close(direction[1], -y / x.hypot(y), 1e-8) && close(length, x.hypot(y), 1e-8));
            prop_assert!(close(pow(Real::from_num(base), Real::from_num(power)), f64::powf(base, power), 5e-4));
        }
    }

    #[test]
    fn results_saturate_instead_of_wrapping() {
        assert_eq!(mul(Real::MAX, Real::MIN), Real::MIN);
        assert_eq!(div(Real::ONE, Real::ZERO), Real::MAX);
        assert_eq!(exp2(Real::from_num(40)), Real::MAX);
        assert_eq!(div(Real::from_num(-3), Real::from_num(4)), Real::from_num(-0.75));
    }
}

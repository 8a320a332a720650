//! Attributes at the four pixels of a quad, corrected for perspective.
//!
//! The products have up to 128 bits. Nearly always they fit a few vector multiplications of 32 bits; the rest go lane by lane.

use crate::chip::number::lanes::*;
use crate::chip::number::tables::{reciprocal32, reciprocals32};
use crate::chip::number::{Real, color_bits};
use crate::chip::packet::{Gradient, Primitive};

const WEIGHT_BITS: u32 = 30;
const COLOR_WEIGHT_BITS: u32 = 15;

/// The weights of the second and third vertex at each lane. Lanes outside the primitive have them too, for derivatives.
pub struct Weights<S: Simd> {
    weights: [Longs<S>; 2],
    /// Whether they fit 32 bits, and the primitive's varyings 62.
    are_short: bool,
}

#[inline(never)]
fn weights_by_lane(primitive: &Primitive, (x, y): (i32, i32)) -> [[i64; 4]; 2] {
    let [second, third, sums] = primitive.weights.map(|weight| weight.plane.quad(x, y));
    let mut weights = [[0; 4]; 2];
    for (lane, sum) in sums.into_iter().enumerate() {
        // Past the horizon the sum is negative. Any large weight does there: it only makes the texture small.
        let sum = sum.max(1 << 16) as u64;
        let zeros = sum.leading_zeros();
        let reciprocal = i128::from(reciprocal32(((sum << zeros) >> 32) as u32));
        for (weights, shares) in weights.iter_mut().zip([second, third]) {
            weights[lane] = ((i128::from(shares[lane]) * reciprocal) >> ((64 - zeros) & 63)) as i64;
        }
    }
    weights
}

/// The same, if the four sums have one length of 32 bits or more.
#[inline(always)]
fn weights_together<S: Simd>(simd: S, primitive: &Primitive, (x, y): (i32, i32)) -> Option<[Longs<S>; 2]> {
    let [second, third, sum] = &primitive.weights;
    let excess = sum.plane.at(x, y).checked_ilog2()?.checked_sub(31)?;
    let mantissas = sum.lanes(simd, x, y) >> excess;
    if !((mantissas >> 31) - 1).is_zero() {
        return None;
    }
    let reciprocals = reciprocals32(mantissas);
    // A reciprocal may be 2³¹, which is a signed 32-bit number only when it is negated.
    let negated = Longs::splat(simd, 0) - reciprocals;
    let mut weights = [second.lanes(simd, x, y), third.lanes(simd, x, y)];
    for share in &mut weights {
        *share =
            ((share.times_unsigned(reciprocals) >> 32) - (*share >> 32).times_signed(negated)).shifted_signed(excess);
    }
    Some(weights)
}

#[inline(never)]
fn varying_by_lane(weights: [[i64; 4]; 2], gradient: &Gradient<Real>) -> [i64; 4] {
    let [first, to_second, to_third] = gradient.map(Real::to_bits);
    let value = |lane: usize| {
        let rise = (i128::from(weights[0][lane]) * i128::from(to_second))
            .wrapping_add(i128::from(weights[1][lane]) * i128::from(to_third));
        first.wrapping_add((rise >> WEIGHT_BITS) as i64)
    };
    [value(0), value(1), value(2), value(3)]
}

impl<S: Simd> Weights<S> {
    #[inline(always)]
    pub fn at(simd: S, primitive: &Primitive, position: (i32, i32)) -> Self {
        if !primitive.has_gradients {
            return Self { weights: [Longs::splat(simd, 0); 2], are_short: true };
        }
        let weights = match weights_together(simd, primitive, position) {
            Some(weights) => weights,
            None => {
                std::hint::cold_path();
                let [second, third] = weights_by_lane(primitive, position);
                [Longs::new(simd, second), Longs::new(simd, third)]
            }
        };
        let are_short = (((weights[0] + (1 << 31)) | (weights[1] + (1 << 31))) >> 32).is_zero();
        Self { weights, are_short: are_short && !primitive.has_steep_varyings }
    }

    /// The bits of `Real`s.
    #[inline(always)]
    pub fn varying(&self, gradient: &Gradient<Real>) -> Longs<S> {
        const LOW_BITS: i64 = (1 << WEIGHT_BITS) - 1;
        let [second, third] = self.weights;
        let simd = second.simd;
        if !self.are_short {
            std::hint::cold_path();
            return Longs::new(simd, varying_by_lane([second.array(), third.array()], gradient));
        }
        let to_second = Longs::splat(simd, gradient[1].to_bits());
        let to_third = Longs::splat(simd, gradient[2].to_bits());
        let low = second.times_signed(to_second & LOW_BITS) + third.times_signed(to_third & LOW_BITS);
        let high = second.times_signed(to_second >> WEIGHT_BITS) + third.times_signed(to_third >> WEIGHT_BITS);
        high + low.shifted_signed(WEIGHT_BITS) + gradient[0].to_bits()
    }

    /// The primary (0) or secondary (1) colour.
    #[inline(always)]
    pub fn color(&self, primitive: &Primitive, which: usize) -> Colors<S> {
        const LIMIT: i32 = 4 << COLOR_WEIGHT_BITS;
        const DROPPED: u32 = WEIGHT_BITS - COLOR_WEIGHT_BITS;
        let simd = self.weights[0].simd;
        let [first, to_second, to_third] = &primitive.colors[which];
        let first = color_bits(*first);
        let to_second = color_bits(*to_second);
        let to_third = color_bits(*to_third);
        if !primitive.is_shaded[which] {
            return uniform(simd, first);
        }
        // Short enough to multiply a colour by.
        let coarse = low_words([self.weights[0] >> DROPPED, self.weights[1] >> DROPPED]);
        let [second, third] = halves(coarse.max(-LIMIT).min(LIMIT));
        let rise = spread(second) * uniform(simd, to_second) + spread(third) * uniform(simd, to_third);
        saturated(uniform(simd, first) + ((rise + (1 << (COLOR_WEIGHT_BITS - 1))) >> COLOR_WEIGHT_BITS))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chip::packet::Plane;

    /// Numbers of every length, with the powers of two among them.
    fn number() -> impl Strategy<Value = i64> {
        (prop_oneof![any::<i64>(), Just(i64::MIN), Just(1 << 62)], 0..64u32).prop_map(|(bits, shift)| bits >> shift)
    }

    fn plane() -> impl Strategy<Value = Plane<crate::chip::number::Weight>> {
        (number(), number(), number()).prop_map(|(dx, dy, constant)| Plane::from_bits([dx >> 9, dy >> 9, constant]))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 50_000, ..Default::default() })]

        #[test]
        fn vectors_give_what_128_bit_products_do(weights in [plane(), plane(), plane()], gradient in [number(), number(), number()]) {
            let mut primitive = Primitive { weights: weights.map(Into::into), has_gradients: true, ..Primitive::default() };
            let gradient = gradient.map(Real::from_bits);
            primitive.add_varying(gradient);
            let expected = weights_by_lane(&primitive, (0, 0));
            let primitive = &primitive;
            let gradient = &gradient;
            let actual = dispatch!(Level::detect(), |simd, primitive, gradient| {
                let weights = Weights::at(simd, primitive, (0, 0));
                ([weights.weights[0].array(), weights.weights[1].array()], weights.varying(gradient).array())
            });
            prop_assert_eq!(actual, (expected, varying_by_lane(expected, gradient)));
        }
    }
}

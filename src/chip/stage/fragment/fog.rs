//! Fog: how much of a fragment's own colour is left at its distance.

use crate::chip::command::FogMode;
use crate::chip::number::lanes::*;
use crate::chip::number::{self, Real, mul, quantize};
use crate::chip::state::fog::Fog;

impl Fog {
    /// Up to [`COLOR_ONE`].
    #[inline(always)]
    fn visibility(&self, distance: Real) -> i32 {
        let visibility = match self.mode {
            FogMode::Off | FogMode::Linear => mul(self.end.saturating_sub(distance), self.scale),
            FogMode::Exp | FogMode::Exp2 => {
                let depth = mul(distance, self.scale);
                number::exp2_of_negated(if self.mode == FogMode::Exp { depth } else { mul(depth, depth) })
            }
        };
        quantize(visibility, COLOR_ONE)
    }

    /// The same for each lane, of the bits of `Real`s.
    #[inline(always)]
    pub fn visibilities<S: Simd>(&self, distances: Longs<S>) -> Lanes<S> {
        // Everyday linear fog cannot saturate, and its slope fits a vector multiplication.
        if self.is_gentle && ((distances + (1 << 61)) >> 62).is_zero() {
            let rest = Longs::splat(distances.simd, self.end.to_bits()) - distances;
            let slope = self.scale.to_bits();
            let visibility = (rest >> 32).times_signed(slope) + ((rest.times_unsigned(slope) + (1 << 31)) >> 32);
            let rounded = (visibility.max(0).min(1 << 32) + (1 << (31 - COLOR_BITS))) >> (32 - COLOR_BITS);
            return halves(low_words([rounded; 2]))[0];
        }
        let mut visibilities = [0; 4];
        for (visibility, distance) in visibilities.iter_mut().zip(distances.array()) {
            *visibility = self.visibility(Real::from_bits(distance));
        }
        lanes(distances.simd, visibilities)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn bits() -> impl Strategy<Value = i64> {
        (any::<i64>(), 0..40u32).prop_map(|(bits, shift)| bits >> shift)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 5000, ..Default::default() })]

        #[test]
        fn vectors_give_what_128_bit_products_do(range in [bits(), bits()], distances in [bits(), bits(), bits(), bits()]) {
            let fog = &Fog::new(FogMode::Linear, Real::ONE, range.map(Real::from_bits), [Real::ZERO; 3]);
            let actual = dispatch!(Level::detect(), |simd, fog, distances| array(fog.visibilities(Longs::new(simd, distances))));
            prop_assert_eq!(actual, distances.map(|distance| fog.visibility(Real::from_bits(distance))));
        }
    }
}

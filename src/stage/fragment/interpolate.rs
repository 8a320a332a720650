//! Attributes at the four pixels of a quad, corrected for perspective.

use crate::number::lanes::*;
use crate::number::tables::reciprocal32;
use crate::stage::lighting::Color;
use crate::stage::setup::{Gradient, Primitive};

const WEIGHT_BITS: u32 = 30;
const COLOR_WEIGHT_BITS: u32 = 15;

/// The weights of the second and third vertex at each lane. Lanes outside the primitive have them too, for derivatives.
pub struct Weights([[i64; 4]; 2]);

impl Weights {
    #[inline(always)]
    pub fn at(primitive: &Primitive, (x, y): (i32, i32)) -> Self {
        let mut weights = [[0; 4]; 2];
        if !primitive.has_gradients {
            return Self(weights);
        }
        let [second, third, sum] = &primitive.weights;
        let (shares, sums) = ([second.quad(x, y), third.quad(x, y)], sum.quad(x, y));
        let (mut reciprocal, mut shift) = (0, 0);
        for lane in 0..4 {
            // What faces the eye squarely, such as all 2D drawing, needs only one reciprocal.
            if lane == 0 || sum.dx | sum.dy != 0 {
                // Past the horizon the sum is negative. Any large weight does there: it only makes the texture small.
                let sum = sums[lane].max(1 << 16) as u64;
                let zeros = sum.leading_zeros();
                (reciprocal, shift) = (i64::from(reciprocal32(((sum << zeros) >> 32) as u32)), 64 - zeros);
            }
            for (weights, shares) in weights.iter_mut().zip(&shares) {
                weights[lane] = ((i128::from(shares[lane]) * i128::from(reciprocal)) >> (shift & 63)) as i64;
            }
        }
        Self(weights)
    }

    /// The bits of `Real`s.
    #[inline(always)]
    pub fn varying(&self, &[first, to_second, to_third]: &Gradient<i64>) -> [i64; 4] {
        let mut values = [0; 4];
        for (lane, value) in values.iter_mut().enumerate() {
            let rise = (i128::from(self.0[0][lane]) * i128::from(to_second))
                .wrapping_add(i128::from(self.0[1][lane]) * i128::from(to_third));
            *value = first.wrapping_add((rise >> WEIGHT_BITS) as i64);
        }
        values
    }

    #[inline(always)]
    pub fn color<S: Simd>(&self, simd: S, &[first, to_second, to_third]: &Gradient<Color>) -> Colors<S> {
        if (to_second, to_third) == ([0; 4], [0; 4]) {
            return uniform(simd, first);
        }
        let rise = self.coarse(simd, 0) * uniform(simd, to_second) + self.coarse(simd, 1) * uniform(simd, to_third);
        saturated(uniform(simd, first) + ((rise + (1 << (COLOR_WEIGHT_BITS - 1))) >> COLOR_WEIGHT_BITS))
    }

    /// A weight, short enough to multiply a colour by.
    #[inline(always)]
    fn coarse<S: Simd>(&self, simd: S, vertex: usize) -> Colors<S> {
        const LIMIT: i32 = 4 << COLOR_WEIGHT_BITS;
        let mut coarse = [0; 4];
        for (lane, weight) in coarse.iter_mut().zip(self.0[vertex]) {
            *lane = (weight >> (WEIGHT_BITS - COLOR_WEIGHT_BITS)) as i32;
        }
        spread(lanes(simd, coarse).max(-LIMIT).min(LIMIT))
    }
}

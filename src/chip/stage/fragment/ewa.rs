//! Greene and Heckbert's elliptical weighted average: the texels under a pixel's footprint, weighted by a Gaussian.
//!
//! The unit walks the parallelogram around the ellipse a row at a time, and reads every texel of it. Walking the
//! ellipse's box, as the paper does, would read mostly texels of no weight when the ellipse lies diagonally.

use super::derivatives::{Derivatives, TEXEL_BITS, lod_of_area};
use super::fetch::Reads;
use super::filter::Footprint;
use crate::chip::command::Filter;
use crate::chip::memory::Store;
use crate::chip::number::lanes::*;
use crate::chip::state::mip_level::COORDINATE_BITS;
use crate::chip::state::texturing::{LOD_BITS, Sampler};

/// The texels that a pixel may read, for each step of `anisotropy`.
const TEXELS_A_PROBE: i64 = 16;
const TEXEL: i64 = 1 << TEXEL_BITS;
/// The level is the last in which the footprint is 2 or more texels wide.
const FINER: i32 = 1 << LOD_BITS;

/// 256 × (e^(−2r²) − e^(−2)), in 64 steps of r² from 0 to 1.
const WEIGHTS: [i32; 64] = {
    // e^(−1/64), e^(−1/32) and e^(−2), with 16 fraction bits.
    let (mut gaussian, step, rim): (i64, i64, i64) = (64_520, 63_520, 8_869);
    let mut weights = [0; 64];
    let mut index = 0;
    while index < weights.len() {
        weights[index] = ((gaussian - rim + 128) >> 8) as i32;
        gaussian = (gaussian * step + (1 << 15)) >> 16;
        index += 1;
    }
    weights
};

/// In the texels of one level, with [`TEXEL_BITS`] fraction bits. The four pixels of a quad share its shape.
struct Ellipse {
    half_height: i64,
    /// At the middle row.
    half_width: i64,
    /// How far a row's middle moves from one row to the next.
    shear: i64,
}

impl Ellipse {
    /// The image of a circle of √¾ pixels, at which the weights spread as the pixel's square does. It is grown by one
    /// texel, so that it cannot fall between them.
    fn new([[sx, sy], [tx, ty]]: [[i64; 2]; 2]) -> Self {
        let ss = (sx * sx + sy * sy) * 3 / 4 + TEXEL * TEXEL;
        let st = (sx * tx + sy * ty) * 3 / 4;
        let tt = (tx * tx + ty * ty) * 3 / 4 + TEXEL * TEXEL;
        let leaning = (i128::from(st) * i128::from(st) / i128::from(tt)) as i64;
        Self { half_height: tt.isqrt(), half_width: (ss - leaning).max(TEXEL * TEXEL).isqrt(), shear: st * TEXEL / tt }
    }

    fn rows(&self) -> i64 {
        (2 * self.half_height + TEXEL - 1) >> TEXEL_BITS
    }

    fn columns(&self) -> i64 {
        (2 * self.half_width + TEXEL - 1) >> TEXEL_BITS
    }

    /// The texel at this step of the walk around a position at which texels' centres are whole, and its weight.
    fn tap(&self, [s, t]: [i64; 2], row: i64, column: i64) -> ([i64; 2], i32) {
        let y = ((t - self.half_height) >> TEXEL_BITS) + 1 + row;
        let middle = s + (((y * TEXEL - t) * self.shear) >> TEXEL_BITS);
        let x = ((middle - self.half_width) >> TEXEL_BITS) + 1 + column;
        let across = (x * TEXEL - middle) * 256 / self.half_width;
        let up = (y * TEXEL - t) * 256 / self.half_height;
        let step = ((across * across + up * up) * WEIGHTS.len() as i64) >> 16;
        ([x, y], WEIGHTS.as_slice().get(step as usize).copied().unwrap_or(0))
    }
}

impl Sampler {
    #[inline(always)]
    pub(super) fn sample_ewa<S: Simd>(
        &self,
        store: &Store,
        derivatives: Derivatives,
        centre: &Footprint<S>,
        reads: &mut Reads,
    ) -> Colors<S> {
        let simd = centre.third.simd;
        let bytes = store.bytes(self.levels[0].view.slot);
        let Some((level, ellipse)) = self.choose_ellipse(derivatives) else {
            return self.filter::<S, false>(bytes, self.filters.magnify, 0, centre, reads);
        };
        let size = self.level_size(level).map(i64::from);
        let [s, t] = halves(centre.coordinates);
        let centres = [array(s), array(t)];
        let mut sum = Colors::<S>::splat(simd, 0);
        let mut totals = [0; 4];
        for step in 0..ellipse.rows() * ellipse.columns() {
            let mut taps = [[0; 4]; 2];
            let mut weights = [0; 4];
            for lane in 0..4 {
                let position = [0, 1].map(|axis| to_texels(centres[axis][lane], size[axis]));
                let (texel, weight) = ellipse.tap(position, step / ellipse.columns(), step % ellipse.columns());
                taps[0][lane] = to_coordinate(texel[0], size[0]);
                taps[1][lane] = to_coordinate(texel[1], size[1]);
                weights[lane] = weight;
                totals[lane] += weight;
            }
            let tap = Footprint { coordinates: pair([lanes(simd, taps[0]), lanes(simd, taps[1])]), ..*centre };
            sum += self.filter::<S, false>(bytes, Filter::Nearest, level, &tap, reads) * spread(lanes(simd, weights));
        }
        let mean = |sums: [i32; 4]| std::array::from_fn(|lane| (sums[lane] + totals[lane] / 2) / totals[lane].max(1));
        colors(simd, color_array(sum).map(mean))
    }

    /// The level and the ellipse in it, or `None` where the texture is magnified. An ellipse of too many texels moves
    /// to a smaller level, which blurs; when there is none it shrinks, which aliases.
    fn choose_ellipse(&self, mut derivatives: Derivatives) -> Option<(usize, Ellipse)> {
        let [[sx, sy], [tx, ty]] = derivatives.in_texels(self.level_size(0));
        let length = lod_of_area((sx * sx + tx * tx).max(sy * sy + ty * ty));
        if self.within_range(length) <= 0 {
            return None;
        }
        let width = 2 * lod_of_area(sx * ty - sy * tx) - length;
        let last = self.levels.len() - 1;
        let mut level = ((self.within_range(width - FINER).max(0) >> LOD_BITS) as usize).min(last);
        let last = ((self.lod_range[1].max(0) >> LOD_BITS) as usize).min(last);
        loop {
            let ellipse = Ellipse::new(derivatives.in_texels(self.level_size(level)));
            if ellipse.rows() * ellipse.columns() <= TEXELS_A_PROBE * i64::from(self.anisotropy) {
                return Some((level, ellipse));
            }
            if level < last { level += 1 } else { derivatives = derivatives.halved() }
        }
    }
}

fn to_texels(coordinate: i32, size: i64) -> i64 {
    ((i64::from(coordinate) * size) >> (COORDINATE_BITS - TEXEL_BITS)) - TEXEL / 2
}

/// That of a texel's centre, so that the wrap modes treat it as they do any other. Whole repeats fall off the top.
fn to_coordinate(texel: i64, size: i64) -> i32 {
    (((2 * texel + 1) << (COORDINATE_BITS - 1)) / size) as i32
}

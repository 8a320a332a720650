//! The texture filters, on one level.

use super::fetch::{Axis, Reads, Source};
use crate::chip::command::Filter;
use crate::chip::number::lanes::*;

/// Positions in a level have 8 fraction bits.
const HALF_TEXEL: i32 = 128;

/// Where a quad samples.
#[derive(Clone, Copy)]
pub struct Footprint<S: Simd> {
    /// s and t.
    pub coordinates: Pairs<S>,
    /// The r of a volume, or the face of a cube.
    pub third: Lanes<S>,
    /// The depth that a shadow texture compares.
    pub reference: Lanes<S>,
}

/// The weights of a Catmull-Rom spline's four texels, in 1024ths.
#[inline(always)]
fn cubic_weights<S: Simd>(fraction: Lanes<S>) -> [Lanes<S>; 4] {
    let linear = fraction << 16;
    let square = (fraction * fraction) << 8;
    let cube = fraction * fraction * fraction;
    let before = (square * 2 - cube - linear + (1 << 14)) >> 15;
    let high = (square * 4 - cube * 3 + linear + (1 << 14)) >> 15;
    let after = (cube - square + (1 << 14)) >> 15;
    [before, -(before + high + after) + 1024, high, after]
}

/// From 255 × 65536 to [`COLOR_ONE`].
#[inline(always)]
fn from_weighted<S: Simd>(sum: Colors<S>) -> Colors<S> {
    (sum + (sum >> 8) + 2048) >> 12
}

impl<const PLAIN: bool> Source<'_, PLAIN> {
    #[inline(always)]
    pub fn filter<S: Simd>(&self, filter: Filter, footprint: &Footprint<S>, reads: &mut Reads) -> Colors<S> {
        let position = self.level.axes.position::<S, PLAIN>(footprint.coordinates);
        if !PLAIN && filter == Filter::Bicubic && self.sampler.kind.is_flat() {
            return self.bicubic(position - HALF_TEXEL, footprint, reads);
        }
        let is_nearest = filter == Filter::Nearest;
        let depth = self.level.depth.as_ref().filter(|_| !PLAIN);
        let mut z = pair([footprint.third; 2]);
        if let Some(depth) = depth {
            z = depth.position::<S, PLAIN>(z) - if is_nearest { 0 } else { HALF_TEXEL };
        }
        let mut color = Colors::<S>::splat(z.simd, 0);
        for slice in 0..1 + i32::from(depth.is_some() && !is_nearest) {
            let (layers, border) = match depth {
                Some(depth) => depth.wrap::<S, PLAIN>((z >> 8) + slice, is_nearest),
                None => (z, 0),
            };
            let layer = halves(layers)[0];
            let border = border & 0xf;
            let filtered = match is_nearest {
                true => {
                    let [x, y] = self.locate(position >> 8, true);
                    from_bytes(unpack(self.fetch(x, y, [layer, footprint.reference], border, reads)))
                }
                false => self.bilinear(position - HALF_TEXEL, [layer, footprint.reference], border * 0x1111, reads),
            };
            let amount = spread(halves((z & 0xff) << (COLOR_BITS - 8))[0]);
            color = if slice == 0 { filtered } else { mix(color, filtered, amount) };
        }
        color
    }

    #[inline(always)]
    fn bilinear<S: Simd>(
        &self,
        position: Pairs<S>,
        [layer, reference]: [Lanes<S>; 2],
        border: u32,
        reads: &mut Reads,
    ) -> Colors<S> {
        let [left, low] = self.locate(position >> 8, false);
        let [right, high] = self.locate((position >> 8) + 1, false);
        let columns = Axis::join([left, right, left, right]);
        let rows = Axis::join([low, low, high, high]);
        let texels = channels(self.fetch(columns, rows, [spread(layer), spread(reference)], border, reads));
        let [across, up] = halves(position & 0xff);
        let (low_left, high_left) = (unpack(texels[0]), unpack(texels[2]));
        let low = (low_left << 8) + (unpack(texels[1]) - low_left) * spread(across);
        let high = (high_left << 8) + (unpack(texels[3]) - high_left) * spread(across);
        from_weighted((low << 8) + (high - low) * spread(up))
    }

    #[inline(always)]
    fn bicubic<S: Simd>(&self, position: Pairs<S>, footprint: &Footprint<S>, reads: &mut Reads) -> Colors<S> {
        let mut taps = [self.locate((position >> 8) - 1, false); 4];
        for (step, tap) in (0..).zip(&mut taps[1..]) {
            *tap = self.locate((position >> 8) + step, false);
        }
        let columns = Axis::join(taps.map(|[column, _]| column));
        let [across, up] = halves(position & 0xff);
        let rest = [spread(footprint.third), spread(footprint.reference)];
        let mut sum = Colors::<S>::splat(position.simd, 0);
        for ([_, row], row_weight) in taps.into_iter().zip(cubic_weights(up)) {
            let texels = channels(self.fetch(columns, Axis::join([row; 4]), rest, 0, reads));
            for (texels, weight) in texels.into_iter().zip(cubic_weights(across)) {
                sum += unpack(texels) * spread(weight * row_weight);
            }
        }
        saturated(from_weighted(sum >> 4))
    }
}

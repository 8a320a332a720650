//! Ripmaps: s and t each have a level of detail of their own, so a footprint along either is not blurred across.
//! One that lies diagonally is long in both, and gains little over a mipmap.

use super::derivatives::{Derivatives, lod_of_area};
use super::fetch::Reads;
use super::filter::Footprint;
use crate::chip::command::{Filter, MipFilter};
use crate::chip::memory::Store;
use crate::chip::number::lanes::*;
use crate::chip::state::texturing::{LOD_BITS, Sampler};

impl Sampler {
    /// Filters in up to four levels: two widths by two heights.
    #[inline(always)]
    pub(super) fn sample_ripmap<S: Simd>(
        &self,
        store: &Store,
        derivatives: Derivatives,
        footprint: &Footprint<S>,
        reads: &mut Reads,
    ) -> Colors<S> {
        let lods =
            derivatives.in_texels(self.level_size(0)).map(|[x, y]| self.within_range(lod_of_area(x * x + y * y)));
        let filter = match self.filters.minify {
            _ if lods[0].max(lods[1]) <= 0 => self.filters.magnify,
            Filter::Nearest => Filter::Nearest,
            _ => Filter::Linear,
        };
        let columns = self.halvings(lods[0], self.widths);
        let rows = self.halvings(lods[1], self.levels.len() / self.widths);
        let bytes = store.bytes(self.levels[0].view.slot);
        let mut sum = Colors::<S>::splat(footprint.third.simd, 0);
        for (row, row_weight) in rows {
            for (column, column_weight) in columns {
                let weight = row_weight * column_weight;
                if weight > 0 {
                    sum +=
                        self.filter::<S, false>(bytes, filter, row * self.widths + column, footprint, reads) * weight;
                }
            }
        }
        (sum + (1 << 15)) >> 16
    }

    /// The two numbers of halvings nearest to `lod`, of the `count` that a side has, with their weights in 256ths.
    fn halvings(&self, lod: i32, count: usize) -> [(usize, i32); 2] {
        let lod = lod.clamp(0, (count as i32 - 1) << LOD_BITS);
        let (first, blend) = match self.filters.mipmap {
            MipFilter::Off => (0, 0),
            MipFilter::Nearest => ((lod + 127) >> LOD_BITS, 0),
            MipFilter::Linear => (lod >> LOD_BITS, lod & 0xff),
        };
        [(first as usize, 256 - blend), (first as usize + 1, blend)]
    }
}

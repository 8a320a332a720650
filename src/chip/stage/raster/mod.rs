//! The rasterizer. It walks a primitive's tiles, passes over the empty ones, and sends out the covered quads.

mod datapath;
mod unit;

pub use datapath::cover;
pub use unit::RasterUnit;

use crate::chip::clock::counters;
use crate::chip::packet::{Coverage, lane_count, lanes_of};

counters! {
    Counters {
        /// Quads sent out.
        quads,
        /// Pixels covered in those quads.
        pixels,
        /// Tiles that a primitive's box touched but the primitive did not.
        empty_tiles,
        /// Quads that hierarchical Z dropped.
        hidden_quads,
    }
}

impl Counters {
    #[inline(always)]
    pub fn count(&mut self, coverage: Coverage) {
        self.quads += 1;
        self.pixels += u64::from(lane_count(lanes_of(coverage.mask)));
    }
}

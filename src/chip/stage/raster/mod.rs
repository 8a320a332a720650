//! The rasterizer. It walks each primitive, pays for every place that it visits, and sends out the covered quads.

mod datapath;
mod serpentine;
mod unit;
mod walker;

pub use datapath::{Visit, cover};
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
        /// Steps of the walker that yielded nothing: quads, or pixels where it walks rows.
        idle_steps,
        /// Cycles that clears took in each pixel stage, added up over the pipes.
        clear_cycles,
        /// Cycles of its work that went to setup and the host bus, when those do not overlap drawing.
        delivery_cycles,
        /// Changes of pixel or texture state.
        state_changes,
    }
}

impl Counters {
    #[inline(always)]
    pub fn count(&mut self, coverage: Coverage) {
        self.quads += 1;
        self.pixels += u64::from(lane_count(lanes_of(coverage.mask)));
    }
}

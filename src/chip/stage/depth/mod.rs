//! The depth unit, which stands twice in the pipe: before the fragment stage and after it.
//!
//! One of the two does each job's depth and stencil work, and the other passes its quads on. They share a cache, so
//! after a job that was tested late the early unit waits until that job has drained.

mod datapath;
mod farthest;
mod line_sizes;
mod unit;

pub use datapath::{fill, test};
pub use unit::{EarlyDepthUnit, LateDepthUnit};

use super::stencil;
use crate::chip::clock::{Counter, counters};

counters! {
    Counters {
        /// Samples that took the depth test.
        tested,
        /// Samples that failed it.
        failed,
        /// Samples whose depth was written.
        written,
        /// Quads that the early unit dropped, and that were never shaded.
        early_dropped_quads,
        /// Pieces of clears that only marked their line.
        fast_clears,
    }
}

/// Those of the depth unit, and of the stencil unit that it calls.
#[derive(Default)]
pub struct AllCounters {
    pub depth: Counters,
    pub stencil: stencil::Counters,
}

impl AllCounters {
    pub fn list(&self, into: &mut Vec<Counter>) {
        self.depth.list("depth", into);
        self.stencil.list("stencil", into);
    }
}

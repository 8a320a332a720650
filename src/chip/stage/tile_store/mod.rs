//! The tile store of tiled mode. It reads each finished tile out of its buffers into memory, and then frees them.

mod datapath;
mod unit;

pub use unit::TileStoreUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Pixels whose samples were resolved on the way out.
        resolved_pixels,
    }
}

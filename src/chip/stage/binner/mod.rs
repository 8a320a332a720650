//! The binner of tiled mode. It files primitives by tile until a flush, then plays each tile's back to the rasterizer.
//!
//! The tile buffers are modelled by their traffic: inside a tile the pixel stages use no cache, and a tile's loads and
//! stores go to memory as bursts. The pixels themselves stay in the store, so both modes share every datapath.

mod datapath;
mod unit;

pub use unit::BinnerUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Primitives that were filed under at least one tile.
        primitives,
        /// Their entries in the tiles' lists. Entries ÷ primitives is the overlap.
        entries,
        /// Tiles drawn.
        tiles,
        /// Renders before the end of the frame: for a full parameter buffer, a hazard or another target.
        partial_renders,
    }
}

//! The binner of tiled mode. It files primitives by tile until a flush, then plays each tile's back to a rasterizer.
//!
//! A tile buffer is modelled by who holds it and by its traffic. The pixels themselves stay in the store, so both modes
//! share every datapath.

mod datapath;
mod render;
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
        /// Cycles from the start of each render until its last tile was stored. The rest of a frame is geometry.
        drawing_cycles,
        /// Cycles of its work that went to setting up list entries again, or to the host bus.
        delivery_cycles,
    }
}

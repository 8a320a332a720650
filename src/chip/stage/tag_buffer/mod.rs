//! The tag buffer of deferred mode. It notes which opaque primitive is in front at each sample of a tile, and sends on
//! only what is still in front when the tile ends, or when something comes that needs the colours under it.

mod datapath;
mod unit;

pub use unit::TagBufferUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Quads that passed the depth test, but were hidden later and never shaded.
        hidden_quads,
        /// Times that pending quads had to be shaded before their tile ended.
        early_flushes,
        /// Primitives that were read again to be shaded.
        visible_primitives,
    }
}

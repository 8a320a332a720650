//! The clipper. It cuts in homogeneous space, always from the inside vertex toward the outside one, so that two
//! triangles that share an edge get the same new vertex. Triangles may reach past the viewport into a guard band.

mod datapath;
mod unit;

pub use datapath::clip;
pub use unit::ClipUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Primitives that lay wholly outside.
        rejected,
        /// Primitives that had to be cut.
        cut,
    }
}

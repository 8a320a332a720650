//! Setup: the divide, the viewport, culling, and the edges and planes that the pixel stages evaluate.

mod datapath;
mod line;
mod linear;
mod planes;
mod point;
mod unit;

pub use datapath::Setup;
pub use unit::SetupUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Triangles that reached setup.
        triangles,
        /// Lines that reached setup.
        lines,
        /// Points that reached setup.
        points,
        /// Triangles dropped for their facing.
        culled,
    }
}

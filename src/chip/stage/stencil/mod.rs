//! The stencil unit. It shares its words of memory, and so its place in the pipe, with the depth unit.

mod datapath;
mod unit;

pub use unit::StencilUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Samples that took the stencil test.
        tested,
        /// Samples that failed it.
        failed,
        /// Samples whose stencil value changed.
        changed,
    }
}

//! The framebuffer stage: the end of the pipe, where colour goes to memory and jobs retire.

mod blend;
mod datapath;
mod unit;

pub use datapath::{fill, write};
pub use unit::FramebufferUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Pixels that draws and blits wrote.
        pixels,
        /// Pixels whose colour clears wrote.
        cleared_pixels,
    }
}

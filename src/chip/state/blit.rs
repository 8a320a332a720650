//! A copy, a mipmap level or a resolve.

use crate::chip::command::{DisplayFilter, Rect};
use crate::chip::memory::View;

pub struct Blit {
    pub source: View,
    /// The pixels written.
    pub rect: Rect,
    pub resample: Resample,
}

pub enum Resample {
    /// From a target pixel to its source.
    Copy([i32; 2]),
    /// The next mipmap level, from one layer or two.
    Halve {
        target_size: [u32; 2],
        layers: u32,
    },
    Resolve {
        scale: u32,
        filter: DisplayFilter,
    },
}

impl Blit {
    pub fn is_resolve(&self) -> bool {
        matches!(self.resample, Resample::Resolve { .. })
    }
}

//! What has changed since the last draw, and what the chip's registers make it read.

use super::geometry::attribute::AttributeSet;
use crate::chip::command::TEXTURE_UNITS;

bitflags::bitflags! {
    /// The groups of state that have changed since the last draw.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct Dirty: u16 {
        const TRANSFORM = 1;
        /// Also the other state bits of the vertex stage.
        const LIGHTING = 1 << 1;
        const CLIP = 1 << 2;
        const RASTER = 1 << 3;
        const TEXTURES = 1 << 4;
        const COORDINATES = 1 << 5;
        const FOG = 1 << 6;
        const FRAGMENT = 1 << 7;
    }
}

impl Default for Dirty {
    fn default() -> Self {
        Self::all()
    }
}

/// The coordinates that a draw's vertices are in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Space {
    #[default]
    Object,
    /// For pixel rectangles, which skip the vertex and polygon state.
    Window,
}

/// What the registers make the vertex stage read. Nothing else is sent to the chip.
#[derive(Default)]
pub struct Inputs {
    pub space: Space,
    pub attributes: AttributeSet,
    pub eye_space: bool,
    /// For each texture unit that is on, what its s and t are multiplied by.
    pub units: [Option<[f64; 2]>; TEXTURE_UNITS],
    /// The attributes that have a stream on the chip.
    pub streamed: AttributeSet,
    /// The attributes whose `value` register holds the current value.
    pub fresh: AttributeSet,
}

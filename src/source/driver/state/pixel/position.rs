//! The raster position, where pixel rectangles are drawn.

use glam::{DVec3, DVec4};

use crate::chip::command::TEXTURE_UNITS;

#[derive(Clone)]
pub struct RasterPosition {
    pub is_valid: bool,
    /// x and y in pixels, and the depth.
    pub window: DVec3,
    /// What fog depends on.
    pub distance: f64,
    /// Primary and secondary.
    pub colors: [DVec4; 2],
    pub coordinates: [DVec4; TEXTURE_UNITS],
}

impl Default for RasterPosition {
    fn default() -> Self {
        let colors = [DVec4::ONE, DVec4::W];
        let coordinates = [DVec4::W; TEXTURE_UNITS];
        Self { is_valid: true, window: DVec3::ZERO, distance: 0.0, colors, coordinates }
    }
}

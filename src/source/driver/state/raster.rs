//! The viewport, the scissor, and how points, lines and polygons are drawn.

use crate::chip::command::{PolygonMode, RasterFlags, Rect, UnitSet};
use crate::source::driver::api::{Arguments, Outcome, Stop, either, gl, unknown};

/// Of lines and of points, in pixels.
pub const MAX_WIDTH: f64 = 255.0;

#[derive(Clone)]
pub struct Viewport {
    /// `None` for the whole window.
    pub rect: Option<Rect>,
    /// The drawable and its frame in which the program set it, until something is drawn with it.
    pub set_in: Option<(u64, u64)>,
    pub depth: [f64; 2],
}

impl Default for Viewport {
    fn default() -> Self {
        Self { rect: None, set_in: None, depth: [0.0, 1.0] }
    }
}

/// `None` for the whole window.
#[derive(Clone, Default)]
pub struct Scissor(pub Option<Rect>);

#[derive(Clone)]
pub struct Point {
    pub size: f64,
    pub range: [f64; 2],
    pub attenuation: [f64; 3],
    /// Smaller points fade, but only where there are several samples.
    pub fade_threshold: f64,
    pub sprite_units: UnitSet,
    pub sprite_upward: bool,
}

impl Default for Point {
    fn default() -> Self {
        let attenuation = [1.0, 0.0, 0.0];
        Self {
            size: 1.0,
            range: [0.0, MAX_WIDTH],
            attenuation,
            fade_threshold: 1.0,
            sprite_units: UnitSet::empty(),
            sprite_upward: false,
        }
    }
}

impl Point {
    pub fn is_attenuated(&self) -> bool {
        self.attenuation != [1.0, 0.0, 0.0]
    }

    pub fn set(&mut self, arguments: &Arguments) -> Outcome {
        let number = arguments.real(1);
        match arguments.unsigned(0) {
            gl::POINT_SIZE_MIN if number >= 0.0 => self.range[0] = number.min(MAX_WIDTH),
            gl::POINT_SIZE_MAX if number >= 0.0 => self.range[1] = number.min(MAX_WIDTH),
            gl::POINT_DISTANCE_ATTENUATION => self.attenuation = arguments.reals(1),
            gl::POINT_SPRITE_COORD_ORIGIN => {
                self.sprite_upward = either(arguments.unsigned(1), gl::LOWER_LEFT, gl::UPPER_LEFT)?;
            }
            gl::POINT_FADE_THRESHOLD_SIZE if number >= 0.0 => self.fade_threshold = number,
            gl::POINT_SPRITE_R_MODE_NV if number == 0.0 => {}
            gl::POINT_SIZE_MIN | gl::POINT_SIZE_MAX | gl::POINT_FADE_THRESHOLD_SIZE => return Err(Stop::Invalid),
            name => return Err(unknown(name)),
        }
        Ok(())
    }
}

#[derive(Clone)]
pub struct Line {
    pub width: f64,
    /// The pattern, and the pixels for each of its bits.
    pub stipple: [u32; 2],
}

impl Default for Line {
    fn default() -> Self {
        Self { width: 1.0, stipple: [0xffff, 1] }
    }
}

#[derive(Clone)]
pub struct Polygon {
    pub is_clockwise: bool,
    pub culled: RasterFlags,
    pub modes: [PolygonMode; 2],
    pub offset: [f64; 2],
}

impl Default for Polygon {
    fn default() -> Self {
        Self { is_clockwise: false, culled: RasterFlags::CULL_BACK, modes: [PolygonMode::Fill; 2], offset: [0.0; 2] }
    }
}

#[derive(Clone)]
pub struct Stipple(pub [u32; 32]);

impl Default for Stipple {
    fn default() -> Self {
        Self([u32::MAX; 32])
    }
}

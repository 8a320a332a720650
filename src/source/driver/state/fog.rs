//! Fog.

use crate::chip::command::FogMode;
use crate::source::driver::api::{Arguments, Outcome, Stop, either, gl, unknown};

#[derive(Clone)]
pub struct Fog {
    pub mode: FogMode,
    pub color: [f64; 3],
    pub density: f64,
    pub range: [f64; 2],
    pub uses_coordinate: bool,
}

impl Default for Fog {
    fn default() -> Self {
        Self { mode: FogMode::Exp, color: [0.0; 3], density: 1.0, range: [0.0, 1.0], uses_coordinate: false }
    }
}

impl Fog {
    pub fn set(&mut self, arguments: &Arguments) -> Outcome {
        let number = arguments.real(1);
        let name = arguments.unsigned(1);
        match arguments.unsigned(0) {
            gl::FOG_MODE => self.mode = arguments.choice(1)?,
            gl::FOG_COLOR => self.color = arguments.color(1),
            gl::FOG_DENSITY if number >= 0.0 => self.density = number,
            gl::FOG_START => self.range[0] = number,
            gl::FOG_END => self.range[1] = number,
            gl::FOG_COORD_SRC => self.uses_coordinate = either(name, gl::FOG_COORD, gl::FRAGMENT_DEPTH)?,
            gl::FOG_DISTANCE_MODE_NV if name == gl::EYE_PLANE_ABSOLUTE_NV => {}
            gl::FOG_DISTANCE_MODE_NV => return Err(Stop::Unsupported("a distance mode of NV_fog_distance")),
            parameter => return Err(unknown(parameter)),
        }
        Ok(())
    }
}

//! Fog.

use super::Capability;
use crate::chip::command::{FogMode, registers as reg};
use crate::source::driver::arguments::Arguments;
use crate::source::driver::dispatch::{Entry, setter};
use crate::source::driver::enums::either;
use crate::source::driver::validate::Dirty;
use crate::source::driver::{Driver, Outcome, Stop, gl};
use crate::source::{real, reals};

pub const CALLS: &[Entry] = &[setter("glFog*", Dirty::FOG.union(Dirty::LIGHTING), |d, a| d.gl.fog.set(a))];

#[derive(Clone)]
pub struct Fog {
    mode: FogMode,
    color: [f64; 3],
    density: f64,
    range: [f64; 2],
    pub uses_coordinate: bool,
}

impl Default for Fog {
    fn default() -> Self {
        Self { mode: FogMode::Exp, color: [0.0; 3], density: 1.0, range: [0.0, 1.0], uses_coordinate: false }
    }
}

impl Fog {
    fn set(&mut self, arguments: &Arguments) -> Outcome {
        let (number, name) = (arguments.real(1), arguments.unsigned(1));
        match arguments.unsigned(0) {
            gl::FOG_MODE => self.mode = arguments.choice(1)?,
            gl::FOG_COLOR => self.color = arguments.color(1),
            gl::FOG_DENSITY if number >= 0.0 => self.density = number,
            gl::FOG_START => self.range[0] = number,
            gl::FOG_END => self.range[1] = number,
            gl::FOG_COORD_SRC => self.uses_coordinate = either(name, gl::FOG_COORD, gl::FRAGMENT_DEPTH)?,
            gl::FOG_DISTANCE_MODE_NV if name == gl::EYE_RADIAL_NV => return Err(Stop::Unsupported("radial distance")),
            _ => return Err(Stop::Invalid),
        }
        Ok(())
    }
}

impl Driver {
    pub fn write_fog(&mut self) {
        let (encoder, fog) = (&mut self.device.encoder, &self.gl.fog);
        if !self.gl.is_on(Capability::Fog) {
            return encoder.set(reg::FOG_MODE, FogMode::Off);
        }
        encoder.set(reg::FOG_MODE, fog.mode);
        encoder.set(reg::FOG_COLOR, reals(fog.color));
        encoder.set(reg::FOG_DENSITY, real(fog.density));
        encoder.set(reg::FOG_RANGE, reals(fog.range));
    }
}

//! The registers of fog.

use crate::chip::command::{FogMode, registers as reg};
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
use crate::source::{real, reals};

impl Driver {
    pub fn write_fog(&mut self) {
        let encoder = &mut self.device.encoder;
        let fog = &self.gl.fog;
        if !self.gl.is_on(Capability::Fog) {
            return encoder.set(reg::FOG_MODE, FogMode::Off);
        }
        encoder.set(reg::FOG_MODE, fog.mode);
        encoder.set(reg::FOG_COLOR, reals(fog.color));
        encoder.set(reg::FOG_DENSITY, real(fog.density));
        encoder.set(reg::FOG_RANGE, reals(fog.range));
    }
}

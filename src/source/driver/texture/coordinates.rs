//! Generated texture coordinates, and the texture matrices.

use glam::{DMat4, DVec3, DVec4};

use crate::chip::command::{TexGen, registers as reg};
use crate::source::driver::dispatch::{Entry, setter};
use crate::source::driver::enums::position;
use crate::source::driver::validate::{Dirty, Space};
use crate::source::driver::{Driver, Stop, assign, gl, require};
use crate::source::matrix;

pub const CALLS: &[Entry] = &[setter("glTexGen*", Dirty::COORDINATES, |d, a| {
    let coordinate = position(a.unsigned(0), gl::S, 4)?;
    let eye_plane = d.gl.matrices.plane_to_eye(a.reals(2));
    let generation = &mut d.gl.texturing.unit().generation;
    match a.unsigned(1) {
        gl::TEXTURE_GEN_MODE => {
            let mode = a.choice(2)?;
            require(match mode {
                TexGen::Sphere => coordinate < 2,
                TexGen::Normal | TexGen::Reflection => coordinate < 3,
                _ => true,
            })?;
            assign(&mut generation.modes[coordinate], mode)
        }
        gl::OBJECT_PLANE => assign(&mut generation.object_planes[coordinate], a.reals(2).into()),
        gl::EYE_PLANE => assign(&mut generation.eye_planes[coordinate], eye_plane),
        _ => Err(Stop::Invalid),
    }
})];

/// Each array has s, t, r and q.
#[derive(Clone)]
pub struct Generation {
    pub enabled: [bool; 4],
    modes: [TexGen; 4],
    object_planes: [DVec4; 4],
    eye_planes: [DVec4; 4],
}

impl Default for Generation {
    fn default() -> Self {
        let planes = [DVec4::X, DVec4::Y, DVec4::ZERO, DVec4::ZERO];
        Self { enabled: [false; 4], modes: [TexGen::Eye; 4], object_planes: planes, eye_planes: planes }
    }
}

impl Generation {
    pub fn active_modes(&self) -> [TexGen; 4] {
        std::array::from_fn(|index| if self.enabled[index] { self.modes[index] } else { TexGen::Off })
    }

    /// The coordinates of one vertex, for the raster position. The chip generates all others.
    pub fn generate(&self, given: DVec4, object: DVec4, eye: DVec4, normal: DVec3) -> DVec4 {
        let reflected = eye.truncate().normalize_or_zero().reflect(normal);
        let modes = self.active_modes();
        DVec4::from_array(std::array::from_fn(|index| match modes[index] {
            TexGen::Off => given[index],
            TexGen::Object => self.object_planes[index].dot(object),
            TexGen::Eye => self.eye_planes[index].dot(eye),
            TexGen::Sphere => (reflected + DVec3::Z).normalize_or_zero()[index] / 2.0 + 0.5,
            TexGen::Normal => normal[index],
            TexGen::Reflection => reflected[index],
        }))
    }
}

impl Driver {
    pub fn write_coordinates(&mut self) {
        let encoder = &mut self.device.encoder;
        for (index, scale) in self.inputs.units.into_iter().enumerate() {
            let Some([s, t]) = scale else { continue };
            let generation = &self.gl.texturing.units[index].generation;
            let (modes, transform) = match self.inputs.space {
                Space::Object => (generation.active_modes(), self.gl.matrices.texture[index].top),
                Space::Window => ([TexGen::Off; 4], DMat4::IDENTITY),
            };
            encoder.set(reg::TEXTURE_GENERATE.at(index), modes);
            encoder.set(reg::TEXTURE_MATRIX.at(index), matrix(DMat4::from_scale(DVec3::new(s, t, 1.0)) * transform));
            if modes.iter().any(|mode| matches!(mode, TexGen::Object | TexGen::Eye)) {
                let plane = |row: usize| match modes[row] {
                    TexGen::Eye => generation.eye_planes[row],
                    _ => generation.object_planes[row],
                };
                let planes = DMat4::from_cols(plane(0), plane(1), plane(2), plane(3)).transpose();
                encoder.set(reg::TEXTURE_PLANES.at(index), matrix(planes));
            }
        }
    }
}

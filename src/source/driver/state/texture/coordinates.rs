//! Generated texture coordinates.

use glam::{DVec3, DVec4};

use crate::chip::command::TexGen;

/// Each array has s, t, r and q.
#[derive(Clone)]
pub struct Generation {
    pub enabled: [bool; 4],
    pub modes: [TexGen; 4],
    pub object_planes: [DVec4; 4],
    pub eye_planes: [DVec4; 4],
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

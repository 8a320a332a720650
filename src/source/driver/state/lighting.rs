//! Lights, the light model and materials.

use glam::{DVec3, DVec4};

use super::geometry::attribute::AttributeSet;
use crate::chip::command::{Attribute, LIGHTS};
use crate::source::driver::api::{Arguments, Outcome, either, gl, unknown};

/// Each face's emission, ambient, diffuse, specular and shininess are consecutive attributes.
const FIRST_MATERIALS: [Attribute; 2] = [Attribute::FrontEmission, Attribute::BackEmission];

pub fn material(face: usize, part: usize) -> Attribute {
    Attribute::ALL[FIRST_MATERIALS[face] as usize + part]
}

/// Its position and direction are in eye space.
#[derive(Clone, Copy)]
pub struct Light {
    pub ambient: DVec3,
    pub diffuse: DVec3,
    pub specular: DVec3,
    pub position: DVec4,
    pub spot_direction: DVec3,
    pub spot_exponent: f64,
    /// The cosine of the cut-off angle, or −1.
    pub spot_cosine: f64,
    pub attenuation: DVec3,
}

#[derive(Clone)]
pub struct Lighting {
    pub lights: [Light; LIGHTS],
    pub ambient: DVec3,
    pub two_sided: bool,
    pub local_viewer: bool,
    pub separate_specular: bool,
    pub is_flat: bool,
    /// The materials that follow the colour while `GL_COLOR_MATERIAL` is on.
    pub tracked: AttributeSet,
}

impl Default for Lighting {
    fn default() -> Self {
        let light = |index| Light {
            ambient: DVec3::ZERO,
            diffuse: DVec3::splat(f64::from(index == 0)),
            specular: DVec3::splat(f64::from(index == 0)),
            position: DVec4::Z,
            spot_direction: DVec3::NEG_Z,
            spot_exponent: 0.0,
            spot_cosine: -1.0,
            attenuation: DVec3::X,
        };
        Self {
            lights: std::array::from_fn(light),
            ambient: DVec3::splat(0.2),
            two_sided: false,
            local_viewer: false,
            separate_specular: false,
            is_flat: false,
            tracked: [0, 1].into_iter().flat_map(|face| [material(face, 1), material(face, 2)]).collect(),
        }
    }
}

impl Lighting {
    pub fn set_model(&mut self, arguments: &Arguments) -> Outcome {
        match arguments.unsigned(0) {
            gl::LIGHT_MODEL_AMBIENT => self.ambient = arguments.fractions(1).into(),
            gl::LIGHT_MODEL_TWO_SIDE => self.two_sided = arguments.flag(1),
            gl::LIGHT_MODEL_LOCAL_VIEWER => self.local_viewer = arguments.flag(1),
            gl::LIGHT_MODEL_COLOR_CONTROL => {
                self.separate_specular = either(arguments.unsigned(1), gl::SEPARATE_SPECULAR_COLOR, gl::SINGLE_COLOR)?;
            }
            name => return Err(unknown(name)),
        }
        Ok(())
    }
}

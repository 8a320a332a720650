//! The matrix stacks and the user's clip planes.

use glam::{DMat4, DVec4};

use crate::chip::command::{CLIP_PLANES, TEXTURE_UNITS};
use crate::source::driver::api::{Outcome, Stop, gl, position, unknown};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    ModelView,
    Projection,
    Texture,
    /// The matrices of assembly programs, which fixed function does not read.
    Other,
}

impl Mode {
    pub fn from_enum(name: u32) -> Outcome<Self> {
        match name {
            gl::MODELVIEW => Ok(Mode::ModelView),
            gl::PROJECTION => Ok(Mode::Projection),
            gl::TEXTURE => Ok(Mode::Texture),
            gl::COLOR => Err(Stop::Unsupported("GL_COLOR")),
            _ => position(name, gl::MATRIX0_ARB, 32).map(|_| Mode::Other).or(Err(unknown(name))),
        }
    }
}

#[derive(Clone, Default)]
pub struct Transform {
    pub mode: Mode,
    /// In eye space.
    pub clip_planes: [DVec4; CLIP_PLANES],
}

#[derive(Default)]
pub struct MatrixStack {
    pub top: DMat4,
    pub below: Vec<DMat4>,
}

#[derive(Default)]
pub struct Matrices {
    pub model_view: MatrixStack,
    pub projection: MatrixStack,
    pub texture: [MatrixStack; TEXTURE_UNITS],
}

impl Matrices {
    /// As in Mesa, the inverse of a matrix that has none is the identity.
    pub fn inverse_model_view(&self) -> DMat4 {
        let model_view = self.model_view.top;
        Some(model_view).filter(|matrix| matrix.determinant() != 0.0).map_or(DMat4::IDENTITY, |matrix| matrix.inverse())
    }

    pub fn plane_to_eye(&self, plane: [f64; 4]) -> DVec4 {
        self.inverse_model_view().transpose() * DVec4::from(plane)
    }
}

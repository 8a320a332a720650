//! The matrix stacks and the user's clip planes.

use glam::{DMat3, DMat4, DVec3, DVec4};

use super::{Capability, Context};
use crate::chip::command::{Attribute, CLIP_PLANES, PlaneSet, TEXTURE_UNITS, registers as reg};
use crate::source::driver::arguments::Arguments;
use crate::source::driver::dispatch::{Entry, listed, setter};
use crate::source::driver::enums::position;
use crate::source::driver::validate::{Dirty, Space};
use crate::source::driver::{Driver, Outcome, Stop, assign, gl, require};
use crate::source::{clip_matrix, frustum_matrix, matrix, reals};

/// The depths of Mesa's stacks. A program that pushes without popping depends on them.
const MATRIX_STACK_DEPTH: usize = 32;
const TEXTURE_STACK_DEPTH: usize = 10;

pub const CALLS: &[Entry] = &[
    listed("glMatrixMode", |d, a| assign(&mut d.gl.transform.mode, Mode::from_enum(a.unsigned(0))?)),
    listed("glLoadIdentity", |d, _| d.load_matrix(DMat4::IDENTITY)),
    listed("glLoadMatrix*", |d, a| d.load_matrix(columns(a))),
    listed("glLoadTransposeMatrix*", |d, a| d.load_matrix(columns(a).transpose())),
    listed("glMultMatrix*", |d, a| d.multiply_matrix(columns(a))),
    listed("glMultTransposeMatrix*", |d, a| d.multiply_matrix(columns(a).transpose())),
    listed("glTranslate*", |d, a| d.multiply_matrix(DMat4::from_translation(a.reals(0).into()))),
    listed("glScale*", |d, a| d.multiply_matrix(DMat4::from_scale(a.reals(0).into()))),
    listed("glRotate*", |d, a| d.multiply_matrix(rotation(a.reals(0)))),
    listed("glOrtho*", |d, a| d.multiply_matrix(orthographic(a.reals(0))?)),
    listed("glFrustum*", |d, a| d.multiply_matrix(frustum(a.reals(0))?)),
    listed("glPushMatrix", |d, _| {
        let depth = if d.gl.transform.mode == Mode::Texture { TEXTURE_STACK_DEPTH } else { MATRIX_STACK_DEPTH };
        let stack = d.gl.matrix_stack()?.0;
        require(stack.below.len() + 1 < depth)?;
        stack.below.push(stack.top);
        Ok(())
    }),
    listed("glPopMatrix", |d, _| {
        let top = d.gl.matrix_stack()?.0.below.pop().ok_or(Stop::Invalid)?;
        d.load_matrix(top)
    }),
    setter("glClipPlane*", Dirty::CLIP, |d, a| {
        let plane = d.gl.matrices.plane_to_eye(a.reals(1));
        assign(&mut d.gl.transform.clip_planes[position(a.unsigned(0), gl::CLIP_PLANE0, CLIP_PLANES)?], plane)
    }),
];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    ModelView,
    Projection,
    Texture,
    /// The matrices of assembly programs, which fixed function does not read.
    Other,
}

impl Mode {
    fn from_enum(name: u32) -> Outcome<Self> {
        match name {
            gl::MODELVIEW => Ok(Mode::ModelView),
            gl::PROJECTION => Ok(Mode::Projection),
            gl::TEXTURE => Ok(Mode::Texture),
            gl::COLOR => Err(Stop::Unsupported("GL_COLOR")),
            _ => position(name, gl::MATRIX0_ARB, 32).map(|_| Mode::Other),
        }
    }
}

#[derive(Clone, Default)]
pub struct Transform {
    mode: Mode,
    /// In eye space.
    pub clip_planes: [DVec4; CLIP_PLANES],
}

#[derive(Default)]
pub struct MatrixStack {
    pub top: DMat4,
    below: Vec<DMat4>,
}

#[derive(Default)]
pub struct Matrices {
    pub model_view: MatrixStack,
    pub projection: MatrixStack,
    pub texture: [MatrixStack; TEXTURE_UNITS],
}

impl Matrices {
    /// As in Mesa, the inverse of a matrix that has none is the identity.
    fn inverse_model_view(&self) -> DMat4 {
        let model_view = self.model_view.top;
        Some(model_view).filter(|matrix| matrix.determinant() != 0.0).map_or(DMat4::IDENTITY, |matrix| matrix.inverse())
    }

    pub fn plane_to_eye(&self, plane: [f64; 4]) -> DVec4 {
        self.inverse_model_view().transpose() * DVec4::from(plane)
    }
}

fn columns(arguments: &Arguments) -> DMat4 {
    DMat4::from_cols_array(&arguments.reals(0))
}

fn rotation([degrees, x, y, z]: [f64; 4]) -> DMat4 {
    let axis = DVec3::new(x, y, z);
    // Mesa leaves out a rotation about a very short axis, unless it is x, y or z itself.
    let shortest = if [x, y, z].iter().filter(|&&part| part != 0.0).count() == 1 { 0.0 } else { 1e-4 };
    if axis.length() > shortest {
        DMat4::from_axis_angle(axis.normalize(), degrees.to_radians())
    } else {
        DMat4::IDENTITY
    }
}

fn orthographic([left, right, bottom, top, near, far]: [f64; 6]) -> Outcome<DMat4> {
    require(left != right && bottom != top && near != far)?;
    let (low, high) = (DVec3::new(left, bottom, -near), DVec3::new(right, top, -far));
    Ok(DMat4::from_translation((high + low) / (low - high)) * DMat4::from_scale(2.0 / (high - low)))
}

fn frustum([left, right, bottom, top, near, far]: [f64; 6]) -> Outcome<DMat4> {
    require(near > 0.0 && far > 0.0 && left != right && bottom != top && near != far)?;
    Ok(frustum_matrix([left, right, bottom, top, near, far]))
}

impl Context {
    /// The stack that the matrix calls change, and what a change to it makes dirty.
    fn matrix_stack(&mut self) -> Outcome<(&mut MatrixStack, Dirty)> {
        match self.transform.mode {
            Mode::ModelView => Ok((&mut self.matrices.model_view, Dirty::TRANSFORM)),
            Mode::Projection => Ok((&mut self.matrices.projection, Dirty::TRANSFORM)),
            Mode::Texture => {
                Ok((self.matrices.texture.get_mut(self.texturing.active).ok_or(Stop::Invalid)?, Dirty::COORDINATES))
            }
            Mode::Other => Err(Stop::Invalid),
        }
    }

    /// Takes normals to eye space, rescaled if that is on.
    pub fn normal_matrix(&self) -> DMat3 {
        let to_eye = DMat3::from_mat4(self.matrices.inverse_model_view()).transpose();
        let length = if self.is_on(Capability::Normalize) {
            // Any multiple will do, and this one suits the chip's numbers in a world of any size.
            to_eye.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max)
        } else if self.is_on(Capability::RescaleNormal) {
            to_eye.z_axis.length()
        } else {
            1.0
        };
        if length > 0.0 { to_eye / length } else { to_eye }
    }
}

impl Driver {
    fn load_matrix(&mut self, matrix: DMat4) -> Outcome {
        let (stack, dirty) = self.gl.matrix_stack()?;
        self.dirty |= dirty;
        assign(&mut stack.top, matrix)
    }

    fn multiply_matrix(&mut self, matrix: DMat4) -> Outcome {
        let top = self.gl.matrix_stack()?.0.top;
        self.load_matrix(top * matrix)
    }

    pub fn write_transforms(&mut self) {
        if self.inputs.space == Space::Window {
            let [_, _, width, height] = self.window_rect();
            // Scaled by w rather than divided, so that whole pixels stay exact.
            let area = width * height;
            let scale = DVec4::new(2.0 * height, 2.0 * width, 2.0 * area, 0.0);
            let to_clip = DMat4 { w_axis: DVec4::new(-area, -area, -area, area), ..DMat4::from_diagonal(scale) };
            return self.device.encoder.set(reg::TRANSFORM_CLIP, clip_matrix(to_clip));
        }
        let (encoder, matrices) = (&mut self.device.encoder, &self.gl.matrices);
        encoder.set(reg::TRANSFORM_CLIP, clip_matrix(matrices.projection.top * matrices.model_view.top));
        if self.inputs.eye_space {
            encoder.set(reg::TRANSFORM_EYE, matrix(matrices.model_view.top));
        }
        if self.inputs.attributes.has(Attribute::Normal) {
            encoder.set(reg::TRANSFORM_NORMAL, reals(self.gl.normal_matrix().transpose().to_cols_array()));
        }
    }

    pub fn write_clip_planes(&mut self) {
        let planes = if self.inputs.space == Space::Window { PlaneSet::empty() } else { self.gl.clip_planes_on() };
        self.device.encoder.set(reg::CLIP_PLANES_ON, planes);
        for index in (0..CLIP_PLANES).filter(|index| planes.bits() >> index & 1 != 0) {
            let plane = self.gl.transform.clip_planes[index];
            // Only the sign of the distance matters, so the plane's normal may as well have length 1.
            let length = Some(plane.truncate().length()).filter(|&length| length > 0.0).unwrap_or(1.0);
            self.device.encoder.set(reg::CLIP_PLANE.at(index), reals((plane / length).into()));
        }
    }
}

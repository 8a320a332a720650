//! The calls that change matrices and clip planes.

use glam::{DMat4, DVec3};

use crate::chip::command::CLIP_PLANES;
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, position, require};
use crate::source::driver::instance::{Driver, Entry, listed, setter};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::transform::Mode;
use crate::source::frustum_matrix;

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
}

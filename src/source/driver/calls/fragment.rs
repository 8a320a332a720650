//! The calls that set the tests, blending, masks and clear values.

use crate::chip::command::Channels;
use crate::source::driver::api::{Arguments, assign, either, faces, gl, require, unit_range};
use crate::source::driver::instance::{Entry, Handler, listed, setter};
use crate::source::driver::state::dirty::Dirty;

const fn call(name: &'static str, handler: Handler) -> Entry {
    setter(name, Dirty::FRAGMENT, handler)
}

pub const CALLS: &[Entry] = &[
    call("glAlphaFunc", |d, a| assign(&mut d.gl.color.alpha_test, (a.choice(0)?, unit_range(a.real(1))))),
    call("glBlendFunc", |d, a| d.gl.color.set_factors(a, 0)),
    call("glBlendFuncSeparate", |d, a| d.gl.color.set_factors(a, 2)),
    call("glBlendEquation", |d, a| d.gl.color.set_equations(a, 0)),
    call("glBlendEquationSeparate", |d, a| d.gl.color.set_equations(a, 1)),
    call("glBlendColor", |d, a| assign(&mut d.gl.color.constant, a.color(0))),
    call("glLogicOp", |d, a| assign(&mut d.gl.color.logic_op, a.choice(0)?)),
    call("glColorMask", |d, a| {
        let bits = (0..4).map(|channel| u32::from(a.flag(channel)) << channel).sum();
        assign(&mut d.gl.color.mask, Channels::from_bits_truncate(bits))
    }),
    call("glDepthFunc", |d, a| assign(&mut d.gl.depth.func, a.choice(0)?)),
    call("glDepthMask", |d, a| assign(&mut d.gl.depth.writes, a.flag(0))),
    call("glStencilFunc", |d, a| d.gl.stencil.set_test(d.gl.stencil.active(), a, 0)),
    call("glStencilOp", |d, a| d.gl.stencil.set_ops(d.gl.stencil.active(), a, 0)),
    call("glStencilMask", |d, a| d.gl.stencil.set_mask(d.gl.stencil.active(), a, 0)),
    call("glStencilFuncSeparate", |d, a| d.gl.stencil.set_test(faces(a.unsigned(0))?, a, 1)),
    call("glStencilOpSeparate", |d, a| d.gl.stencil.set_ops(faces(a.unsigned(0))?, a, 1)),
    call("glStencilMaskSeparate", |d, a| d.gl.stencil.set_mask(faces(a.unsigned(0))?, a, 1)),
    // ATI's takes a function for each face, where the others take a face and a function.
    call("glStencilFuncSeparateATI", |d, a| {
        let front = a.choice(0)?;
        d.gl.stencil.set_test(0..2, a, 1)?;
        assign(&mut d.gl.stencil.faces[0].test.func, front)
    }),
    call("glActiveStencilFace", |d, a| {
        assign(&mut d.gl.stencil.edits_back, either(a.unsigned(0), gl::BACK, gl::FRONT)?)
    }),
    listed("glClearColor", |d, a| assign(&mut d.gl.color.clear, a.color(0))),
    listed("glClearDepth*", |d, a| assign(&mut d.gl.depth.clear, unit_range(a.real(0)))),
    listed("glClearStencil", |d, a| assign(&mut d.gl.stencil.clear, a.unsigned(0) & 0xff)),
    call("glBeginQuery", |d, a| {
        require(counts_samples(a) && d.gl.query == 0)?;
        assign(&mut d.gl.query, a.unsigned(1))
    }),
    call("glEndQuery", |d, a| require(counts_samples(a)).and_then(|()| assign(&mut d.gl.query, 0))),
];

fn counts_samples(arguments: &Arguments) -> bool {
    matches!(arguments.unsigned(0), gl::SAMPLES_PASSED | gl::ANY_SAMPLES_PASSED)
}

//! The alpha, stencil and depth tests, blending, masks, clear values and occlusion queries.

use std::ops::Range;

use super::Capability;
use crate::chip::command::{
    Blend, Buffers, Channels, Compare, LogicOp, PixelFlags, PixelMode, StencilOp, StencilTest, registers as reg,
};
use crate::source::driver::arguments::{Arguments, unit_range};
use crate::source::driver::dispatch::{Entry, Handler, listed, setter};
use crate::source::driver::enums::{either, faces};
use crate::source::driver::validate::Dirty;
use crate::source::driver::window::ColorBuffers;
use crate::source::driver::{Driver, Outcome, assign, gl, require};
use crate::source::{real, reals};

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

#[derive(Clone)]
pub struct Color {
    alpha_test: (Compare, f64),
    /// For colour and for alpha.
    blend: [Blend; 2],
    constant: [f64; 4],
    logic_op: LogicOp,
    mask: Channels,
    clear: [f64; 4],
    pub draw_buffers: ColorBuffers,
}

impl Default for Color {
    fn default() -> Self {
        Self {
            alpha_test: (Compare::Always, 0.0),
            blend: [Blend::REPLACE; 2],
            constant: [0.0; 4],
            logic_op: LogicOp::Copy,
            mask: Channels::all(),
            clear: [0.0; 4],
            draw_buffers: ColorBuffers::BACK,
        }
    }
}

impl Color {
    /// Alpha's factors start at argument `alpha`.
    fn set_factors(&mut self, arguments: &Arguments, alpha: usize) -> Outcome {
        let blend = |old: Blend, first| -> Outcome<Blend> {
            Ok(Blend { source: arguments.choice(first)?, destination: arguments.choice(first + 1)?, ..old })
        };
        self.blend = [blend(self.blend[0], 0)?, blend(self.blend[1], alpha)?];
        Ok(())
    }

    fn set_equations(&mut self, arguments: &Arguments, alpha: usize) -> Outcome {
        (self.blend[0].equation, self.blend[1].equation) = (arguments.choice(0)?, arguments.choice(alpha)?);
        Ok(())
    }
}

#[derive(Clone)]
pub struct Depth {
    func: Compare,
    pub writes: bool,
    clear: f64,
}

impl Default for Depth {
    fn default() -> Self {
        Self { func: Compare::Less, writes: true, clear: 1.0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
struct StencilFace {
    test: StencilTest,
    ops: [StencilOp; 3],
    write_mask: u32,
}

impl Default for StencilFace {
    fn default() -> Self {
        let test = StencilTest { func: Compare::Always, reference: 0, mask: 0xff };
        Self { test, ops: [StencilOp::Keep; 3], write_mask: 0xff }
    }
}

#[derive(Clone, Default)]
pub struct Stencil {
    /// The front, the back of OpenGL 2.0, and the back of EXT_stencil_two_side.
    faces: [StencilFace; 3],
    edits_back: bool,
    clear: u32,
}

impl Stencil {
    fn active(&self) -> Range<usize> {
        if self.edits_back { 2..3 } else { 0..2 }
    }

    fn edit(&mut self, faces: Range<usize>, change: impl FnMut(&mut StencilFace)) -> Outcome {
        self.faces[faces].iter_mut().for_each(change);
        Ok(())
    }

    fn set_test(&mut self, faces: Range<usize>, arguments: &Arguments, first: usize) -> Outcome {
        let reference = arguments.signed(first + 1).clamp(0, 0xff) as u32;
        let test =
            StencilTest { func: arguments.choice(first)?, reference, mask: arguments.unsigned(first + 2) & 0xff };
        self.edit(faces, |face| face.test = test)
    }

    fn set_ops(&mut self, faces: Range<usize>, arguments: &Arguments, first: usize) -> Outcome {
        let ops = [arguments.choice(first)?, arguments.choice(first + 1)?, arguments.choice(first + 2)?];
        self.edit(faces, |face| face.ops = ops)
    }

    fn set_mask(&mut self, faces: Range<usize>, arguments: &Arguments, first: usize) -> Outcome {
        self.edit(faces, |face| face.write_mask = arguments.unsigned(first) & 0xff)
    }
}

impl Driver {
    pub fn write_fragment(&mut self) {
        let (encoder, gl) = (&mut self.device.encoder, &*self.gl);
        let (color, stencil) = (&gl.color, &gl.stencil);
        let faces = [stencil.faces[0], stencil.faces[if gl.is_on(Capability::StencilTwoSided) { 2 } else { 1 }]];
        let mut flags = PixelFlags::empty();
        if gl.is_on(Capability::DepthTest) {
            flags |= PixelFlags::DEPTH_TEST;
            flags.set(PixelFlags::DEPTH_WRITE, gl.depth.writes);
            encoder.set(reg::DEPTH_FUNC, gl.depth.func);
        }
        encoder.set(reg::STENCIL_WRITE, faces[0].write_mask);
        if gl.is_on(Capability::StencilTest) {
            let count = if faces[0] == faces[1] { 1 } else { 2 };
            flags |= PixelFlags::STENCIL_TEST;
            flags.set(PixelFlags::STENCIL_TWO_SIDED, count == 2);
            for (index, face) in faces[..count].iter().enumerate() {
                encoder.set(reg::STENCIL_TEST.at(index), face.test);
                encoder.set(reg::STENCIL_OPS.at(index), face.ops);
                encoder.set(reg::STENCIL_WRITE.at(index), face.write_mask);
            }
        }
        if gl.is_on(Capability::LogicOp) {
            flags |= PixelFlags::LOGIC_OP;
            encoder.set(reg::LOGIC_OP, color.logic_op);
        } else if gl.is_on(Capability::Blend) && color.blend != [Blend::REPLACE; 2] {
            flags |= PixelFlags::BLEND;
            encoder.set(reg::BLEND_COLOR, color.blend[0]);
            encoder.set(reg::BLEND_ALPHA, color.blend[1]);
            encoder.set(reg::BLEND_CONSTANT, reals(color.constant));
        }
        if gl.is_on(Capability::AlphaTest) {
            encoder.set(reg::ALPHA_FUNC, color.alpha_test.0);
            encoder.set(reg::ALPHA_REFERENCE, real(color.alpha_test.1));
        } else {
            encoder.set(reg::ALPHA_FUNC, Compare::Always);
        }
        encoder.set(reg::PIXEL_FLAGS, flags);
        encoder.set(reg::COLOR_WRITE, if color.draw_buffers.is_empty() { Channels::empty() } else { color.mask });
        encoder.set(reg::QUERY, gl.query);
        encoder.set(reg::PIXELS_MODE, PixelMode::Off);
    }

    pub fn write_clear_values(&mut self, buffers: Buffers) {
        let encoder = &mut self.device.encoder;
        if buffers.contains(Buffers::COLOR) {
            encoder.set(reg::CLEAR_COLOR, reals(self.gl.color.clear));
        }
        encoder.set(reg::CLEAR_DEPTH, real(self.gl.depth.clear));
        encoder.set(reg::CLEAR_STENCIL, self.gl.stencil.clear);
    }
}

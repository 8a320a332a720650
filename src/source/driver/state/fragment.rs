//! The alpha, stencil and depth tests, blending, masks and clear values.

use std::ops::Range;

use super::window::ColorBuffers;
use crate::chip::command::{Blend, Channels, Compare, LogicOp, StencilOp, StencilTest};
use crate::source::driver::api::{Arguments, Outcome};

#[derive(Clone)]
pub struct Color {
    pub alpha_test: (Compare, f64),
    /// For colour and for alpha.
    pub blend: [Blend; 2],
    pub constant: [f64; 4],
    pub logic_op: LogicOp,
    pub mask: Channels,
    pub clear: [f64; 4],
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
    pub fn set_factors(&mut self, arguments: &Arguments, alpha: usize) -> Outcome {
        let blend = |old: Blend, first| -> Outcome<Blend> {
            Ok(Blend { source: arguments.choice(first)?, destination: arguments.choice(first + 1)?, ..old })
        };
        self.blend = [blend(self.blend[0], 0)?, blend(self.blend[1], alpha)?];
        Ok(())
    }

    pub fn set_equations(&mut self, arguments: &Arguments, alpha: usize) -> Outcome {
        self.blend[0].equation = arguments.choice(0)?;
        self.blend[1].equation = arguments.choice(alpha)?;
        Ok(())
    }
}

#[derive(Clone)]
pub struct Depth {
    pub func: Compare,
    pub writes: bool,
    pub clear: f64,
}

impl Default for Depth {
    fn default() -> Self {
        Self { func: Compare::Less, writes: true, clear: 1.0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct StencilFace {
    pub test: StencilTest,
    pub ops: [StencilOp; 3],
    pub write_mask: u32,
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
    pub faces: [StencilFace; 3],
    pub edits_back: bool,
    pub clear: u32,
}

impl Stencil {
    /// The faces that a draw uses, by whether `GL_STENCIL_TEST_TWO_SIDE_EXT` is on.
    pub fn front_and_back(&self, is_two_sided: bool) -> [StencilFace; 2] {
        let [front, back, extension_back] = self.faces;
        [front, if is_two_sided { extension_back } else { back }]
    }

    /// The faces that the calls which name none change.
    pub fn active(&self) -> Range<usize> {
        if self.edits_back { 2..3 } else { 0..2 }
    }

    fn edit(&mut self, faces: Range<usize>, change: impl FnMut(&mut StencilFace)) -> Outcome {
        self.faces[faces].iter_mut().for_each(change);
        Ok(())
    }

    pub fn set_test(&mut self, faces: Range<usize>, arguments: &Arguments, first: usize) -> Outcome {
        let reference = arguments.signed(first + 1).clamp(0, 0xff) as u32;
        let test =
            StencilTest { func: arguments.choice(first)?, reference, mask: arguments.unsigned(first + 2) & 0xff };
        self.edit(faces, |face| face.test = test)
    }

    pub fn set_ops(&mut self, faces: Range<usize>, arguments: &Arguments, first: usize) -> Outcome {
        let ops = [arguments.choice(first)?, arguments.choice(first + 1)?, arguments.choice(first + 2)?];
        self.edit(faces, |face| face.ops = ops)
    }

    pub fn set_mask(&mut self, faces: Range<usize>, arguments: &Arguments, first: usize) -> Outcome {
        self.edit(faces, |face| face.write_mask = arguments.unsigned(first) & 0xff)
    }
}

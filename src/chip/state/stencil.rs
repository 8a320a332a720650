//! The state of the stencil test.

use crate::chip::command::{PixelFlags, RegisterFile, StencilOp, StencilTest, registers as reg};

/// The state for one facing.
#[derive(Clone, Copy)]
pub struct Face {
    pub test: StencilTest,
    /// For a failed stencil test, a failed depth test, and a pass.
    pub ops: [StencilOp; 3],
    pub write_mask: i32,
}

impl Face {
    /// Front and back, if the test is on.
    pub fn decode(registers: &RegisterFile) -> Option<[Face; 2]> {
        let flags = registers.get(reg::PIXEL_FLAGS);
        let face = |side: usize| {
            let write_mask = registers.get(reg::STENCIL_WRITE.at(side)) as i32 & 0xff;
            let ops = if write_mask == 0 { [StencilOp::Keep; 3] } else { registers.get(reg::STENCIL_OPS.at(side)) };
            Face { test: registers.get(reg::STENCIL_TEST.at(side)), ops, write_mask }
        };
        flags
            .contains(PixelFlags::STENCIL_TEST)
            .then(|| [face(0), face(flags.contains(PixelFlags::STENCIL_TWO_SIDED).into())])
    }
}

//! The stencil unit. It shares its words of memory, and so its place in the pipe, with the depth unit.

use crate::chip::clock::counters;
use crate::chip::command::{PixelFlags, RegisterFile, StencilOp, StencilTest, registers as reg};
use crate::chip::number::lanes::*;

counters! {
    Counters {
        /// Samples that took the stencil test.
        tested,
        /// Samples that failed it.
        failed,
        /// Samples whose stencil value changed.
        changed,
    }
}

/// The state for one facing.
#[derive(Clone, Copy)]
pub struct Face {
    pub test: StencilTest,
    /// For a failed stencil test, a failed depth test, and a pass.
    pub ops: [StencilOp; 3],
    write_mask: i32,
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

    /// Tests the `live` lanes, of which `depth_passes` pass the depth test. Returns the lanes that pass this test,
    /// and the new stencil values.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        stored: Lanes<S>,
        reference: Lanes<S>,
        live: u32,
        depth_passes: u32,
        counters: &mut Counters,
    ) -> (u32, Lanes<S>) {
        let mask = self.test.mask as i32;
        let passes = live & (reference & mask).compare(self.test.func as u32, stored & mask);
        let mut updated = stored;
        for (op, lanes) in self.ops.into_iter().zip([live & !passes, passes & !depth_passes, passes & depth_passes]) {
            if op != StencilOp::Keep && lanes != 0 {
                updated = updated.replaced(lanes, operate(op, stored, reference));
            }
        }
        updated = (updated & self.write_mask) | (stored & !self.write_mask);
        counters.tested += u64::from(live.count_ones());
        counters.failed += u64::from((live & !passes).count_ones());
        counters.changed += u64::from(4 - updated.equal(stored).count_ones());
        (passes, updated)
    }
}

#[inline(always)]
fn operate<S: Simd>(op: StencilOp, stored: Lanes<S>, reference: Lanes<S>) -> Lanes<S> {
    match op {
        StencilOp::Keep => stored,
        StencilOp::Zero => Lanes::<S>::splat(stored.simd, 0),
        StencilOp::Replace => reference,
        StencilOp::Increment => (stored + 1).min(0xff),
        StencilOp::Decrement => (stored - 1).max(0),
        StencilOp::Invert => !stored,
        StencilOp::IncrementWrap => stored + 1,
        StencilOp::DecrementWrap => stored - 1,
    }
}

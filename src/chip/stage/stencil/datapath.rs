//! The stencil test and its operations.

use super::Counters;
use crate::chip::command::StencilOp;
use crate::chip::number::lanes::*;
use crate::chip::state::stencil::Face;

impl Face {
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

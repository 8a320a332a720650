//! The depth unit's datapath.

use super::AllCounters;
use crate::chip::command::{Format, PixelMode, Rect};
use crate::chip::memory::Store;
use crate::chip::memory::texel::{DEPTH_ONE, encode_depth, stencil_bits};
use crate::chip::number::lanes::*;
use crate::chip::packet::{Primitive, Quad, sample_positions};
use crate::chip::state::Job;
use crate::chip::state::context::PixelState;
use crate::chip::state::job::Fill;

/// Runs the stencil and depth tests, and takes the samples that fail out of the quad. Returns the lanes it wrote.
#[inline(always)]
pub fn test(
    vectors: Level,
    store: &mut Store,
    state: &PixelState,
    primitive: &Primitive,
    quad: &mut Quad,
    counters: &mut AllCounters,
) -> u32 {
    match state.depth.is_plain {
        true => dispatch!(vectors, |simd, store, state, primitive, quad| {
            test_samples::<_, true>(simd, store, state, primitive, quad, counters)
        }),
        false => dispatch!(vectors, |simd, store, state, primitive, quad| {
            test_samples::<_, false>(simd, store, state, primitive, quad, counters)
        }),
    }
}

#[inline(always)]
fn test_samples<S: Simd, const PLAIN: bool>(
    simd: S,
    store: &mut Store,
    state: &PixelState,
    primitive: &Primitive,
    quad: &mut Quad,
    counters: &mut AllCounters,
) -> u32 {
    let Some(view) = &state.targets.depth else { return 0 };
    let bytes = store.bytes_mut(view.slot);
    let (format, samples, mode) = match PLAIN {
        true => (Format::Depth24Stencil8, 1, PixelMode::Off),
        false => (view.format, state.targets.samples, state.fragment.pixel_mode()),
    };
    let (x, y) = quad.position();
    let depth = &state.depth;
    let stencil_bits = stencil_bits(format);
    let centres = primitive.depth.lanes(simd, x, y);
    let replacement = lanes(simd, quad.replacement.map(|value| value.to_bits() as i32));
    let mut written = 0;
    for (sample, &position) in (0..).zip(sample_positions(samples)) {
        let live = quad.mask >> (4 * sample) & 0xf;
        if !PLAIN && live == 0 {
            continue;
        }
        let own = primitive.round_depths(if samples > 1 {
            centres + primitive.depth.plane.toward(position)
        } else {
            centres
        });
        let own = depth.comparable(format, if mode == PixelMode::Depth { replacement } else { own });
        let pixels = view.quad::<S, PLAIN>(simd, bytes, (x, y), sample);
        let stored = pixels.load(simd);
        let depth_passes = match depth.func {
            Some(func) => own.compare(func as u32, (stored >> stencil_bits) & DEPTH_ONE),
            None => 0xf,
        };
        let mut tested = live;
        let mut updated = stored;
        if let Some(faces) = &depth.stencil {
            let face = &faces[usize::from(primitive.is_back)];
            let reference = if mode == PixelMode::Stencil {
                replacement
            } else {
                Lanes::<S>::splat(simd, face.test.reference.min(0xff) as i32)
            };
            let (passes, stencil) = face.apply(stored & 0xff, reference, live, depth_passes, &mut counters.stencil);
            tested = passes;
            updated = (stored & !0xff) | stencil;
        }
        let passes = tested & depth_passes;
        if depth.write {
            updated = updated.replaced(passes, (own << stencil_bits) | (updated & !encode_depth(format, DEPTH_ONE)));
            written |= passes;
            counters.depth.written += u64::from(passes.count_ones());
        }
        written |= updated.equal(stored) ^ 0xf;
        pixels.store(array(updated));
        if depth.func.is_some() {
            counters.depth.tested += u64::from(tested.count_ones());
            counters.depth.failed += u64::from((tested & !passes).count_ones());
        }
        quad.mask &= !((live & !passes) << (4 * sample));
    }
    written
}

/// The depth and stencil part of a clear.
pub fn fill(store: &mut Store, job: &Job, fill: &Fill, block: Rect) {
    if let (Some(view), Some(value)) = (&job.targets.depth, fill.depth) {
        view.fill(store.bytes_mut(view.slot), block, value.raw, value.mask);
    }
}

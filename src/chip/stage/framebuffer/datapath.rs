//! The framebuffer stage's datapath: blending, logic operations, dithering and write masks.

use super::Counters;
use crate::chip::command::{Format, LogicOp, Rect};
use crate::chip::memory::texel::{NO_DITHER, OPAQUE, decode, encode};
use crate::chip::memory::{Store, View, accumulation};
use crate::chip::number::lanes::*;
use crate::chip::packet::{Quad, lane_count};
use crate::chip::state::Job;
use crate::chip::state::color::{ColorState, Mixing};
use crate::chip::state::job::Fill;

/// A 4×4 ordered dither, as rounding biases, for the four places that a quad has in it.
const DITHER: [[i32; 4]; 4] = [[8, 136, 200, 72], [40, 168, 232, 104], [56, 184, 248, 120], [24, 152, 216, 88]];

/// The colour part of a clear.
pub fn fill(store: &mut Store, job: &Job, fill: &Fill, block: Rect, counters: &mut Counters) {
    if let (Some(view), Some(value)) = (&job.targets.color, fill.color) {
        view.fill(store.bytes_mut(view.slot), block, value.raw, value.mask);
        counters.cleared_pixels += block.area();
    }
}

/// Writes the live samples of a shaded quad.
#[inline(always)]
pub fn write(vectors: Level, store: &mut Store, job: &Job, quad: &Quad, counters: &mut Counters) {
    let Some(view) = &job.targets.color else { return };
    let state = &job.color;
    if state.write_mask == 0 {
        return;
    }
    let bytes = store.bytes_mut(view.slot);
    match state.is_plain {
        true => dispatch!(vectors, |simd, bytes, view, state, quad| {
            write_samples::<_, true>(simd, bytes, view, state, quad)
        }),
        false => dispatch!(vectors, |simd, bytes, view, state, quad| {
            write_samples::<_, false>(simd, bytes, view, state, quad)
        }),
    }
    counters.pixels += u64::from(lane_count(quad.live_lanes()));
}

#[inline(always)]
fn write_samples<S: Simd, const PLAIN: bool>(simd: S, bytes: &mut [u8], view: &View, state: &ColorState, quad: &Quad) {
    let source = lanes(simd, quad.color.map(|color| color.0));
    let (x, y) = quad.position();
    for sample in 0..if PLAIN { 1 } else { view.samples } {
        let live = quad.mask >> (4 * sample) & 0xf;
        if !PLAIN && live == 0 {
            continue;
        }
        let pixels = view.quad::<S, PLAIN>(simd, bytes, (x, y), sample);
        let stored = pixels.load(simd);
        let mut raw = source;
        if let Mixing::Blend(blender) = &state.mixing {
            let destination = match PLAIN {
                true => stored | if view.format == Format::Rgbx8 { OPAQUE } else { 0 },
                false => decode(view.format, stored),
            };
            raw = blender.blend(source, destination);
        }
        if !PLAIN {
            let bias = if state.dither { DITHER[((y & 2) | (x >> 1 & 1)) as usize] } else { [NO_DITHER; 4] };
            raw = encode(view.format, raw, lanes(simd, bias));
        }
        if !PLAIN && let Mixing::Accumulate(keep) = state.mixing {
            let (stored, added) = (array(stored), array(source));
            raw = lanes(simd, std::array::from_fn(|lane| accumulation::accumulate(stored[lane], keep, added[lane])));
        }
        if let Mixing::Logic(op) = state.mixing {
            raw = logic(op, raw, stored);
        }
        pixels.store(array(stored.replaced(live, stored ^ ((raw ^ stored) & state.write_mask))));
    }
}

/// An operation's number is its truth table.
#[inline(always)]
fn logic<S: Simd>(op: LogicOp, source: Lanes<S>, stored: Lanes<S>) -> Lanes<S> {
    let [both, source_only, stored_only, neither] = [0, 1, 2, 3].map(|row| -(op as i32 >> row & 1));
    (source & stored & both)
        | (source & !stored & source_only)
        | (!source & stored & stored_only)
        | (!source & !stored & neither)
}

//! The framebuffer stage's datapath: blending, logic operations, dithering and write masks.

use super::blend::Blender;
use crate::chip::command::{Blend, Format, LogicOp, PixelFlags, RegisterFile, registers as reg};
use crate::chip::config::Chip;
use crate::chip::memory::View;
use crate::chip::memory::texel::{NO_DITHER, OPAQUE, decode, encode};
use crate::chip::number::lanes::*;
use crate::chip::number::{Vec4, quantize};
use crate::chip::stage::job::Targets;
use crate::chip::stage::packet::lane_count;
use crate::chip::stage::{Job, Machine, Quad};

/// A 4×4 ordered dither, as rounding biases, for the four places that a quad has in it.
const DITHER: [[i32; 4]; 4] = [[8, 136, 200, 72], [40, 168, 232, 104], [56, 184, 248, 120], [24, 152, 216, 88]];

#[derive(Clone, Copy)]
pub struct ColorState {
    /// The bits of a stored pixel that may change.
    pub write_mask: i32,
    mixing: Mixing,
    dither: bool,
    /// Whether the target has one sample of rgba8, so that a build of the datapath for just that will do.
    is_plain: bool,
    /// Whether the result depends on the stored colour. Whole bytes are masked on the way to memory, with no read.
    pub reads: bool,
}

#[derive(Clone, Copy)]
enum Mixing {
    Replace,
    Blend(Blender),
    Logic(LogicOp),
}

pub fn rgba8(color: Vec4) -> i32 {
    i32::from_le_bytes(color.map(|channel| quantize(channel, 0xff) as u8))
}

impl ColorState {
    pub const PLAIN: ColorState =
        ColorState { write_mask: -1, mixing: Mixing::Replace, dither: false, is_plain: false, reads: false };

    pub fn decode(chip: &Chip, registers: &RegisterFile, targets: &Targets) -> Self {
        let Some(format) = targets.color.map(|view| view.format) else { return Self { write_mask: 0, ..Self::PLAIN } };
        let channels = registers.get(reg::COLOR_WRITE).bits();
        let byte_mask =
            i32::from_le_bytes(std::array::from_fn(|channel| if channels >> channel & 1 == 1 { 0xff } else { 0 }));
        let write_mask = encode(format, byte_mask, NO_DITHER);
        let (flags, color, alpha) =
            (registers.get(reg::PIXEL_FLAGS), registers.get(reg::BLEND_COLOR), registers.get(reg::BLEND_ALPHA));
        let mixing = if flags.contains(PixelFlags::LOGIC_OP) {
            Mixing::Logic(registers.get(reg::LOGIC_OP))
        } else if flags.contains(PixelFlags::BLEND) && [color, alpha] != [Blend::REPLACE; 2] {
            Mixing::Blend(Blender::new(color, alpha, rgba8(registers.get(reg::BLEND_CONSTANT))))
        } else {
            Mixing::Replace
        };
        let splits_a_byte = write_mask.to_le_bytes().iter().any(|byte| ![0, 0xff].contains(byte));
        let dither = chip.precision.dither && matches!(format, Format::Rgb565 | Format::Rgba5551 | Format::Rgba4444);
        Self {
            write_mask,
            mixing,
            dither,
            is_plain: matches!(format, Format::Rgba8 | Format::Rgbx8) && targets.samples == 1,
            reads: write_mask != 0 && (splits_a_byte || !matches!(mixing, Mixing::Replace)),
        }
    }

    pub fn writes_all_of(&self, format: Format) -> bool {
        self.write_mask == encode(format, -1, NO_DITHER)
    }
}

/// Writes the live samples of a shaded quad.
#[inline(always)]
pub fn write(machine: &mut Machine, job: &Job, quad: &Quad) {
    let (Some(view), state) = (&job.targets.color, &job.color) else { return };
    if state.write_mask == 0 {
        return;
    }
    let bytes = machine.store.bytes_mut(view.slot);
    match state.is_plain {
        true => dispatch!(machine.vectors, |simd, bytes, view, state, quad| {
            write_samples::<_, true>(simd, bytes, view, state, quad)
        }),
        false => dispatch!(machine.vectors, |simd, bytes, view, state, quad| {
            write_samples::<_, false>(simd, bytes, view, state, quad)
        }),
    }
    machine.counters.framebuffer.pixels += u64::from(lane_count(quad.live_lanes()));
}

#[inline(always)]
fn write_samples<S: Simd, const PLAIN: bool>(simd: S, bytes: &mut [u8], view: &View, state: &ColorState, quad: &Quad) {
    let (source, (x, y)) = (lanes(simd, quad.color), quad.position());
    for sample in 0..if PLAIN { 1 } else { view.samples } {
        let live = quad.mask >> (4 * sample) & 0xf;
        if !PLAIN && live == 0 {
            continue;
        }
        let pixels = view.quad::<S, PLAIN>(simd, bytes, (x, y), sample);
        let (stored, mut raw) = (pixels.load(simd), source);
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
        if let Mixing::Logic(op) = state.mixing {
            raw = logic(op, raw, stored);
        }
        pixels.store(array(stored.replaced(live, stored ^ ((raw ^ stored) & state.write_mask))));
    }
}

#[inline(always)]
fn logic<S: Simd>(op: LogicOp, source: Lanes<S>, stored: Lanes<S>) -> Lanes<S> {
    let [both, source_only, stored_only, neither] = [0, 1, 2, 3].map(|row| -(op as i32 >> row & 1));
    (source & stored & both)
        | (source & !stored & source_only)
        | (!source & stored & stored_only)
        | (!source & !stored & neither)
}

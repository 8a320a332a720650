//! The framebuffer stage's datapath: blending, logic operations, dithering and write masks.

use crate::command::{Blend, BlendEquation, BlendFactor, Format, LogicOp, PixelFlags, RegisterFile, registers as reg};
use crate::config::Chip;
use crate::memory::texel::{NO_DITHER, decode, encode};
use crate::number::lanes::*;
use crate::number::{Vec4, quantize};
use crate::stage::job::Targets;
use crate::stage::{Job, Machine, Quad};

/// A 4×4 ordered dither, as rounding biases, for the four places that a quad has in it.
const DITHER: [[i32; 4]; 4] = [[8, 136, 200, 72], [40, 168, 232, 104], [56, 184, 248, 120], [24, 152, 216, 88]];

#[derive(Clone, Copy)]
pub struct ColorState {
    /// The bits of a stored pixel that may change.
    pub write_mask: i32,
    mixing: Mixing,
    dither: bool,
    /// Whether the result depends on the stored colour. Whole bytes are masked on the way to memory, with no read.
    pub reads: bool,
}

#[derive(Clone, Copy)]
enum Mixing {
    Replace,
    Blend { color: Blend, alpha: Blend, constant: i32 },
    Logic(LogicOp),
}

pub fn rgba8(color: Vec4) -> i32 {
    i32::from_le_bytes(color.map(|channel| quantize(channel, 0xff) as u8))
}

impl ColorState {
    pub const PLAIN: ColorState = ColorState { write_mask: -1, mixing: Mixing::Replace, dither: false, reads: false };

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
            Mixing::Blend { color, alpha, constant: rgba8(registers.get(reg::BLEND_CONSTANT)) }
        } else {
            Mixing::Replace
        };
        let splits_a_byte = write_mask.to_le_bytes().iter().any(|byte| ![0, 0xff].contains(byte));
        let dither = chip.precision.dither && matches!(format, Format::Rgb565 | Format::Rgba5551 | Format::Rgba4444);
        Self {
            write_mask,
            mixing,
            dither,
            reads: write_mask != 0 && (splits_a_byte || !matches!(mixing, Mixing::Replace)),
        }
    }

    pub fn writes_all_of(&self, format: Format) -> bool {
        self.write_mask == encode(format, -1, NO_DITHER)
    }
}

/// Writes the live samples of a shaded quad.
#[inline(never)]
pub fn write(machine: &mut Machine, job: &Job, quad: &Quad) {
    if job.color.write_mask != 0 {
        dispatch!(machine.vectors, simd => write_samples(simd, machine, job, quad));
    }
}

#[inline(always)]
fn write_samples<S: Simd>(simd: S, machine: &mut Machine, job: &Job, quad: &Quad) {
    let Some(view) = &job.targets.color else { return };
    let (bytes, state, (x, y)) = (machine.store.bytes_mut(view.slot), &job.color, quad.position());
    let bias = lanes(simd, if state.dither { DITHER[((y & 2) | (x >> 1 & 1)) as usize] } else { [NO_DITHER; 4] });
    let source = lanes(simd, quad.color);
    for sample in 0..view.samples {
        let live = quad.mask >> (4 * sample) & 0xf;
        if live == 0 {
            continue;
        }
        let stored = view.load_quad(simd, bytes, x, y, sample);
        let mut color = source;
        if let Mixing::Blend { color: color_blend, alpha: alpha_blend, constant } = state.mixing {
            let inputs =
                [unpack(source), unpack(decode(view.format, stored)), unpack(Lanes::<S>::splat(simd, constant))];
            let mut blended = blend(color_blend, inputs);
            if alpha_blend != color_blend {
                blended = with_alpha_of(blended, blend(alpha_blend, inputs));
            }
            color = pack(blended);
        }
        let mut raw = encode(view.format, color, bias);
        if let Mixing::Logic(op) = state.mixing {
            raw = logic(op, raw, stored);
        }
        let masked = (raw & state.write_mask) | (stored & !state.write_mask);
        view.store_quad(bytes, x, y, sample, array(stored.replaced(live, masked)));
    }
    machine.counters.framebuffer.pixels += u64::from(quad.live_lanes().count_ones());
}

/// The inputs are source, destination and constant, from 0 to 255.
#[inline(always)]
fn blend<S: Simd>(blend: Blend, inputs: [Colors<S>; 3]) -> Colors<S> {
    let [source, destination, _] = inputs;
    let (from_source, from_destination) =
        (weigh(source, blend.source, inputs), weigh(destination, blend.destination, inputs));
    match blend.equation {
        BlendEquation::Add => (from_source + from_destination).min(0xff),
        BlendEquation::Subtract => (from_source - from_destination).max(0),
        BlendEquation::ReverseSubtract => (from_destination - from_source).max(0),
        BlendEquation::Min => source.min(destination),
        BlendEquation::Max => source.max(destination),
    }
}

#[inline(always)]
fn weigh<S: Simd>(color: Colors<S>, factor: BlendFactor, [source, destination, constant]: [Colors<S>; 3]) -> Colors<S> {
    use BlendFactor::*;
    let weight = match factor {
        Zero => return Colors::<S>::splat(color.simd, 0),
        One => return color,
        SrcColor | OneMinusSrcColor => source,
        DstColor | OneMinusDstColor => destination,
        ConstantColor | OneMinusConstantColor => constant,
        SrcAlpha | OneMinusSrcAlpha => spread(alpha(source)),
        DstAlpha | OneMinusDstAlpha => spread(alpha(destination)),
        ConstantAlpha | OneMinusConstantAlpha => spread(alpha(constant)),
        SrcAlphaSaturate => with_alpha_of(spread(alpha(source).min(alpha(destination) ^ 0xff)), color | 0xff),
    };
    let is_inverted = matches!(
        factor,
        OneMinusSrcColor
            | OneMinusDstColor
            | OneMinusConstantColor
            | OneMinusSrcAlpha
            | OneMinusDstAlpha
            | OneMinusConstantAlpha
    );
    let product = color * (weight ^ if is_inverted { 0xff } else { 0 }) + 128;
    (product + (product >> 8)) >> 8
}

#[inline(always)]
fn logic<S: Simd>(op: LogicOp, source: Lanes<S>, stored: Lanes<S>) -> Lanes<S> {
    let [both, source_only, stored_only, neither] = [0, 1, 2, 3].map(|row| -(op as i32 >> row & 1));
    (source & stored & both)
        | (source & !stored & source_only)
        | (!source & stored & stored_only)
        | (!source & !stored & neither)
}

//! The depth unit's datapath.

use crate::chip::command::{Compare, Format, PixelFlags, PixelMode, RegisterFile, StencilOp, registers as reg};
use crate::chip::config::Chip;
use crate::chip::memory::texel::{DEPTH_ONE, Word, encode_depth, stencil_bits};
use crate::chip::number::lanes::*;
use crate::chip::stage::context::PixelState;
use crate::chip::stage::job::Targets;
use crate::chip::stage::setup::{Primitive, sample_positions};
use crate::chip::stage::stencil::Face;
use crate::chip::stage::{Machine, Quad};

#[derive(Default)]
pub struct DepthState {
    /// `None` when the test is off.
    func: Option<Compare>,
    write: bool,
    precision_mask: i32,
    stencil: Option<[Face; 2]>,
    /// Whether the target has one sample with stencil, and depths come from the primitive.
    is_plain: bool,
}

/// The bits of a depth that `precision.depth_bits` keeps.
pub fn precision_mask(chip: &Chip) -> i32 {
    DEPTH_ONE & !(DEPTH_ONE >> chip.precision.depth_bits)
}

/// The least difference between two stored depths.
pub fn depth_unit(chip: &Chip, targets: &Targets) -> i32 {
    let format_bits = if targets.depth.is_some_and(|view| view.format == Format::Depth16) { 16 } else { 24 };
    1 << (24 - chip.precision.depth_bits.min(format_bits))
}

impl DepthState {
    pub fn decode(chip: &Chip, registers: &RegisterFile, targets: &Targets) -> Self {
        let Some(target) = targets.depth else { return Self::default() };
        let flags = registers.get(reg::PIXEL_FLAGS);
        Self {
            func: flags.contains(PixelFlags::DEPTH_TEST).then(|| registers.get(reg::DEPTH_FUNC)),
            write: flags.contains(PixelFlags::DEPTH_WRITE),
            precision_mask: precision_mask(chip),
            stencil: Face::decode(registers).filter(|_| target.format == Format::Depth24Stencil8),
            is_plain: target.format == Format::Depth24Stencil8
                && targets.samples == 1
                && registers.get(reg::PIXELS_MODE) == PixelMode::Off,
        }
    }

    #[inline(always)]
    pub fn reads(&self) -> bool {
        self.func.is_some() || self.stencil.is_some()
    }

    pub fn writes(&self) -> bool {
        self.write || self.stencil.iter().flatten().any(|face| face.ops != [StencilOp::Keep; 3])
    }

    pub fn uses_stencil(&self) -> bool {
        self.stencil.is_some()
    }

    fn passes_only_nearer(&self) -> bool {
        matches!(self.func, Some(Compare::Never | Compare::Less | Compare::Equal | Compare::LessEqual))
    }

    pub fn may_move_away(&self) -> bool {
        self.write && !self.passes_only_nearer()
    }

    /// Whether a fragment behind the stored depth has no effect at all.
    pub fn ignores_hidden(&self) -> bool {
        self.passes_only_nearer() && self.stencil.iter().flatten().all(|face| face.ops[..2] == [StencilOp::Keep; 2])
    }

    /// A 24-bit depth as it is compared: stored, less the stencil bits.
    #[inline(always)]
    pub fn comparable<W: Word>(&self, format: Format, depth: W) -> W {
        (depth & self.precision_mask) >> (8 - stencil_bits(format))
    }
}

/// Runs the stencil and depth tests, and takes the samples that fail out of the quad. Returns the lanes it wrote.
#[inline(always)]
pub fn test(machine: &mut Machine, state: &PixelState, primitive: &Primitive, quad: &mut Quad) -> u32 {
    match state.depth.is_plain {
        true => dispatch!(machine.vectors, |simd, machine, state, primitive, quad| {
            test_samples::<_, true>(simd, machine, state, primitive, quad)
        }),
        false => dispatch!(machine.vectors, |simd, machine, state, primitive, quad| {
            test_samples::<_, false>(simd, machine, state, primitive, quad)
        }),
    }
}

#[inline(always)]
fn test_samples<S: Simd, const PLAIN: bool>(
    simd: S,
    machine: &mut Machine,
    state: &PixelState,
    primitive: &Primitive,
    quad: &mut Quad,
) -> u32 {
    let Some(view) = &state.targets.depth else { return 0 };
    let (bytes, counters) = (machine.store.bytes_mut(view.slot), &mut machine.counters);
    let (format, samples, mode) = match PLAIN {
        true => (Format::Depth24Stencil8, 1, PixelMode::Off),
        false => (view.format, state.targets.samples, state.fragment.pixel_mode()),
    };
    let ((x, y), depth, stencil_bits) = (quad.position(), &state.depth, stencil_bits(format));
    let (centres, replacement) = (primitive.depth.lanes(simd, x, y), lanes(simd, quad.replacement));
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
        let (mut tested, mut updated) = (live, stored);
        if let Some(faces) = &depth.stencil {
            let face = &faces[usize::from(primitive.is_back)];
            let reference = if mode == PixelMode::Stencil {
                replacement
            } else {
                Lanes::<S>::splat(simd, face.test.reference.min(0xff) as i32)
            };
            let (passes, stencil) = face.apply(stored & 0xff, reference, live, depth_passes, &mut counters.stencil);
            (tested, updated) = (passes, (stored & !0xff) | stencil);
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

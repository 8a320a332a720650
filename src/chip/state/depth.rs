//! The state of the depth test.

use super::Targets;
use super::stencil::Face;
use crate::chip::command::{Compare, Format, PixelFlags, PixelMode, RegisterFile, StencilOp, registers as reg};
use crate::chip::config::Chip;
use crate::chip::memory::texel::{DEPTH_ONE, Word, stencil_bits};

#[derive(Default)]
pub struct DepthState {
    /// `None` when the test is off.
    pub func: Option<Compare>,
    pub write: bool,
    pub precision_mask: i32,
    pub stencil: Option<[Face; 2]>,
    /// Whether the target has one sample with stencil, and depths come from the primitive.
    pub is_plain: bool,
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
        self.write || self.writes_stencil()
    }

    pub fn writes_stencil(&self) -> bool {
        self.stencil.iter().flatten().any(|face| face.ops != [StencilOp::Keep; 3])
    }

    pub fn uses_stencil(&self) -> bool {
        self.stencil.is_some()
    }

    fn passes_only_nearer(&self) -> bool {
        matches!(self.func, Some(Compare::Never | Compare::Less | Compare::Equal | Compare::LessEqual))
    }

    /// Whether it may store a depth that is farther than the one before.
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

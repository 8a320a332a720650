//! How a colour is written: blending, logic operations, dithering and write masks.

use super::Targets;
use super::blend::Blender;
use crate::chip::command::{Blend, Channels, Format, LogicOp, PixelFlags, RegisterFile, registers as reg};
use crate::chip::config::Chip;
use crate::chip::memory::texel::{NO_DITHER, encode};
use crate::chip::number::{Factor, Vec4, quantize};

#[derive(Clone, Copy)]
pub struct ColorState {
    /// The bits of a stored pixel that may change.
    pub write_mask: i32,
    pub mixing: Mixing,
    pub dither: bool,
    /// Whether the target has one sample of rgba8, so that a build of the datapath for just that will do.
    pub is_plain: bool,
    /// Whether the stored colour is read. Whole bytes are masked on the way to memory, with no read.
    pub reads: bool,
}

#[derive(Clone, Copy)]
pub enum Mixing {
    Replace,
    Blend(Blender),
    Logic(LogicOp),
    /// Adds two signed 16-bit channels to the stored ones times this.
    Accumulate(Factor),
}

pub fn rgba8(color: Vec4) -> i32 {
    i32::from_le_bytes(color.map(|channel| quantize(channel, 0xff) as u8))
}

impl ColorState {
    pub const PLAIN: ColorState =
        ColorState { write_mask: -1, mixing: Mixing::Replace, dither: false, is_plain: false, reads: false };

    /// Replaces `channels`, and no more.
    pub fn masked(format: Format, channels: Channels) -> Self {
        let byte = |channel: usize| if channels.bits() >> channel & 1 == 1 { 0xff } else { 0 };
        let write_mask = encode(format, i32::from_le_bytes(std::array::from_fn(byte)), NO_DITHER);
        let splits_a_byte = write_mask.to_le_bytes().iter().any(|byte| ![0, 0xff].contains(byte));
        Self { write_mask, reads: splits_a_byte, ..Self::PLAIN }
    }

    pub fn decode(chip: &Chip, registers: &RegisterFile, targets: &Targets) -> Self {
        let Some(format) = targets.color.map(|view| view.format) else { return Self { write_mask: 0, ..Self::PLAIN } };
        let masked = Self::masked(format, registers.get(reg::COLOR_WRITE));
        let write_mask = masked.write_mask;
        let flags = registers.get(reg::PIXEL_FLAGS);
        let (color, alpha) = (registers.get(reg::BLEND_COLOR), registers.get(reg::BLEND_ALPHA));
        let mixing = if flags.contains(PixelFlags::LOGIC_OP) {
            Mixing::Logic(registers.get(reg::LOGIC_OP))
        } else if flags.contains(PixelFlags::BLEND) && [color, alpha] != [Blend::REPLACE; 2] {
            Mixing::Blend(Blender::new(color, alpha, rgba8(registers.get(reg::BLEND_CONSTANT))))
        } else {
            Mixing::Replace
        };

        let dither = chip.precision.dither && matches!(format, Format::Rgb565 | Format::Rgba5551 | Format::Rgba4444);
        Self {
            write_mask,
            mixing,
            dither,
            is_plain: matches!(format, Format::Rgba8 | Format::Rgbx8) && targets.samples == 1,
            reads: write_mask != 0
                && (chip.framebuffer.always_read || masked.reads || !matches!(mixing, Mixing::Replace)),
        }
    }

    pub fn mixes(&self) -> bool {
        !matches!(self.mixing, Mixing::Replace)
    }

    pub fn writes_all_of(&self, format: Format) -> bool {
        self.write_mask | !encode(format, -1, NO_DITHER) == -1
    }
}

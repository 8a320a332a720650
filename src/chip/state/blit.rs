//! A copy, a mipmap level, a resolve, or a pass over the accumulation buffer.

use super::color::{ColorState, Mixing};
use super::targets::optional_view;
use crate::chip::command::{
    BlitFilter, Buffers, DisplayFilter, Format, ImageKind, Rect, RegisterFile, Slice, registers as reg,
};
use crate::chip::memory::texel::{DEPTH_ONE, encode_depth};
use crate::chip::memory::{Store, View};
use crate::chip::number::{Factor, Real};
use crate::error::{Result, bail};

pub struct Blit {
    pub source: View,
    /// The pixels written.
    pub rect: Rect,
    pub resample: Resample,
    /// The image in which each channel of the result is looked up.
    pub table: Option<View>,
}

pub enum Resample {
    /// From a target pixel to its source.
    Copy([i32; 2]),
    Stretch {
        /// The target pixel at whose corner the source is at `start`.
        corner: [i32; 2],
        start: [Real; 2],
        step: [Real; 2],
        is_linear: bool,
    },
    /// The next mipmap level, from one layer or two.
    Halve {
        target_size: [u32; 2],
        layers: u32,
    },
    Resolve {
        scale: u32,
        filter: DisplayFilter,
    },
    /// Makes two channels, from `first_channel` on, into what is added to the accumulation buffer.
    Accumulate {
        offset: [i32; 2],
        first_channel: usize,
        factor: Factor,
        bias: [Factor; 2],
    },
    Return {
        offset: [i32; 2],
        factor: Factor,
    },
}

impl Blit {
    /// The blit that the registers describe, its target, and how that is written.
    pub fn decode(registers: &RegisterFile, store: &Store) -> Result<(Self, View, ColorState)> {
        let (from, to) = (registers.get(reg::BLIT_SOURCE), registers.get(reg::BLIT_TARGET));
        let source = store.view(from).map_err(|error| error.at("blit.source"))?;
        let target = store.view(to).map_err(|error| error.at("blit.target"))?;
        if target.format.is_compressed() || source.format.is_depth() != target.format.is_depth() {
            bail!("a blit cannot turn {} into {}", source.format.name(), target.format.name());
        }
        let rect = registers.get(reg::BLIT_RECT);
        let filter = registers.get(reg::BLIT_FILTER);
        let origin = registers.get(reg::BLIT_ORIGIN);
        let offset = [origin[0].saturating_sub(rect.x), origin[1].saturating_sub(rect.y)];
        let [keep, factor] = registers.get(reg::ACCUMULATE_FACTORS).map(Factor::saturating_from_num);
        let mut color = masked(registers, target.format);
        let resample = match filter {
            BlitFilter::Copy => Resample::Copy(offset),
            BlitFilter::Nearest | BlitFilter::Linear => {
                let [x, y, step_x, step_y] = registers.get(reg::BLIT_STRETCH);
                let is_linear = filter == BlitFilter::Linear;
                Resample::Stretch { corner: [rect.x, rect.y], start: [x, y], step: [step_x, step_y], is_linear }
            }
            BlitFilter::Halve => {
                if target.width > source.width && store.shape(to.image)?.kind == ImageKind::Ripmap {
                    bail!(
                        "level {} of this ripmap is wider than its source; build it with `ripmap`, not `mipmap`",
                        to.level
                    );
                }
                let has_next_layer = store.shape(from.image)?.kind == ImageKind::Texture3d && source.layers > 1;
                Resample::Halve { target_size: [target.width, target.height], layers: 1 + u32::from(has_next_layer) }
            }
            BlitFilter::Accumulate => {
                if target.format != Format::Accumulation || to.layer > 1 {
                    bail!("blit.target: `accumulate` writes layer 0 or 1 of an image whose format is accumulation");
                }
                color = ColorState { mixing: Mixing::Accumulate(keep), reads: keep != 0, ..ColorState::PLAIN };
                let first_channel = 2 * to.layer as usize;
                let bias = registers.get(reg::ACCUMULATE_BIAS);
                let bias = [0, 1].map(|channel| Factor::saturating_from_num(bias[first_channel + channel]));
                Resample::Accumulate { offset, first_channel, factor, bias }
            }
            BlitFilter::Return => {
                if source.format != Format::Accumulation || source.layers < 2 {
                    bail!("blit.source: `return` reads two layers of an image whose format is accumulation");
                }
                Resample::Return { offset, factor }
            }
        };
        let table = optional_view(store, "blit.table", Slice::of(registers.get(reg::BLIT_TABLE)))?;
        let reads_next_layer = matches!(resample, Resample::Halve { layers: 2, .. } | Resample::Return { .. });
        if source.is(&target)
            || (reads_next_layer && source.includes(&target))
            || table.is_some_and(|table| table.is(&target))
        {
            bail!("a blit cannot read the slice that it writes; copy it through another image");
        }
        Ok((Self { source, rect: rect.intersect(target.rect()), resample, table }, target, color))
    }

    pub fn is_resolve(&self) -> bool {
        matches!(self.resample, Resample::Resolve { .. })
    }

    /// The images that it reads.
    pub fn sources(&self) -> impl Iterator<Item = &View> {
        [&self.source].into_iter().chain(&self.table)
    }
}

/// How a blit writes a target of this format: through `blit.write`, or for depth through `blit.buffers`.
fn masked(registers: &RegisterFile, format: Format) -> ColorState {
    if !format.is_depth() {
        return ColorState::masked(format, registers.get(reg::BLIT_WRITE));
    }
    let buffers = registers.get(reg::BLIT_BUFFERS);
    let depth = if buffers.contains(Buffers::DEPTH) { encode_depth(format, DEPTH_ONE) } else { 0 };
    let stencil = if buffers.contains(Buffers::STENCIL) && format == Format::Depth24Stencil8 { 0xff } else { 0 };
    let is_whole = buffers.contains(Buffers::DEPTH | Buffers::STENCIL);
    ColorState { write_mask: if is_whole { -1 } else { depth | stencil }, ..ColorState::PLAIN }
}

//! The state of the texture units and their combiners.

use smallvec::SmallVec;

use super::color::rgba8;
use super::combiner::Combiner;
use super::mip_level::MipLevel;
use crate::chip::command::{
    Compare, DepthMode, Filter, Filters, ImageKind, MipFilter, RegisterFile, TEXTURE_UNITS, Wrap, registers as reg,
};
use crate::chip::memory::Store;
use crate::chip::memory::texel::{DEPTH_ONE, encode_depth};
use crate::chip::number::{Real, quantize};
use crate::error::Result;

/// Levels of detail have this many fraction bits.
pub const LOD_BITS: u32 = 8;
/// OpenGL's default range of levels of detail reaches this far each way.
const MAX_LOD: Real = Real::const_from_int(1000);
const MAX_ANISOTROPY: u32 = 16;

pub struct Texturing {
    /// Those that are on, in order.
    pub units: Vec<TextureUnit>,
}

pub struct TextureUnit {
    pub index: usize,
    pub sampler: Sampler,
    pub combiner: Combiner,
}

pub struct Sampler {
    /// From the base level to the last that may be used. Of a multisampled surface, the first sample is read.
    pub levels: Vec<MipLevel>,
    pub kind: ImageKind,
    /// Of a ripmap, the levels in a row: one for each width.
    pub widths: usize,
    pub filters: Filters,
    pub wrap: [Wrap; 3],
    /// An rgba8 word, or a stored pixel of a depth format.
    pub border: i32,
    pub lod_bias: i32,
    pub lod_range: [i32; 2],
    pub anisotropy: u32,
    pub shadow: Option<Compare>,
    pub depth_mode: DepthMode,
}

impl Texturing {
    pub fn decode(registers: &RegisterFile, store: &Store) -> Result<Self> {
        let on: SmallVec<[usize; TEXTURE_UNITS]> =
            (0..TEXTURE_UNITS).filter(|&unit| registers.get(reg::TEXTURE_IMAGE.at(unit)).is_some()).collect();
        let unit = |&index: &usize| {
            let sampler = Sampler::decode(registers, store, index)
                .map_err(|error| error.at(format_args!("texture{index}.image")))?;
            Ok(TextureUnit { index, sampler, combiner: Combiner::decode(registers, index, &on) })
        };
        Ok(Self { units: on.iter().map(unit).collect::<Result<_>>()? })
    }
}

impl Sampler {
    fn decode(registers: &RegisterFile, store: &Store, unit: usize) -> Result<Self> {
        let image = registers.get(reg::TEXTURE_IMAGE.at(unit));
        let shape = store.shape(image)?;
        let filters = registers.get(reg::TEXTURE_FILTER.at(unit));
        let [base, last] =
            registers.get(reg::TEXTURE_LEVELS.at(unit)).map(|level| level.min(shape.levels - 1) as usize);
        let lod = |lod: Real| (lod.clamp(-MAX_LOD, MAX_LOD).to_bits() >> (Real::FRAC_NBITS - LOD_BITS)) as i32;
        let [lod_bias, least, most] = registers.get(reg::TEXTURE_LOD.at(unit)).map(lod);
        let mut lod_range = [least, most];
        let mut wanted = base..=if filters.mipmap == MipFilter::Off { base } else { last.max(base) };
        if shape.kind == ImageKind::Ripmap {
            // Its levels are no chain, so the base and the last bound the halvings of each side.
            let [first, last] = [base, last.max(base)].map(|level| (level as i32) << LOD_BITS);
            lod_range = lod_range.map(|lod| lod.clamp(first, last));
            wanted = 0..=shape.levels as usize - 1;
        }
        let border = registers.get(reg::TEXTURE_BORDER.at(unit));
        let is_depth = shape.format.is_depth();
        let is_shadow = is_depth && registers.get(reg::TEXTURE_SHADOW_UNITS).bits() >> unit & 1 == 1;
        let mut wrap = registers.get(reg::TEXTURE_WRAP.at(unit));
        if shape.kind == ImageKind::Texture1d {
            wrap[1] = Wrap::Repeat;
        }
        let levels = store.levels(image)?.skip(*wanted.start()).take(wanted.count());
        Ok(Self {
            levels: levels.map(|view| MipLevel::new(view, wrap, shape.kind == ImageKind::Texture3d)).collect(),
            kind: shape.kind,
            widths: shape.ripmap_sides()[0] as usize,
            filters,
            wrap,
            border: if is_depth { encode_depth(shape.format, quantize(border[0], DEPTH_ONE)) } else { rgba8(border) },
            lod_bias,
            lod_range,
            anisotropy: if shape.kind.is_flat() {
                registers.get(reg::TEXTURE_ANISOTROPY.at(unit)).clamp(1, MAX_ANISOTROPY)
            } else {
                1
            },
            shadow: is_shadow.then(|| registers.get(reg::TEXTURE_COMPARE.at(unit))),
            depth_mode: registers.get(reg::TEXTURE_DEPTH_MODE.at(unit)),
        })
    }

    /// Whether it is an everyday 2D texture, for which the datapath can leave out most of its checks.
    pub fn is_plain(&self) -> bool {
        let format = self.levels[0].view.format;
        self.kind == ImageKind::Texture2d
            && !format.is_compressed()
            && !format.is_depth()
            && self.filters.magnify != Filter::Bicubic
            && self.filters.minify != Filter::Ewa
            && self.anisotropy == 1
            && self.levels.iter().all(|level| level.axes.is_plain())
    }

    /// How many coordinates it uses, without q.
    pub fn coordinates(&self) -> usize {
        if self.shadow.is_some() || matches!(self.kind, ImageKind::Texture3d | ImageKind::Cube) { 3 } else { 2 }
    }
}

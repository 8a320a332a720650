//! A pixel's footprint on a 2D texture, for the filters that follow its shape.

use crate::chip::number::tables;
use crate::chip::state::mip_level::{COORDINATE_BITS, ONE};
use crate::chip::state::texturing::{LOD_BITS, Sampler};

/// Lengths in texels have this many fraction bits.
pub const TEXEL_BITS: u32 = 8;

/// How s, and then t, changes from a pixel to the next in x and in y. No footprint counts as wider than four textures.
#[derive(Clone, Copy)]
pub struct Derivatives([[i32; 2]; 2]);

impl Derivatives {
    /// At the quad's top left pixel, as for mipmaps. The coordinates are the bits of `Real`s. A bias of the level of
    /// detail scales the footprint by 2 to its power.
    pub fn of([s, t, _]: &[[i64; 4]; 3], lod_bias: i32) -> Self {
        let scale = i128::from(tables::exp2(lod_bias.cast_unsigned() << (32 - LOD_BITS)));
        let shift = 31 + 32 - COORDINATE_BITS as i32 - (lod_bias >> LOD_BITS).clamp(-32, 32);
        let most = 4 * i128::from(ONE);
        let step =
            |from: i64, to: i64| ((i128::from(to.wrapping_sub(from)) * scale) >> shift).clamp(-most, most) as i32;
        Self([s, t].map(|lanes| [step(lanes[2], lanes[3]), step(lanes[2], lanes[0])]))
    }

    /// The same in the texels of a level of this width and height.
    pub fn in_texels(self, size: [u32; 2]) -> [[i64; 2]; 2] {
        let scale = |step: i32, side: u32| (i64::from(step) * i64::from(side)) >> (COORDINATE_BITS - TEXEL_BITS);
        [0, 1].map(|axis| self.0[axis].map(|step| scale(step, size[axis])))
    }

    pub fn halved(self) -> Self {
        Self(self.0.map(|axis| axis.map(|step| step / 2)))
    }
}

/// log₂ of the side of a square, as a level of detail. Its area is the product of two lengths in texels.
pub fn lod_of_area(area: i64) -> i32 {
    (tables::log2(area.unsigned_abs().max(1)) >> (33 - LOD_BITS)) as i32 - (TEXEL_BITS << LOD_BITS) as i32
}

impl Sampler {
    pub(super) fn level_size(&self, level: usize) -> [u32; 2] {
        [self.levels[level].view.width, self.levels[level].view.height]
    }

    #[inline(always)]
    pub(super) fn within_range(&self, lod: i32) -> i32 {
        lod.max(self.lod_range[0]).min(self.lod_range[1])
    }
}

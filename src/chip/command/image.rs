//! The formats and shapes of surfaces and textures.

use super::value::choices;
use crate::error::{Result, bail};

/// The longest side of an image, in pixels.
pub const MAX_IMAGE_SIDE: u32 = 8192;
/// The most layers of a 3D image.
pub const MAX_IMAGE_DEPTH: u32 = 2048;

choices! {
    /// Words are little-endian. Rows run from the bottom (t = 0) up, with no padding.
    Format {
        /// The bytes red, green, blue, alpha.
        Rgba8 "rgba8",
        /// The same, but alpha reads as 1.
        Rgbx8 "rgbx8",
        /// Red in the top bits, as in the next two.
        Rgb565 "rgb565",
        Rgba5551 "rgba5551", Rgba4444 "rgba4444",
        /// Reads as (L, L, L, 1). Like the next two, it stores red.
        Luminance8 "luminance8",
        /// The bytes L, A; reads as (L, L, L, A).
        LuminanceAlpha8 "luminance_alpha8",
        /// Reads as (I, I, I, I).
        Intensity8 "intensity8",
        /// Reads as (0, 0, 0, A).
        Alpha8 "alpha8",
        /// S3TC blocks of 4×4 texels, as in the next three.
        Dxt1 "dxt1",
        Dxt1Alpha "dxt1_alpha", Dxt3 "dxt3", Dxt5 "dxt5",
        Depth16 "depth16",
        /// Depth in the top 24 bits, stencil in the low 8.
        Depth24Stencil8 "depth24_stencil8",
        /// Two signed 16-bit fractions: red and green in layer 0 of a 3D image, and blue and alpha in layer 1.
        Accumulation "accumulation",
    }
    ImageKind {
        /// A window's buffer: 2D with one level. `precision.samples` and `precision.color_bits` apply to it.
        Surface "surface",
        /// One row, which ignores t.
        Texture1d "1d",
        Texture2d "2d", Texture3d "3d", Cube "cube",
        /// 2D, with a level for every pair of halvings: with n widths, level i + n·j has the width halved i times and
        /// the height j times. It always has them all, and the routine `ripmap` builds them.
        Ripmap "ripmap",
    }
}

impl ImageKind {
    /// Whether s and t alone find a texel.
    pub fn is_flat(self) -> bool {
        matches!(self, Self::Surface | Self::Texture2d | Self::Ripmap)
    }
}

impl Format {
    /// The side in pixels of the unit of storage: 4 if compressed, else 1.
    pub fn block_side(self) -> u32 {
        if self.is_compressed() { 4 } else { 1 }
    }

    /// The bytes of one unit of storage.
    pub fn block_bytes(self) -> usize {
        use Format::*;
        match self {
            Luminance8 | Intensity8 | Alpha8 => 1,
            Rgb565 | Rgba5551 | Rgba4444 | LuminanceAlpha8 | Depth16 => 2,
            Rgba8 | Rgbx8 | Depth24Stencil8 | Accumulation => 4,
            Dxt1 | Dxt1Alpha => 8,
            Dxt3 | Dxt5 => 16,
        }
    }

    pub fn is_compressed(self) -> bool {
        matches!(self, Format::Dxt1 | Format::Dxt1Alpha | Format::Dxt3 | Format::Dxt5)
    }

    pub fn is_depth(self) -> bool {
        matches!(self, Format::Depth16 | Format::Depth24Stencil8)
    }

    /// The bytes of a box of width × height × layers pixels.
    pub fn bytes(self, [width, height, layers]: [u32; 3]) -> u64 {
        let blocks = |pixels: u32| u64::from(pixels.div_ceil(self.block_side()));
        (blocks(width) * blocks(height)).saturating_mul(u64::from(layers) * self.block_bytes() as u64)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ImageShape {
    pub kind: ImageKind,
    pub format: Format,
    /// The width, height and layers of level 0. A cube has 6 layers.
    pub size: [u32; 3],
    pub levels: u32,
    /// 1, or 2, 4 or 8 for a multisampled surface.
    pub samples: u32,
}

impl ImageShape {
    pub fn surface(format: Format, width: u32, height: u32) -> Self {
        Self { kind: ImageKind::Surface, format, size: [width, height, 1], levels: 1, samples: 1 }
    }

    pub fn level_size(&self, level: u32) -> [u32; 3] {
        let halved = |side: u32, times: u32| side.checked_shr(times).unwrap_or(0).max(1);
        if self.kind == ImageKind::Ripmap {
            let [widths, _] = self.ripmap_sides();
            return [halved(self.size[0], level % widths), halved(self.size[1], level / widths), 1];
        }
        let [width, height, layers] = self.size.map(|side| halved(side, level));
        [width, height, if self.kind == ImageKind::Cube { 6 } else { layers }]
    }

    /// How many widths and how many heights a ripmap's levels have.
    pub fn ripmap_sides(&self) -> [u32; 2] {
        [self.size[0], self.size[1]].map(|side| side.max(1).ilog2() + 1)
    }

    /// The number of levels down to one texel.
    pub fn full_levels(&self) -> u32 {
        if self.kind == ImageKind::Ripmap {
            return self.ripmap_sides().iter().product();
        }
        let layers = if self.kind == ImageKind::Texture3d { self.size[2] } else { 1 };
        self.size[0].max(self.size[1]).max(layers).max(1).ilog2() + 1
    }

    pub fn check(&self) -> Result<()> {
        let [width, height, layers] = self.size;
        if ![width, height].iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side)) {
            bail!("an image's sides must be 1 to {MAX_IMAGE_SIDE} pixels, not {width}x{height}");
        }
        let fits_kind = match self.kind {
            ImageKind::Surface | ImageKind::Texture2d | ImageKind::Ripmap => layers == 1,
            ImageKind::Texture1d => height == 1 && layers == 1,
            ImageKind::Texture3d => (1..=MAX_IMAGE_DEPTH).contains(&layers),
            ImageKind::Cube => width == height && layers == 6,
        };
        if !fits_kind {
            bail!("a {} image cannot be {width}x{height}x{layers}", self.kind.name());
        }
        let is_surface = self.kind == ImageKind::Surface;
        let most_levels = if is_surface { 1 } else { self.full_levels() };
        if self.kind == ImageKind::Ripmap && self.levels != most_levels {
            bail!("a ripmap has all its levels, here {most_levels}, not {}", self.levels);
        }
        if !(1..=most_levels).contains(&self.levels) {
            bail!("this image can have 1 to {most_levels} levels, not {}", self.levels);
        }
        if self.samples != 1 && !(is_surface && [2, 4, 8].contains(&self.samples)) {
            bail!("a surface has 1, 2, 4 or 8 samples and a texture has 1, not {}", self.samples);
        }
        if is_surface && self.format.is_compressed() {
            bail!("a surface cannot have the compressed format {}", self.format.name());
        }
        Ok(())
    }
}

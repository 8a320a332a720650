//! The fragment stage's state after texturing: fog, the alpha test, and the image laid over the window.

use super::fog::Fog;
use crate::chip::command::{Compare, Format, PixelFlags, PixelMode, RegisterFile, registers as reg};
use crate::chip::memory::{Store, View};
use crate::chip::number::{self, Real, mul, quantize};
use crate::chip::stage::job::Targets;
use crate::error::{Result, bail};

pub struct FragmentState {
    pub fog: Fog,
    pub alpha_func: Compare,
    /// From 0 to 255.
    pub alpha_reference: i32,
    /// The samples that alpha is turned into; 0 when that is off.
    pub coverage_samples: u32,
    pub overlay: Option<Overlay>,
}

pub struct Overlay {
    pub mode: PixelMode,
    pub source: View,
    origin: [Real; 2],
    texels_a_pixel: [Real; 2],
}

impl FragmentState {
    pub fn decode(registers: &RegisterFile, store: &Store, targets: &Targets) -> Result<Self> {
        let is_covering =
            registers.get(reg::PIXEL_FLAGS).contains(PixelFlags::ALPHA_TO_COVERAGE) && targets.samples > 1;
        Ok(Self {
            fog: Fog::decode(registers),
            alpha_func: registers.get(reg::ALPHA_FUNC),
            alpha_reference: quantize(registers.get(reg::ALPHA_REFERENCE), 0xff),
            coverage_samples: if is_covering { targets.samples } else { 0 },
            overlay: Overlay::decode(registers, store)?,
        })
    }

    #[inline(always)]
    pub fn pixel_mode(&self) -> PixelMode {
        self.overlay.as_ref().map_or(PixelMode::Off, |overlay| overlay.mode)
    }

    pub fn may_drop_samples(&self) -> bool {
        self.alpha_func != Compare::Always || self.coverage_samples > 0 || self.pixel_mode() == PixelMode::Bitmap
    }
}

impl Overlay {
    fn decode(registers: &RegisterFile, store: &Store) -> Result<Option<Self>> {
        let mode = registers.get(reg::PIXELS_MODE);
        if mode == PixelMode::Off {
            return Ok(None);
        }
        let source = store.view(registers.get(reg::PIXELS_SOURCE)).map_err(|error| error.at("pixels.source"))?;
        if mode == PixelMode::Depth && !source.format.is_depth() {
            bail!("pixels.source: depth cannot come from an image of {}", source.format.name());
        }
        let [x, y, zoom_x, zoom_y] = registers.get(reg::PIXELS_PLACEMENT);
        Ok(Some(Self {
            mode,
            source,
            origin: [x, y],
            texels_a_pixel: [zoom_x, zoom_y].map(|zoom| number::div(Real::ONE, zoom)),
        }))
    }

    /// The texel under a pixel.
    pub fn locate(&self, (x, y): (i32, i32)) -> (i32, i32) {
        let texel = |axis: usize, pixel: i32, size: u32| {
            let offset = (Real::from_num(pixel) + Real::ONE / 2).saturating_sub(self.origin[axis]);
            // The nudge keeps an exact boundary from falling short by the rounding of 1 ÷ zoom.
            let position = mul(offset, self.texels_a_pixel[axis]).saturating_add(Real::ONE >> 16);
            position.to_num::<i32>().clamp(0, size as i32 - 1)
        };
        (texel(0, x, self.source.width), texel(1, y, self.source.height))
    }

    /// What the mode takes from a texel: an rgba8 word, a depth or a stencil value.
    pub fn read(&self, bytes: &[u8], (x, y): (i32, i32)) -> i32 {
        match self.mode {
            PixelMode::Depth => (self.source.depth_stencil(bytes, x, y, 0) as u32 >> 8) as i32,
            PixelMode::Stencil if self.source.format == Format::Depth24Stencil8 => {
                self.source.raw(bytes, x, y, 0) & 0xff
            }
            PixelMode::Stencil => self.source.color(bytes, x, y, 0) & 0xff,
            _ => i32::from_le_bytes(self.source.resolved(bytes, x, y, 0)),
        }
    }
}

//! The fragment stage's state after texturing: fog, the alpha test, and the image laid over the window.

use super::Targets;
use super::fog::Fog;
use crate::chip::command::{Compare, PixelFlags, PixelMode, RegisterFile, registers as reg};
use crate::chip::memory::{Store, View};
use crate::chip::number::{self, Real, quantize};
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
    pub origin: [Real; 2],
    pub texels_a_pixel: [Real; 2],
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
}

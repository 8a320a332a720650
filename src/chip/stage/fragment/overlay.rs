//! The image laid over the window, for bitmaps and pixel rectangles.

use fixed::types::U32F0;

use super::fetch::Reads;
use crate::chip::command::{Format, PixelMode};
use crate::chip::memory::Store;
use crate::chip::number::{Real, mul};
use crate::chip::packet::Quad;
use crate::chip::state::fragment::Overlay;

impl Overlay {
    /// The texel under a pixel.
    fn locate(&self, (x, y): (i32, i32)) -> (i32, i32) {
        let texel = |axis: usize, pixel: i32, size: u32| {
            let offset = (Real::from_num(pixel) + Real::ONE / 2).saturating_sub(self.origin[axis]);
            // The nudge keeps an exact boundary from falling short by the rounding of 1 ÷ zoom.
            let position = mul(offset, self.texels_a_pixel[axis]).saturating_add(Real::ONE >> 16);
            position.to_num::<i32>().clamp(0, size as i32 - 1)
        };
        (texel(0, x, self.source.width), texel(1, y, self.source.height))
    }

    /// What the mode takes from a texel: an rgba8 word, a depth or a stencil value.
    fn read(&self, bytes: &[u8], (x, y): (i32, i32)) -> i32 {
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

/// Applies the image laid over the window. Returns its rgba8 words if they are the primary colour.
pub fn apply_overlay(overlay: &Overlay, store: &Store, quad: &mut Quad, reads: &mut Reads) -> Option<[i32; 4]> {
    let values: [i32; 4] = std::array::from_fn(|lane| {
        let texel = overlay.locate(quad.lane_position(lane));
        reads.touch(&overlay.source, lane, texel, 0);
        overlay.read(store.bytes(overlay.source.slot), texel)
    });
    match overlay.mode {
        PixelMode::Color => return Some(values),
        PixelMode::Bitmap => quad.keep_lanes((0..4).map(|lane| u32::from(values[lane] >> 24 != 0) << lane).sum()),
        _ => quad.replacement = values.map(|value| U32F0::from_bits(value as u32)),
    }
    None
}

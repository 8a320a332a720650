//! The size of a tile of depths under lossless compression.
//!
//! The code is second-order differencing, as ATI's HyperZ patents describe it: a first value, a slope in x and in y,
//! and for every other pixel how far it is from what its neighbours predict. A tile of one plane needs 2 bits a pixel.

use crate::chip::command::{Format, Rect};
use crate::chip::memory::View;

/// The bytes of the pixels `rect` in a line of `line_bytes`: a quarter, a half, or all of it.
pub fn compressed_bytes(view: &View, bytes: &[u8], rect: Rect, line_bytes: u32) -> u32 {
    let has_stencil = view.format == Format::Depth24Stencil8;
    let mut bits = 0;
    for sample in 0..view.samples {
        let raw = |x: i32, y: i32| view.raw(bytes, rect.x + x, rect.y + y, sample);
        let depth = |x: i32, y: i32| if has_stencil { (raw(x, y) as u32 >> 8) as i32 } else { raw(x, y) };
        let mut worst = 0;
        let mut stencil_varies = false;
        for y in 0..rect.height as i32 {
            for x in 0..rect.width as i32 {
                let predicted = match (x, y) {
                    (2.., _) => 2 * depth(x - 1, y) - depth(x - 2, y),
                    (1, 1..) => depth(0, y) + depth(1, y - 1) - depth(0, y - 1),
                    (0, 2..) => 2 * depth(0, y - 1) - depth(0, y - 2),
                    _ => depth(x, y),
                };
                worst = worst.max(depth(x, y).abs_diff(predicted));
                stencil_varies |= has_stencil && (raw(x, y) ^ raw(0, 0)) & 0xff != 0;
            }
        }
        let residual_bits = (2 * worst).checked_ilog2().map_or(0, |top| top + 1);
        let pixel_bits = residual_bits + if stencil_varies { 8 } else { 0 };
        // The first value and the two slopes are whole words.
        let header_bits = 3 * 8 * view.format.block_bytes() as u32;
        bits += header_bits + pixel_bits * rect.area() as u32;
    }
    [line_bytes / 4, line_bytes / 2].into_iter().find(|&size| 8 * size >= bits).unwrap_or(line_bytes)
}

/// The bytes that each line of one image takes in memory. 0 is a cleared line.
pub struct LineSizes {
    pub base: super::Address,
    /// The count of writes that have gone past the depth units.
    pub epoch: u64,
    pub bytes: Vec<u16>,
}

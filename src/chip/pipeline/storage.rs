//! The bits of storage on the chip: the cost against which experiments weigh cycles.

use super::Pipeline;
use crate::chip::config::{Chip, RasterMode};
use crate::chip::signal::BLOCK;

/// Hierarchical Z and the lines' sizes are counted for a window of this many pixels.
const WINDOW_PIXELS: u64 = 640 * 480;

impl Pipeline {
    /// The bits of each kind of storage. `queues` is what stages hold inside: latency FIFOs and pipeline registers.
    pub fn storage_bits(&self, chip: &Chip) -> Vec<(&'static str, u64)> {
        let (mut fifos, mut queues) = (0, 0);
        for stage in self.statuses() {
            fifos += u64::from(stage.entry_bits) * u64::from(stage.fifo.map_or(0, |gauge| gauge.depth));
            queues += u64::from(stage.entry_bits) * stage.capacity;
        }
        let caches = [chip.vertex_cache(), chip.texture_cache(), chip.depth_cache(), chip.color_cache()];
        let samples = u64::from(chip.precision.samples.0);
        let tile_buffers =
            if chip.raster.mode == RasterMode::Tiled { 1 + u64::from(chip.binner.double_buffer) } else { 0 };
        let tile_bits =
            u64::from(chip.raster.tile.width * chip.raster.tile.height * (chip.precision.color_bits.0 + 32)) * samples;
        let depth_lines = WINDOW_PIXELS * 4 * samples / u64::from(chip.depth_cache.line.0);
        vec![
            ("fifos", fifos),
            ("queues", queues),
            ("caches", caches.iter().map(|cache| 8 * u64::from(cache.size)).sum()),
            ("tile_buffer", tile_buffers * tile_bits),
            ("hierarchical_z", u64::from(chip.depth.hierarchical) * 24 * WINDOW_PIXELS / u64::from(BLOCK * BLOCK)),
            ("depth_line_sizes", u64::from(chip.depth.compression || chip.depth.fast_clear) * 2 * depth_lines),
        ]
    }
}

//! The bits of storage on the chip: the cost against which experiments weigh cycles.

use super::Gpu;
use super::pipeline::StageId;
use crate::chip::config::RasterMode;
use crate::chip::stage::depth::BLOCK;

/// Hierarchical Z and the lines' sizes are counted for a window of this many pixels.
const WINDOW_PIXELS: u64 = 640 * 480;

/// The width of an entry of the FIFO before a stage, as hardware with two texture units would build it.
pub(super) fn entry_bits(fed: StageId) -> u32 {
    /// Position, two colours, fog and two sets of coordinates.
    const VERTEX: u32 = 4 * 32 + 2 * 32 + 16 + 2 * 3 * 32;
    /// Place, mask, and the number of its primitive.
    const QUAD: u32 = 2 * 12 + 4 + 8;
    const DEPTHS: u32 = 4 * 24;
    const COLORS: u32 = 4 * 32;
    match fed {
        StageId::Host | StageId::Command | StageId::Scanout => 128,
        StageId::Vertex => 80,
        StageId::Clip | StageId::Setup => 3 * VERTEX,
        // Three edges, and a plane for each of a vertex's values.
        StageId::Binner | StageId::Raster => 3 * 96 + 3 * (VERTEX - 64),
        StageId::EarlyZ | StageId::Fragment => QUAD + DEPTHS,
        StageId::LateZ => QUAD + DEPTHS + COLORS,
        StageId::Framebuffer => QUAD + COLORS,
    }
}

impl Gpu {
    /// The bits of each kind of storage. `queues` is what stages hold inside: latency FIFOs and pipeline registers.
    pub fn storage_bits(&self) -> Vec<(&'static str, u64)> {
        let chip = &self.chip;
        let (mut fifos, mut queues) = (0, 0);
        for (id, stage, gauge) in self.pipeline.fed_stages() {
            fifos += u64::from(entry_bits(id)) * u64::from(gauge.depth);
            queues += u64::from(entry_bits(id)) * stage.capacity();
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

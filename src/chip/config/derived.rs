//! What follows from several keys together.

use super::{Chip, Decimal, Layout, RasterMode, RasterOrder, Rate, Replacement, Walker};

/// The bytes of a block of a tile's list.
const LIST_BLOCK_BYTES: u32 = 32;
const LIST_CACHE_WAYS: u32 = 4;
/// Unless `texture_cache.ports` says otherwise, there is a port for this many texels a cycle.
const TEXELS_A_PORT: u32 = 8;

/// The keys of one cache.
#[derive(Debug, Clone, Copy)]
pub struct CacheShape {
    pub name: &'static str,
    pub size: u32,
    pub line: u32,
    pub ways: u32,
    pub misses: u32,
    pub ports: u32,
    pub replacement: Replacement,
    pub fill_cycles: Decimal,
    pub is_written: bool,
    /// If not, only the line that was used last can hit.
    pub reuses_lines: bool,
}

macro_rules! shape {
    ($chip:ident.$cache:ident, $usual_ports:expr) => {{
        let keys = &$chip.$cache;
        CacheShape {
            name: stringify!($cache),
            size: keys.size.0,
            line: keys.line.0,
            ways: keys.ways.0,
            misses: keys.misses,
            ports: if keys.ports == 0 { $usual_ports } else { keys.ports },
            replacement: keys.replacement,
            fill_cycles: keys.fill_cycles,
            is_written: false,
            reuses_lines: true,
        }
    }};
}

fn rounded_up(rate: Rate) -> u32 {
    rate.0.millionths.div_ceil(Decimal::ONE) as u32
}

impl Chip {
    pub(crate) fn is_tiled(&self) -> bool {
        self.raster.mode == RasterMode::Tiled
    }

    pub(crate) fn is_deferred(&self) -> bool {
        self.is_tiled() && self.binner.deferred
    }

    pub(crate) fn has_host_geometry(&self) -> bool {
        self.host.primitive_bytes > 0
    }

    /// Whether the rasterizer goes along rows of pixels, so that every pixel stage charges by the pixel.
    pub(crate) fn walks_rows(&self) -> bool {
        self.raster.order == RasterOrder::Scanline || self.raster.walker == Walker::Serpentine
    }

    /// Whether the rasterizer ever waits for an empty pipe.
    pub(crate) fn drains(&self) -> bool {
        self.raster.drain || !self.setup.overlap
    }

    pub(crate) fn is_lockstep(&self) -> bool {
        self.framebuffer.lockstep && !self.is_tiled()
    }

    /// In lockstep, depth is not known before the last stage, so no quad can be dropped for it.
    pub(crate) fn tests_early(&self) -> bool {
        self.depth.early && !self.is_lockstep()
    }

    pub(crate) fn keeps_masked(&self) -> bool {
        self.raster.keep_masked || self.is_lockstep()
    }

    pub(crate) fn has_depth_cache(&self) -> bool {
        !self.is_tiled() && !self.is_lockstep()
    }

    /// Whether no rectangle of this size, on its own grid, is shared between pipes.
    pub(crate) fn has_one_owner(&self, [width, height]: [u32; 2]) -> bool {
        let tile = self.raster.tile;
        self.is_tiled()
            || self.pixel.pipes == 1
            || (tile.width.is_multiple_of(width) && tile.height.is_multiple_of(height))
    }

    /// Whether hierarchical Z is in use, given the side of its blocks.
    pub(crate) fn has_hierarchical_z(&self, block: u32) -> bool {
        self.depth.hierarchical && !self.keeps_masked() && self.has_one_owner([block; 2])
    }

    /// Whether a table tells which lines of a depth buffer are cleared or compressed.
    pub(crate) fn has_line_sizes(&self) -> bool {
        (self.depth.compression || self.depth.fast_clear) && self.has_depth_cache()
    }

    /// Whether cycles may depend on depths that no pixel depends on, such as those that a clear replaces.
    pub(crate) fn is_timed_by_stored_depth(&self) -> bool {
        self.depth.hierarchical || self.depth.compression || self.depth.fast_clear
    }

    /// False for the keys of a part that this chip does not have.
    pub(crate) fn uses(&self, key: &str) -> bool {
        self.lacks(key).is_none()
    }

    /// The part that a key belongs to, if this chip does not have it.
    pub(crate) fn lacks(&self, key: &str) -> Option<&'static str> {
        let (is_present, part) = match key.split_once('.').unwrap_or_default() {
            ("fifo", "tag_buffer") | ("binner", "tags" | "tag_rate") => {
                (self.is_deferred(), "tag buffer, which needs `raster.mode=tiled` and `binner.deferred=true`")
            }
            ("fifo", "binner") | ("binner", _) => (self.is_tiled(), "binner, which needs `raster.mode=tiled`"),
            ("shared_cache", _) => (self.shared_cache().is_some(), "shared cache; see `texture.shared_cache`"),
            ("depth_cache" | "color_cache", "line") => return None,
            // Lines of depth are then filled through the colour cache.
            ("depth_cache", "fill_cycles") if self.is_lockstep() => return None,
            ("depth_cache", _) => (self.has_depth_cache(), "depth cache, in tiled mode or in lockstep"),
            ("color_cache", _) => (!self.is_tiled(), "colour cache, in tiled mode"),
            ("vertex_cache", _) => {
                (!self.memory.direct_vertices && !self.has_host_geometry(), "vertex cache, since it reads no vertices")
            }
            ("scanout", "burst" | "queue") => (self.scanout.hz > 0, "scan-out, with `scanout.hz=0`"),
            ("texture", "memory_bytes" | "page") => {
                (self.texture.memories > 0, "texture memory, with `texture.memories=0`")
            }
            _ => return None,
        };
        (!is_present).then_some(part)
    }

    /// In each pipe.
    pub(crate) fn tile_buffers(&self) -> u32 {
        u32::from(self.is_tiled()) * (1 + u32::from(self.binner.double_buffer))
    }

    pub(crate) fn stencil_rate(&self) -> Rate {
        if self.stencil.rate.millionths == 0 { self.depth.rate } else { Rate(self.stencil.rate.max(Rate::LEAST)) }
    }

    /// The bytes of one burst of one channel.
    pub(crate) fn burst_bytes(&self) -> u32 {
        self.memory.bus_bits.0 / 8 / self.memory.channels.0 * self.memory.burst.0
    }

    pub(crate) fn vertex_cache(&self) -> CacheShape {
        shape!(self.vertex_cache, 2 * rounded_up(self.vertex.index_rate))
    }

    pub(crate) fn texture_cache(&self) -> CacheShape {
        shape!(self.texture_cache, rounded_up(self.texture.rate).div_ceil(TEXELS_A_PORT))
    }

    pub(crate) fn depth_cache(&self) -> CacheShape {
        self.written(shape!(self.depth_cache, self.surface_ports(self.depth.rate)))
    }

    pub(crate) fn color_cache(&self) -> CacheShape {
        let surfaces = 1 + u32::from(self.is_lockstep());
        self.written(shape!(self.color_cache, surfaces * self.surface_ports(self.framebuffer.rate)))
    }

    fn written(&self, shape: CacheShape) -> CacheShape {
        CacheShape { is_written: true, reuses_lines: self.framebuffer.cached || self.is_lockstep(), ..shape }
    }

    /// In a linear layout, a quad lies in two lines.
    fn surface_ports(&self, rate: Rate) -> u32 {
        rounded_up(rate) * (1 + u32::from(self.framebuffer.layout == Layout::Linear && !self.walks_rows()))
    }

    /// `None` if it is off or of no use: texture memories are filled past it, and perfect memory needs no cache.
    pub(crate) fn shared_cache(&self) -> Option<CacheShape> {
        let keys = &self.shared_cache;
        (self.texture.shared_cache && self.texture.memories == 0 && !self.memory.perfect).then(|| CacheShape {
            name: "shared_cache",
            size: keys.size.0,
            ways: keys.ways.0,
            misses: keys.misses,
            ports: keys.ports,
            replacement: keys.replacement,
            ..self.texture_cache()
        })
    }

    /// The ends of the lists that the binner is adding to.
    pub(crate) fn list_cache(&self) -> CacheShape {
        let blocks = self.binner.list_blocks.0;
        CacheShape {
            name: "list_cache",
            size: blocks * LIST_BLOCK_BYTES,
            line: LIST_BLOCK_BYTES,
            ways: blocks.min(LIST_CACHE_WAYS),
            misses: self.binner.queue,
            ports: rounded_up(self.binner.rate),
            replacement: Replacement::Lru,
            fill_cycles: Decimal { millionths: 0 },
            is_written: true,
            reuses_lines: true,
        }
    }
}

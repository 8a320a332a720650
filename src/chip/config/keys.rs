//! Every key of a chip description, declared once with its default and its range.
//!
//! Times are cycles of the chip's clock unless a key says otherwise. Only `precision.` keys change pixels.

use super::setting::{Decimal, PowerOfTwo, Rate, TileSize, keys};
use crate::chip::command::choices;

choices! {
    RasterMode { Immediate "immediate", Tiled "tiled" }
    RasterOrder { Scanline "scanline", Rows "rows", Morton "morton" }
    Walker { Edges "edges", Hierarchical "hierarchical", Box "box", Serpentine "serpentine" }
    Pattern { Columns "columns", Diagonal "diagonal", VanDerCorput "van_der_corput" }
    Replacement { Lru "lru", Fifo "fifo", Random "random", PseudoLru "pseudo_lru" }
    Overlap { Box "box", Exact "exact" }
    Layout { Linear "linear", Tiled "tiled" }
    Scheduler { InOrder "in_order", RowHitFirst "row_hit_first" }
    Priority { Equal "equal", Scanout "scanout", Reads "reads" }
}

keys! {
    clock: Clock {
        /// The chip's clock, in MHz.
        mhz: Decimal = "120", 1..=10_000;
    }
    host: Host {
        /// Bytes a cycle that the host bus carries.
        rate: Rate = "8.9", 0..=65_536;
        /// Bytes in one packet on the bus, and so in an entry of the command FIFO.
        burst: PowerOfTwo = "128", 4..=4096;
        /// If not 0, the chip does no geometry: the host transforms, sets up and bins each primitive, and sends this
        /// many bytes over the bus for each tile that it touches.
        primitive_bytes: u32 = "0", 0..=1024;
    }
    command: Command {
        /// Bytes a cycle of register writes and data.
        rate: Rate = "16", 0..=65_536;
        /// Cycles from launching a draw to the vertex stage's FIFO.
        latency: u32 = "2", 0..=4096;
        /// State contexts: copies of the registers that travel with the draws in flight. A draw with new state waits
        /// until one is free.
        contexts: u32 = "8", 1..=1024;
    }
    vertex: Vertex {
        /// Vertices a cycle that are transformed, without lights or generated coordinates.
        rate: Rate = "0.2", 0..=16;
        /// Indices a cycle that are looked up and assembled into primitives. A reused vertex costs only this.
        index_rate: Rate = "1", 0..=16;
        /// Further cycles a vertex for each light; twice that with two-sided lighting.
        light_cycles: Decimal = "4", 0..=4096;
        /// Further cycles for each set of texture coordinates that is generated or transformed, and for displacement.
        texgen_cycles: Decimal = "2", 0..=4096;
        /// Entries of the post-transform cache, which keeps the latest transformed vertices, first in, first out; 0 for
        /// none.
        reuse: u32 = "16", 0..=1024;
        /// Vertices that may wait for memory.
        queue: u32 = "16", 1..=4096;
        /// Cycles through the stage.
        latency: u32 = "24", 0..=4096;
    }
    clip: Clip {
        /// Primitives a cycle, when no plane cuts them: they pass whole, or are dropped whole.
        rate: Rate = "1", 0..=16;
        /// Further cycles for each plane that cuts a primitive.
        plane_cycles: Decimal = "12", 0..=4096;
        /// Cycles through the stage.
        latency: u32 = "4", 0..=4096;
    }
    setup: Setup {
        /// Primitives a cycle that are set up.
        rate: Rate = "0.2", 0..=16;
        /// Primitives a cycle that are culled. Culling is never slower than `setup.rate`.
        cull_rate: Rate = "0.5", 0..=16;
        /// Further cycles for a primitive with anything to interpolate besides depth, such as colours or texture
        /// coordinates.
        gradient_cycles: Decimal = "1", 0..=4096;
        /// Entries in each pipe's table of set-up primitives. A primitive keeps its entry while its quads need its
        /// planes, and the rasterizer stalls when the table is full.
        primitives: u32 = "32", 1..=4096;
        /// Whether a primitive is set up while others are drawn. If not, its setup starts when the one before is
        /// rasterized, and it is rasterized when that one's last quad has left the pipe.
        overlap: bool = "true";
        /// Cycles through the stage.
        latency: u32 = "16", 0..=4096;
    }
    binner: Binner {
        /// In tiled mode: tiles a cycle that a primitive is tested against and listed in, and list entries a cycle that
        /// are read back.
        rate: Rate = "1", 0..=16;
        /// Which tiles list a primitive: `box` takes all that its bounding box touches, and `exact` only those that its
        /// edges do not rule out.
        overlap: Overlap = "exact";
        /// Bytes of the parameter buffer, the memory that holds the binned primitives and the tiles' lists. When it is
        /// full, the chip draws what it has so far (a partial render) and starts again.
        parameter_bytes: u32 = "4194304", 256..=67_108_864;
        /// Whether the parameter buffer holds the plane equations that setup made. If not, it holds vertices, which are
        /// fewer bytes, and a primitive is set up again in each of its tiles.
        store_planes: bool = "false";
        /// Blocks in the binner's write cache. A tile's list grows in blocks of 32 bytes, and its last block gathers
        /// entries here before it goes to memory.
        list_blocks: PowerOfTwo = "128", 1..=65_536;
        /// Blocks of the tiles' lists that may be read before they are needed. Each block holds the address of the
        /// next, so only the first blocks of lists can be read several at a time.
        read_ahead: u32 = "4", 1..=1024;
        /// Whether a second tile buffer lets a tile be written out while the next is drawn.
        double_buffer: bool = "true";
        /// Whether depth and stencil are written to memory at the end of a frame, and so are colour samples that were
        /// resolved on chip. A partial render always writes them.
        store_depth: bool = "false";
        /// Whether every tile's colour is loaded and stored, even if it is cleared or has nothing to draw.
        always_load: bool = "false";
        /// Bytes a cycle into or out of a tile buffer.
        tile_rate: Rate = "64", 0..=65_536;
        /// Reads that may be under way while a tile's colour is loaded, and as many for its depth.
        tile_reads: u32 = "8", 1..=1024;
        /// Cycles to start each tile.
        tile_cycles: Decimal = "0", 0..=4096;
        /// In tiled mode: whether all of a tile's depth tests run first, so that only what stays visible is shaded
        /// (tile-based deferred rendering). Samples are then resolved on chip.
        deferred: bool = "false";
        /// Tags of deferred mode, where each sample of a tile keeps the tag of the primitive that is visible there.
        /// Each primitive and each state takes one. When they run out, what is visible so far is shaded at once.
        tags: u32 = "256", 1..=65_536;
        /// Quads a cycle that deferred mode searches for tags, when it comes to shade a tile.
        tag_rate: Rate = "16", 0..=4096;
        /// List entries that may wait for memory.
        queue: u32 = "32", 1..=4096;
        /// Cycles through the stage.
        latency: u32 = "4", 0..=4096;
    }
    pixel: Pixel {
        /// Pixel pipes side by side, each with its own FIFOs, stages and caches.
        pipes: u32 = "1", 1..=16;
        /// Which pipe draws which tile of `raster.tile`, in immediate mode. Along a row of tiles the pipes take turns.
        /// With `columns` every row starts with pipe 0, with `diagonal` row n starts with pipe n, and with
        /// `van_der_corput` the starts are in bit-reversed order, such as 0, 2, 1, 3.
        pattern: Pattern = "diagonal";
    }
    raster: Raster {
        /// `immediate` draws each primitive as it comes; `tiled` bins the frame, then draws each tile on chip.
        mode: RasterMode = "immediate";
        /// Pixels in a tile, such as `16` or `32x16`. In immediate mode the rasterizer finishes a primitive in one tile
        /// before it moves to the next. In tiled mode this is the size of a bin, and of the tile buffers.
        tile: TileSize = "16", 2..=8192;
        /// `scanline` goes along whole rows of pixels. The others go tile by tile, and through a tile quad by quad:
        /// `rows` row by row, and `morton` along a Z-shaped curve.
        order: RasterOrder = "rows";
        /// How covered pixels are found. `edges` visits only the tiles and quads that the primitive touches.
        /// `hierarchical` finds the same quads by splitting each tile into quarters. `box` visits every quad of the
        /// bounding box. `serpentine` goes a pixel at a time, back and forth along the rows.
        walker: Walker = "edges";
        /// Quads (2×2 pixels) a cycle that are visited. With `scanline` order or the `serpentine` walker, every pixel
        /// stage works on single pixels instead, at four times its rate in quads.
        rate: Rate = "1", 0..=16;
        /// Cycles for a step that yields no quad: testing a tile or a part of one, passing an empty row, or dropping a
        /// block by hierarchical Z.
        skip_cycles: Decimal = "1", 0..=4096;
        /// Cycles to start each row, with `scanline` order or the `serpentine` walker.
        row_cycles: Decimal = "0", 0..=4096;
        /// Whether a draw that changes pixel or texture state waits until all earlier quads have left the pipe.
        drain: bool = "false";
        /// Cycles to change pixel or texture state.
        state_cycles: Decimal = "0", 0..=4096;
        /// Whether a quad whose pixels have all failed a test still goes through the later stages and makes their
        /// reads, as on old chips. If not, it is dropped at once.
        keep_masked: bool = "false";
        /// Cycles through the stage.
        latency: u32 = "4", 0..=4096;
    }
    depth: Depth {
        /// Quads a cycle through the early and the late depth and stencil unit.
        rate: Rate = "1", 0..=16;
        /// Whether the depth and stencil tests run before shading (early Z), for the draws whose picture that cannot
        /// change.
        early: bool = "true";
        /// Whether the chip keeps the farthest depth of each 8×8 block (hierarchical Z), so that the rasterizer can
        /// drop a block in which a primitive lies behind that. It drops nothing while a clear of depth is in flight, or
        /// a draw that could store a farther depth than it found, as with `greater`.
        hierarchical: bool = "false";
        /// Whether a clear only marks each line of the depth buffer as cleared, in a table on chip, so that the line is
        /// neither written nor read back. Not in tiled mode or lockstep.
        fast_clear: bool = "false";
        /// Whether lines of the depth buffer move to and from memory compressed without loss, to a half or a quarter.
        /// Not in tiled mode or lockstep.
        compression: bool = "false";
        /// Whether a test can use a depth that was written in the cycle before. If not, it waits up to `depth.latency`
        /// cycles for an earlier write to the same pixel.
        forwarding: bool = "false";
        /// Quads that may wait for memory.
        queue: u32 = "32", 1..=4096;
        /// Cycles through each unit.
        latency: u32 = "2", 0..=4096;
    }
    stencil: Stencil {
        /// Quads a cycle that take the stencil test, at least 0.001; 0 for as many as `depth.rate`.
        rate: Decimal = "0", 0..=16;
    }
    fragment: Fragment {
        /// Quads a cycle, if one pass through the combiners is enough. A quad that needs two passes takes twice as
        /// long.
        rate: Rate = "1", 0..=16;
        /// Textures that are combined in one pass. With 2, a draw with three textures needs two passes.
        combiners: u32 = "2", 1..=8;
        /// Further passes for each light of per-pixel lighting, and as many for bump mapping.
        light_passes: u32 = "1", 0..=64;
        /// Cycles through the stage.
        latency: u32 = "12", 0..=4096;
    }
    texture: Texture {
        /// Texels a cycle that the filters read. A bilinear quad reads 16, a trilinear one 32.
        rate: Rate = "32", 0..=4096;
        /// The latency FIFO: quads whose addresses have gone out and that wait for their texels.
        queue: u32 = "64", 1..=4096;
        /// How texels lie in memory: in rows, or in tiles of one cache line.
        layout: Layout = "tiled";
        /// Whether the pipes' texture caches miss into the one `shared_cache`. There is none with `memory.perfect` or `texture.memories`.
        shared_cache: bool = "false";
        /// How many texture units, from unit 0 on, have a memory on chip for one whole texture, which is copied in when
        /// a draw needs it. A draw with a texture that has no memory, or does not fit, uses the cache.
        memories: u32 = "0", 0..=8;
        /// Bytes in each of those memories.
        memory_bytes: u32 = "4096", 16..=16_777_216;
        /// Bytes in a page. A texture is copied in whole pages.
        page: PowerOfTwo = "256", 8..=4096;
    }
    framebuffer: Framebuffer {
        /// Quads a cycle that are blended and written.
        rate: Rate = "1", 0..=16;
        /// Quads a cycle of a clear, in every pixel stage.
        clear_rate: Rate = "2", 0..=64;
        /// Whether a clear takes the time of the whole target, however small its scissor.
        whole_clears: bool = "false";
        /// Whether blending can use a colour that was written in the cycle before. If not, it waits up to
        /// `framebuffer.latency` cycles for an earlier write to the same pixel.
        forwarding: bool = "false";
        /// Whether colour is read even when nothing blends.
        always_read: bool = "false";
        /// Whether any line in the depth and colour caches can hit. If not, only the line used last can, so those
        /// caches merely gather neighbouring pixels into one request.
        cached: bool = "true";
        /// Whether this stage moves depth as well as colour, as the Nintendo 64 does; not in tiled mode. It works a
        /// span, one cache line of pixels, at a time: it writes back an earlier span's colour and depth, then reads the
        /// next span's. There is then no early Z and no depth cache.
        lockstep: bool = "false";
        /// How surfaces lie in memory: in rows, or in tiles of one cache line.
        layout: Layout = "tiled";
        /// Quads that may wait for memory.
        queue: u32 = "32", 1..=4096;
        /// Cycles through the stage.
        latency: u32 = "4", 0..=4096;
    }
    scanout: Scanout {
        /// Pictures a second that are read for the display; 0 switches scan-out off.
        hz: u32 = "60", 0..=240;
        /// Bytes in one read.
        burst: PowerOfTwo = "256", 16..=4096;
        /// Reads that may be under way.
        queue: u32 = "4", 1..=64;
    }
    vertex_cache: VertexCache {
        /// Bytes of vertices and indices that it holds.
        size: PowerOfTwo = "2048", 8..=16_777_216;
        /// Bytes in a line.
        line: PowerOfTwo = "64", 8..=1024;
        /// Lines in a set.
        ways: PowerOfTwo = "4", 1..=64;
        /// Misses that may wait for memory at once (MSHRs).
        misses: u32 = "8", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for twice `vertex.index_rate`.
        ports: u32 = "0", 0..=1024;
        /// Which line of a full set is replaced.
        replacement: Replacement = "lru";
        /// Cycles that the stage stalls for each line that is filled, as when the cache's RAM has only one port.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    texture_cache: TextureCache {
        /// Bytes of texels that it holds.
        size: PowerOfTwo = "8192", 8..=16_777_216;
        /// Bytes in a line.
        line: PowerOfTwo = "64", 8..=1024;
        /// Lines in a set.
        ways: PowerOfTwo = "4", 1..=64;
        /// Misses that may wait for memory at once (MSHRs).
        misses: u32 = "16", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for `texture.rate` ÷ 8, rounded up.
        ports: u32 = "0", 0..=1024;
        /// Which line of a full set is replaced.
        replacement: Replacement = "lru";
        /// Cycles that the stage stalls for each line that is filled, as when the cache's RAM has only one port.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    depth_cache: DepthCache {
        /// Bytes of depth and stencil that it holds.
        size: PowerOfTwo = "4096", 8..=16_777_216;
        /// Bytes in a line, which is also the unit of fast clears and compression.
        line: PowerOfTwo = "256", 8..=1024;
        /// Lines in a set.
        ways: PowerOfTwo = "4", 1..=64;
        /// Misses that may wait for memory at once (MSHRs).
        misses: u32 = "8", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for what `depth.rate` needs.
        ports: u32 = "0", 0..=1024;
        /// Which line of a full set is replaced.
        replacement: Replacement = "lru";
        /// Cycles that the stage stalls for each line that is filled, as when the cache's RAM has only one port.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    color_cache: ColorCache {
        /// Bytes of colour that it holds.
        size: PowerOfTwo = "4096", 8..=16_777_216;
        /// Bytes in a line.
        line: PowerOfTwo = "256", 8..=1024;
        /// Lines in a set.
        ways: PowerOfTwo = "4", 1..=64;
        /// Misses that may wait for memory at once (MSHRs).
        misses: u32 = "8", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for what `framebuffer.rate` needs.
        ports: u32 = "0", 0..=1024;
        /// Which line of a full set is replaced.
        replacement: Replacement = "lru";
        /// Cycles that the stage stalls for each line that is filled, as when the cache's RAM has only one port.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    shared_cache: SharedCache {
        /// Bytes of texels that it holds, in lines of `texture_cache.line`.
        size: PowerOfTwo = "65536", 8..=16_777_216;
        /// Lines in a set.
        ways: PowerOfTwo = "8", 1..=64;
        /// Misses that may wait for memory at once (MSHRs).
        misses: u32 = "32", 1..=1024;
        /// Lines that can be looked up in a cycle.
        ports: u32 = "2", 1..=16;
        /// Cycles that a line takes from this cache to a pipe's own.
        latency: u32 = "8", 1..=4096;
        /// Which line of a full set is replaced.
        replacement: Replacement = "lru";
    }
    memory: Memory {
        /// Whether memory answers at once, with no limit on bandwidth. Traffic is still counted.
        perfect: bool = "false";
        /// MiB of buffers and images that may exist at once. This is a limit, and changes no timing.
        capacity: u32 = "1024", 1..=2048;
        /// Cycles from a read's data leaving the DRAM to its use.
        latency: u32 = "20", 0..=100_000;
        /// Transfers a microsecond on the data bus: the DRAM's clock, or twice that for double data rate. The time of
        /// one transfer is the unit of the DRAM's timings below.
        mhz: Decimal = "300", 1..=100_000;
        /// Bits across the data bus of all channels together.
        bus_bits: PowerOfTwo = "128", 8..=4096;
        /// Independent channels that share the bus's bits.
        channels: PowerOfTwo = "1", 1..=32;
        /// Bytes that go to one channel before the next takes over.
        channel_interleave: PowerOfTwo = "256", 16..=1_048_576;
        /// Banks in a channel, each with one open row.
        banks: PowerOfTwo = "4", 1..=64;
        /// Bytes in a row.
        row_bytes: PowerOfTwo = "4096", 64..=1_048_576;
        /// Bytes of a channel that go to one bank before the next takes over; at least a row.
        bank_interleave: PowerOfTwo = "4096", 64..=1_073_741_824;
        /// Whether each DRAM row holds a rectangle of a surface, and the rectangles beside it lie in other banks. If
        /// not, a row holds the next tiles from left to right.
        screen_pages: bool = "false";
        /// KiB of padding between each buffer or image and the next. That changes which of them share a bank, so sweep
        /// it to see how much of a result is luck.
        stagger: u32 = "0", 0..=65_536;
        /// Transfers in a burst. A request takes whole bursts.
        burst: PowerOfTwo = "2", 1..=64;
        /// Transfer times to open a row (tRCD).
        activate: u32 = "6", 0..=4096;
        /// Transfer times to close a row (tRP).
        precharge: u32 = "6", 0..=4096;
        /// Further transfer times to close a row that was written (tWR).
        write_recovery: u32 = "2", 0..=4096;
        /// Whether a bank may change its row while another bank uses the bus.
        bank_overlap: bool = "true";
        /// Transfer times that the bus rests between a read and a write.
        read_to_write: u32 = "2", 0..=4096;
        /// Transfer times that the bus rests between a write and a read.
        write_to_read: u32 = "4", 0..=4096;
        /// Transfer times that each read holds the bus besides its data.
        read_overhead: u32 = "0", 0..=4096;
        /// Transfer times that each write holds the bus besides its data.
        write_overhead: u32 = "0", 0..=4096;
        /// Nanoseconds from one refresh to the next (tREFI); 0 for none.
        refresh_interval: u32 = "15625", 0..=1_000_000;
        /// Nanoseconds for which a refresh holds a channel (tRFC). It closes every row.
        refresh_time: u32 = "70", 0..=1000;
        /// Cycles that a client, such as a cache, must leave between two of its reads, and between two of its writes.
        request_cycles: u32 = "0", 0..=4096;
        /// Requests that a channel holds and chooses among.
        queue: u32 = "8", 1..=64;
        /// Requests that each client may have waiting for a channel.
        client_queue: u32 = "4", 2..=256;
        /// Which request a channel serves next: `in_order` takes the oldest, and `row_hit_first` prefers one whose row
        /// is open (FR-FCFS).
        scheduler: Scheduler = "row_hit_first";
        /// Which requests go before all others: none with `equal`, the display's with `scanout`, and with `reads` the
        /// display's and then all other reads.
        priority: Priority = "scanout";
        /// Whether textures have a second memory of the same kind to themselves.
        separate_textures: bool = "false";
        /// Whether vertices and indices bypass memory. This is an idealisation: a buffer crosses the host bus once,
        /// when it is written, and then costs no storage, and no time to read.
        direct_vertices: bool = "false";
    }
    fifo: Fifos {
        /// Packets between the host bus and the command processor.
        command: u32 = "64", 1..=65_536;
        /// Draws before the vertex stage.
        vertex: u32 = "4", 1..=65_536;
        /// Primitives before the clipper.
        clip: u32 = "8", 1..=65_536;
        /// Primitives before setup.
        setup: u32 = "8", 1..=65_536;
        /// Primitives before the binner, in tiled mode.
        binner: u32 = "8", 1..=65_536;
        /// Primitives before each rasterizer.
        raster: u32 = "16", 1..=65_536;
        /// Quads before the early depth and stencil unit.
        early_z: u32 = "16", 1..=65_536;
        /// Quads before the tag buffer, in deferred mode.
        tag_buffer: u32 = "16", 1..=65_536;
        /// Quads before the fragment stage.
        fragment: u32 = "16", 1..=65_536;
        /// Quads before the late depth and stencil unit.
        late_z: u32 = "16", 1..=65_536;
        /// Quads before the framebuffer stage.
        framebuffer: u32 = "16", 1..=65_536;
    }
    energy: Energy {
        /// Picojoules for each byte to or from DRAM.
        dram_byte: Decimal = "162.5", 0..=1_000_000;
        /// Picojoules to open and close a DRAM row.
        dram_row: Decimal = "1300", 0..=1_000_000;
        /// Picojoules to read or write 64 bits of an array of 8 KiB. Other arrays cost by the square root of their size.
        array_word: Decimal = "10", 0..=1_000_000;
        /// Picojoules to transform a vertex.
        vertex: Decimal = "90", 0..=1_000_000;
        /// Picojoules to set up a primitive.
        setup: Decimal = "192", 0..=1_000_000;
        /// Picojoules for each step of the rasterizer.
        raster: Decimal = "1.6", 0..=1_000_000;
        /// Picojoules for each sample's depth test, and for its stencil test.
        test: Decimal = "0.2", 0..=1_000_000;
        /// Picojoules to filter a texel.
        texel: Decimal = "0.9", 0..=1_000_000;
        /// Picojoules to interpolate and combine a pixel.
        fragment: Decimal = "34", 0..=1_000_000;
        /// Picojoules to blend a pixel.
        blend: Decimal = "1.8", 0..=1_000_000;
        /// Picojoules that a thousand bits of storage leak in a cycle.
        leakage: Decimal = "0.1", 0..=1_000_000;
    }
    precision: Precision {
        /// Fraction bits of a vertex's window position.
        subpixel_bits: u32 = "8", 0..=8;
        /// Bits of a fragment's depth that are kept.
        depth_bits: u32 = "24", 4..=24;
        /// 16 stores depth surfaces as depth16, which has no stencil.
        depth_word: PowerOfTwo = "32", 16..=32;
        /// 16 stores colour surfaces as rgb565.
        color_bits: PowerOfTwo = "32", 16..=32;
        /// Whether writes to 16-bit colour are dithered.
        dither: bool = "true";
        /// Whether attributes are interpolated with perspective correction.
        perspective: bool = "true";
        /// The least samples a pixel of every surface: 2, 4 or 8 forces multisampling.
        samples: PowerOfTwo = "1", 1..=8;
        /// Pixels beyond the viewport that a triangle may reach without being clipped.
        guard_band: u32 = "4096", 0..=8192;
    }
}

/// A key that sets several others, over whatever they held.
pub struct Shorthand {
    pub name: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "the test that writes docs/chips.md reads it"))]
    pub doc: &'static str,
    pub covers: fn(&str) -> bool,
}

pub const SHORTHANDS: &[Shorthand] = &[
    Shorthand { name: "fifo.depth", doc: "Sets every FIFO between stages.", covers: |key| key.starts_with("fifo.") },
    Shorthand {
        name: "pixel.rate",
        doc: "Sets the quads a cycle of every pixel stage: 0.125 is a pixel every two cycles.",
        covers: |key| ["raster.rate", "depth.rate", "fragment.rate", "framebuffer.rate"].contains(&key),
    },
];

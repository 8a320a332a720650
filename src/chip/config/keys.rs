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
        /// If not 0, the host transforms, sets up and sorts, and this many bytes cross the bus for each primitive in each tile.
        primitive_bytes: u32 = "0", 0..=1024;
    }
    command: Command {
        /// Bytes a cycle of register writes and data.
        rate: Rate = "16", 0..=65_536;
        /// Cycles from launching a draw to the vertex stage's FIFO.
        latency: u32 = "2", 0..=4096;
        /// State contexts: how many different states may be in the pipe at once.
        contexts: u32 = "8", 1..=1024;
    }
    vertex: Vertex {
        /// Vertices a cycle that are transformed, without lights or generated coordinates.
        rate: Rate = "0.2", 0..=16;
        /// Indices a cycle that are looked up and assembled.
        index_rate: Rate = "1", 0..=16;
        /// Further cycles for each light on each lit side.
        light_cycles: Decimal = "4", 0..=4096;
        /// Further cycles for each set of texture coordinates that is generated or transformed, and for displacement.
        texgen_cycles: Decimal = "2", 0..=4096;
        /// Entries of the first-in first-out cache of transformed vertices; 0 for none.
        reuse: u32 = "16", 0..=1024;
        /// Vertices that may wait for memory.
        queue: u32 = "16", 1..=4096;
        /// Cycles through the stage.
        latency: u32 = "24", 0..=4096;
    }
    clip: Clip {
        /// Primitives a cycle that are accepted or rejected whole.
        rate: Rate = "1", 0..=16;
        /// Further cycles for each plane that cuts a primitive.
        plane_cycles: Decimal = "12", 0..=4096;
        /// Cycles through the stage.
        latency: u32 = "4", 0..=4096;
    }
    setup: Setup {
        /// Primitives a cycle that are set up.
        rate: Rate = "0.2", 0..=16;
        /// Primitives a cycle that are culled.
        cull_rate: Rate = "0.5", 0..=16;
        /// Further cycles for a primitive that is not one flat colour.
        gradient_cycles: Decimal = "1", 0..=4096;
        /// Set-up primitives whose quads may be in a pixel pipe at once. The rasterizer stalls while their table is full.
        primitives: u32 = "32", 1..=4096;
        /// Whether a primitive is set up while others are drawn. If not, setup waits for the walk, and the next walk for an empty pipe.
        overlap: bool = "true";
        /// Cycles through the stage.
        latency: u32 = "16", 0..=4096;
    }
    binner: Binner {
        /// List entries a cycle that are written, or read back, in tiled mode.
        rate: Rate = "1", 0..=16;
        /// Which tiles list a primitive: all that its bounding `box` touches, or only those of `exact` overlap.
        overlap: Overlap = "exact";
        /// Bytes of memory for primitives and lists. When they are full, a partial render empties them.
        parameter_bytes: u32 = "4194304", 256..=67_108_864;
        /// Whether the parameter buffer holds finished planes. If not, it holds vertices, and each list entry pays setup again.
        store_planes: bool = "false";
        /// Ends of lists, 32 bytes each, that gather entries on chip before they are written.
        list_blocks: PowerOfTwo = "128", 1..=65_536;
        /// Blocks of lists that are read ahead. One that is not the first of its list must wait for the one before.
        read_ahead: u32 = "4", 1..=1024;
        /// Whether a second tile buffer lets a tile be written out while the next is drawn.
        double_buffer: bool = "true";
        /// Whether depth, stencil and resolved samples are written out at the end of a frame. A partial render always writes them.
        store_depth: bool = "false";
        /// Whether every tile's colour is loaded and stored, even if it is cleared or has nothing to draw.
        always_load: bool = "false";
        /// Bytes a cycle into or out of a tile buffer.
        tile_rate: Rate = "64", 0..=65_536;
        /// Reads that may be under way for each of a tile's buffers.
        tile_reads: u32 = "8", 1..=1024;
        /// Cycles to start each tile.
        tile_cycles: Decimal = "0", 0..=4096;
        /// Whether hidden surfaces are removed in each tile before shading, and samples are resolved on chip.
        deferred: bool = "false";
        /// Primitives and states that the tag buffer of deferred mode can tell apart. More force what is pending to be shaded.
        tags: u32 = "256", 1..=65_536;
        /// Quads a cycle whose tags are searched for visible primitives.
        tag_rate: Rate = "16", 0..=4096;
        /// List entries that may wait for memory.
        queue: u32 = "32", 1..=4096;
        /// Cycles through the stage.
        latency: u32 = "4", 0..=4096;
    }
    pixel: Pixel {
        /// Pixel pipes side by side, each with its own FIFOs, stages and caches.
        pipes: u32 = "1", 1..=16;
        /// How immediate mode deals the tiles of `raster.tile` to the pipes.
        pattern: Pattern = "diagonal";
    }
    raster: Raster {
        /// `immediate` draws each primitive as it comes; `tiled` bins the frame, then draws each tile on chip.
        mode: RasterMode = "immediate";
        /// The block that the rasterizer finishes before moving on, or in tiled mode the bin: `16` or `32x16`, even.
        tile: TileSize = "16", 2..=8192;
        /// `scanline` walks rows of pixels; `rows` and `morton` walk tiles, and the quads in them, in that order.
        order: RasterOrder = "rows";
        /// How covered pixels are found: along the `edges`, by `hierarchical` quartering, in the whole `box`, or in a `serpentine` of pixels.
        walker: Walker = "edges";
        /// Quads a cycle that are visited. In `scanline` order and a `serpentine`, a pixel counts as a quarter, in every pixel stage.
        rate: Rate = "1", 0..=16;
        /// Cycles to test a tile, or to pass over a row or a block of hierarchical Z that yields nothing.
        skip_cycles: Decimal = "1", 0..=4096;
        /// Cycles to start each row in `scanline` order.
        row_cycles: Decimal = "0", 0..=4096;
        /// Whether a change of pixel or texture state waits for an empty pipe.
        drain: bool = "false";
        /// Cycles to change pixel or texture state.
        state_cycles: Decimal = "0", 0..=4096;
        /// Whether quads with no pixel left travel on and make their reads, as on old chips.
        keep_masked: bool = "false";
        /// Cycles through the stage.
        latency: u32 = "4", 0..=4096;
    }
    depth: Depth {
        /// Quads a cycle through the early and the late depth and stencil unit.
        rate: Rate = "1", 0..=16;
        /// Whether tests run before shading when that is safe.
        early: bool = "true";
        /// Whether the rasterizer drops 8×8 blocks that lie behind the farthest depth stored there.
        hierarchical: bool = "false";
        /// Whether a clear marks whole cache lines as cleared instead of writing them.
        fast_clear: bool = "false";
        /// Whether cache lines move to and from memory compressed, without loss.
        compression: bool = "false";
        /// Whether a test can use the result of the cycle before. If not, it waits out `depth.latency` behind a write to its pixel.
        forwarding: bool = "false";
        /// Quads that may wait for memory.
        queue: u32 = "32", 1..=4096;
        /// Cycles through each unit.
        latency: u32 = "2", 0..=4096;
    }
    stencil: Stencil {
        /// Quads a cycle that take the stencil test; 0 for as many as `depth.rate`.
        rate: Decimal = "0", 0..=16;
    }
    fragment: Fragment {
        /// Quads a cycle, for each pass through the combiners.
        rate: Rate = "1", 0..=16;
        /// Combiners in a pass.
        combiners: u32 = "2", 1..=8;
        /// Further passes for each light of per-pixel lighting, and for bending the normal.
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
        /// Texture units that hold a whole texture on chip, copied in when it is bound. Other textures go through the cache.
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
        /// Whether blending can use the result of the cycle before. If not, it waits out `framebuffer.latency` behind a write to its pixel.
        forwarding: bool = "false";
        /// Whether colour is read even when nothing blends.
        always_read: bool = "false";
        /// Whether depth and colour lines can be used again. If not, those caches only gather neighbours into one request.
        cached: bool = "true";
        /// Whether this stage moves depth too, a span at a time: it writes an earlier span's colour and depth, then reads the next's.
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
        /// Misses that may be under way.
        misses: u32 = "8", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for twice `vertex.index_rate`.
        ports: u32 = "0", 0..=1024;
        /// Which line of a set makes room.
        replacement: Replacement = "lru";
        /// Cycles that the stage loses to each line that comes in, as with a single-ported array.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    texture_cache: TextureCache {
        /// Bytes of texels that it holds.
        size: PowerOfTwo = "8192", 8..=16_777_216;
        /// Bytes in a line.
        line: PowerOfTwo = "64", 8..=1024;
        /// Lines in a set.
        ways: PowerOfTwo = "4", 1..=64;
        /// Misses that may be under way.
        misses: u32 = "16", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for one for each 8 of `texture.rate`.
        ports: u32 = "0", 0..=1024;
        /// Which line of a set makes room.
        replacement: Replacement = "lru";
        /// Cycles that the stage loses to each line that comes in, as with a single-ported array.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    depth_cache: DepthCache {
        /// Bytes of depth and stencil that it holds.
        size: PowerOfTwo = "4096", 8..=16_777_216;
        /// Bytes in a line, which is also the unit of fast clears and compression.
        line: PowerOfTwo = "256", 8..=1024;
        /// Lines in a set.
        ways: PowerOfTwo = "4", 1..=64;
        /// Misses that may be under way.
        misses: u32 = "8", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for what `depth.rate` needs.
        ports: u32 = "0", 0..=1024;
        /// Which line of a set makes room.
        replacement: Replacement = "lru";
        /// Cycles that the stage loses to each line that comes in, as with a single-ported array.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    color_cache: ColorCache {
        /// Bytes of colour that it holds.
        size: PowerOfTwo = "4096", 8..=16_777_216;
        /// Bytes in a line.
        line: PowerOfTwo = "256", 8..=1024;
        /// Lines in a set.
        ways: PowerOfTwo = "4", 1..=64;
        /// Misses that may be under way.
        misses: u32 = "8", 1..=1024;
        /// Lines that can be looked up in a cycle; 0 for what `framebuffer.rate` needs.
        ports: u32 = "0", 0..=1024;
        /// Which line of a set makes room.
        replacement: Replacement = "lru";
        /// Cycles that the stage loses to each line that comes in, as with a single-ported array.
        fill_cycles: Decimal = "0", 0..=4096;
    }
    shared_cache: SharedCache {
        /// Bytes of texels that it holds, in lines of `texture_cache.line`.
        size: PowerOfTwo = "65536", 8..=16_777_216;
        /// Lines in a set.
        ways: PowerOfTwo = "8", 1..=64;
        /// Misses that may be under way.
        misses: u32 = "32", 1..=1024;
        /// Lines that can be looked up in a cycle.
        ports: u32 = "2", 1..=16;
        /// Cycles from a line being here to its use in a pipe.
        latency: u32 = "8", 1..=4096;
        /// Which line of a set makes room.
        replacement: Replacement = "lru";
    }
    memory: Memory {
        /// Whether memory answers at once, with no limit on bandwidth. Traffic is still counted.
        perfect: bool = "false";
        /// MiB of buffers and images that may exist at once. This is a limit, and changes no timing.
        capacity: u32 = "1024", 1..=2048;
        /// Cycles from a read's data leaving the DRAM to its use.
        latency: u32 = "20", 0..=100_000;
        /// Transfers a microsecond on the data bus: the DRAM's clock, or twice that for double data rate.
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
        /// Whether a row holds a rectangle of a surface, with its neighbours in other banks.
        screen_pages: bool = "false";
        /// KiB by which each buffer and image lies further from the one before. Sweep it to see how much of a result is luck.
        stagger: u32 = "0", 0..=65_536;
        /// Transfers in a burst. A request takes whole bursts.
        burst: PowerOfTwo = "2", 1..=64;
        /// Transfer times to open a row.
        activate: u32 = "6", 0..=4096;
        /// Transfer times to close a row.
        precharge: u32 = "6", 0..=4096;
        /// Further transfer times to close a row that was written.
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
        /// Nanoseconds from one refresh to the next; 0 for none.
        refresh_interval: u32 = "15625", 0..=1_000_000;
        /// Nanoseconds for which a refresh holds a channel. It closes every row.
        refresh_time: u32 = "70", 0..=1000;
        /// The least cycles from one read of a client to its next, and from one write to its next.
        request_cycles: u32 = "0", 0..=4096;
        /// Requests that a channel holds and chooses among.
        queue: u32 = "8", 1..=64;
        /// Requests that each client may have waiting for a channel.
        client_queue: u32 = "4", 2..=256;
        /// Whether a channel serves the oldest request, or first those whose row is open.
        scheduler: Scheduler = "row_hit_first";
        /// Who goes first: nobody, `scanout`, or scan-out and then all `reads`.
        priority: Priority = "scanout";
        /// Whether textures have a second memory of the same kind to themselves.
        separate_textures: bool = "false";
        /// Whether vertices and indices go from the host bus straight to the vertex stage, past memory.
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
        /// Pixels beyond the viewport that a triangle may reach without being cut.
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

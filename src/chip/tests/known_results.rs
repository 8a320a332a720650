//! The memory system and the tiler against published results and plain counts.

use std::collections::VecDeque;

use super::random::Random;
use super::*;
use crate::chip::command::{Compare, IndexType, Indices, PixelFlags};
use crate::chip::memory::{Access, Client, MemorySystem, Purpose};
use crate::source::real;

const Z_BUFFER: PixelFlags = PixelFlags::DEPTH_TEST.union(PixelFlags::DEPTH_WRITE);

/// Molnar's overlap factor.
#[test]
fn boxes_overlap_tiles_by_the_formula() {
    for ([width, height], tile) in [([10.0, 10.0], [16, 16]), ([40.0, 6.0], [32, 8]), ([3.0, 25.0], [4, 64])] {
        let mut canvas = Canvas::new(640, 640);
        let mut random = Random(1);
        let mut triangle = |_| {
            let [x, y] = [0; 2].map(|_| f64::from(random.below(512)));
            // Its box has width + 1 pixel centres across, which lie `width` apart.
            [[x, y, 0.5], [x + width + 1.0, y, 0.5], [x, y + height + 1.0, 0.5]]
        };
        canvas.shape(Topology::Triangles, &(0..6000).flat_map(&mut triangle).collect::<Vec<_>>());
        let boxes = canvas.finish();
        let tiled = format!("ideal raster.mode=tiled raster.tile={}x{}", tile[0], tile[1]);
        let entries =
            |overlap| counts(&format!("{tiled} binner.overlap={overlap}"), &boxes).counter("binner", "entries");
        assert_near(
            entries("box"),
            6000.0 * (1.0 + width / f64::from(tile[0])) * (1.0 + height / f64::from(tile[1])),
            0.02,
        );
        assert!(entries("exact") < entries("box"));
    }
}

/// Igehy, Eldridge and Proudfoot, "Prefetching in a Texture Cache Architecture", 1998.
#[test]
fn a_texture_fifo_as_deep_as_the_latency_hides_it() {
    let mut canvas = Canvas::new(512, 512);
    let texture = canvas.texture(Format::Rgba8, [512, 512], 1, vec![0; 1 << 20]);
    canvas.swap();
    canvas.set(reg::TEXTURE_IMAGE, texture);
    canvas.attribute(Attribute::TexCoord0, &[[0.1, 0.0], [1.9, 0.6], [-0.5, 1.8]]);
    canvas.cover(0.5);
    let floor = canvas.finish();
    let cycles = |latency: u32, depth: u32| {
        let spare_bandwidth = "default memory.bus_bits=1024 memory.mhz=1200 texture_cache.misses=256";
        // Their reorder buffer holds the lines on their way back. Here those take room in the cache.
        let room = "texture_cache.size=32768 texture_cache.ways=16";
        counts(&format!("{spare_bandwidth} {room} memory.latency={latency} texture.queue={depth}"), &floor).cycles
            as f64
    };
    assert!(cycles(0, 200) / cycles(200, 200) >= 0.97, "{}", cycles(0, 200) / cycles(200, 200));
    assert!(cycles(0, 200) / cycles(200, 16) < 0.25);
}

#[test]
fn vertex_cache_misses_are_those_of_a_plain_fifo() {
    let mut random = Random(3);
    let indices: Vec<u8> = (0..3000u32).map(|at| (at / 15 + random.below(24)) as u8).collect();
    let mut canvas = Canvas::new(8, 8);
    canvas.positions(&[[1.0; 3]; 256]);
    let buffer = canvas.buffer(indices.clone());
    canvas.set(reg::INDICES, Indices { buffer, offset: 0, index_type: IndexType::U8 });
    canvas.draw_indexed(Topology::Triangles, 0, 3000);
    let mesh = canvas.finish();
    for size in [0, 4, 16, 24] {
        let mut cache = VecDeque::new();
        let mut misses = 0;
        for index in &indices {
            if !cache.contains(index) {
                misses += 1;
                cache.push_front(*index);
                cache.truncate(size);
            }
        }
        assert_eq!(counts(&format!("default vertex.reuse={size}"), &mesh).counter("vertex", "shaded"), misses);
    }
}

/// The cycles until 64-byte requests at these addresses are done. A transfer is a cycle, and moves 16 bytes in all.
fn dram_cycles(keys: &str, requests: impl Iterator<Item = (u32, bool)>) -> u64 {
    let chip =
        chip(&format!("default memory.mhz=120 memory.latency=0 binner.queue=64 memory.refresh_interval=0 {keys}"));
    let mut memory = MemorySystem::new(&chip);
    let port = Client::Parameter.port(0);
    let mut accesses = memory.accesses(port).0;
    let mut now = 0;
    for (address, is_write) in requests {
        let write = Access::Store { address, bytes: 64, purpose: Purpose::Own };
        accesses.push(if is_write { write } else { Access::load(address, 64) });
    }
    while !accesses.is_empty() || memory.quiet_from() > now || memory.port(port).wake_on_read(now, 0) != u64::MAX {
        memory.port(port).issue(now, &mut accesses);
        memory.tick(now, &mut Default::default());
        now += 1;
    }
    now
}

#[test]
fn streaming_reads_reach_the_peak() {
    for keys in ["", "memory.channels=2", "memory.scheduler=in_order"] {
        assert_near(dram_cycles(keys, (0..4000).map(|line| (64 * line, false))), 4000.0 * 4.0, 0.02);
    }
}

#[test]
fn row_misses_and_turnarounds_cost_what_the_timings_say() {
    const KEYS: &str = "memory.scheduler=in_order memory.activate=5 memory.precharge=7 memory.write_recovery=3";
    let two_rows = |is_write| (0..1000).map(move |at| (at % 2 * 4 * 4096, is_write));
    assert_near(dram_cycles(KEYS, two_rows(false)), 1000.0 * (4.0 + 5.0 + 7.0), 0.01);
    assert_near(dram_cycles(KEYS, two_rows(true)), 1000.0 * (4.0 + 5.0 + 7.0 + 3.0), 0.01);
    assert_near(dram_cycles(KEYS, (0..1000).map(|at| (0, at % 2 == 1))), 500.0 * (8.0 + 2.0 + 4.0), 0.01);
    let each_bank = || (0..1000).map(|at| (at * 4096, false));
    assert_near(dram_cycles(KEYS, each_bank()), 1000.0 * 4.0, 0.02);
    assert_near(
        dram_cycles(&format!("{KEYS} memory.bank_overlap=false"), each_bank()),
        1000.0 * (4.0 + 5.0 + 7.0),
        0.01,
    );
    assert!(dram_cycles("memory.scheduler=row_hit_first", two_rows(false)) < 1000 * 7);
}

fn layers(depths: impl Iterator<Item = f64>) -> Vec<Numbered> {
    let mut canvas = Canvas::new(256, 256);
    canvas.clear_all();
    canvas.set(reg::PIXEL_FLAGS, Z_BUFFER);
    depths.for_each(|depth| canvas.cover(depth));
    canvas.finish()
}

#[test]
fn hierarchical_z_gains_front_to_back_and_not_back_to_front() {
    let depths = || (1..9).map(|layer| f64::from(layer) / 10.0);
    let both = |scene: &[Numbered]| (counts("default", scene), counts("default depth.hierarchical=true", scene));
    let (without, with) = both(&layers(depths()));
    assert!(with.cycles * 2 < without.cycles);
    assert_near(with.counter("raster", "hidden_quads"), 7.0 * 128.0 * 128.0, 0.02);
    let (without, with) = both(&layers(depths().rev()));
    assert_eq!((with.cycles, with.counter("raster", "hidden_quads")), (without.cycles, 0));
}

#[test]
fn fast_clears_and_compression_save_what_they_count() {
    let depth_traffic = |counts: &Counts| {
        counts.counter("traffic_depth", "read_bytes") + counts.counter("traffic_depth", "written_bytes")
    };
    let plane = layers([0.5].into_iter());
    let surface = 256 * 256 * 4;
    assert_eq!(depth_traffic(&counts("default", &plane)), 3 * surface);
    assert_eq!(depth_traffic(&counts("default depth.fast_clear=true", &plane)), surface);
    let both = counts("default depth.fast_clear=true depth.compression=true", &plane);
    assert_eq!(
        (depth_traffic(&both), both.counter("depth_cache", "saved_bytes")),
        (surface / 4, 2 * surface - surface / 4)
    );

    let mut canvas = Canvas::new(64, 64);
    let mut random = Random(5);
    let data = (0..64 * 64 * 4).map(|_| random.below(256) as u8).collect();
    canvas.push(Command::WriteImage { handle: DEPTH, level: 0, origin: [0; 3], size: [64, 64, 1], data });
    canvas.set(reg::PIXEL_FLAGS, PixelFlags::DEPTH_TEST);
    canvas.cover(0.5);
    assert_eq!(
        depth_traffic(&counts("default depth.compression=true", &canvas.finish())),
        64 * 64 * 4,
        "noise does not compress"
    );
}

#[test]
fn a_tiler_writes_colour_once_and_loads_only_what_was_not_cleared() {
    let traffic = |counts: &Counts| {
        [("color", "read"), ("color", "written"), ("depth", "read"), ("tile_depth", "written")].map(|(client, way)| {
            counts.counter(&format!("traffic_{client}"), &format!("{way}_bytes")) / (256 * 256 * 4)
        })
    };
    assert_eq!(traffic(&counts("default raster.mode=tiled", &layers([0.8, 0.6, 0.4].into_iter()))), [0, 1, 0, 0]);

    let mut canvas = Canvas::new(256, 256);
    let texture = canvas.texture(Format::Alpha8, [1, 1], 1, vec![0]);
    canvas.set(reg::TEXTURE_IMAGE, texture);
    canvas.set(reg::PIXEL_FLAGS, Z_BUFFER);
    canvas.clear_all();
    canvas.cover(0.5);
    canvas.push(Command::WriteImage { handle: texture, level: 0, origin: [0; 3], size: [1; 3], data: vec![9] });
    canvas.cover(0.4);
    let updated = counts("default raster.mode=tiled", &canvas.finish());
    assert_eq!((traffic(&updated), updated.counter("binner", "partial_renders")), ([1, 2, 1, 1], 1));
}

#[test]
fn a_full_parameter_buffer_flushes_a_partial_render() {
    let scene = layers((0..8).map(f64::from));
    let renders = |bytes: u32| {
        counts(&format!("default raster.mode=tiled raster.tile=128 binner.parameter_bytes={bytes}"), &scene)
            .counter("binner", "partial_renders")
    };
    assert_eq!(renders(1 << 20), 0);
    assert!(renders(256) > 0);
}

#[test]
fn masked_quads_make_their_reads_only_when_the_key_says_so() {
    let mut canvas = Canvas::new(64, 64);
    canvas.set(reg::PIXEL_FLAGS, Z_BUFFER);
    canvas.set(reg::ALPHA_FUNC, Compare::Less);
    canvas.set(reg::ALPHA_REFERENCE, real(0.5));
    canvas.cover(0.5);
    let scene = canvas.finish();
    let read = |keep: bool| {
        counts(&format!("default raster.keep_masked={keep}"), &scene).counter("traffic_depth", "read_bytes")
    };
    assert_eq!([read(false), read(true)], [0, 64 * 64 * 4]);
}

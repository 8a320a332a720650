//! Nothing is free and nothing is known early: each mechanism against the bound that physics sets.

use super::*;
use crate::chip::command::{IndexType, Indices};

#[test]
fn no_more_primitives_are_in_a_pipe_than_its_table_holds() {
    let dots = window(64, &repeated("points", "1.5 1.5 0\n9.5 9.5 0\n17.5 17.5 0", 300));
    for size in [1, 3, 8] {
        let mut gpu =
            gpu(&chip(&format!("ideal {FAST_FRONT} setup.primitives={size} fragment.latency=100 fifo.depth=64")));
        let mut commands = dots.iter().cloned();
        let mut most = 0;
        let mut inside = 0;
        ["early_z", "late_z"].into_iter().for_each(|fifo| gpu.tap(fifo, false));
        let frame = loop {
            while gpu.wants_command() {
                gpu.feed(commands.next().unwrap());
            }
            gpu.step().unwrap();
            let mut firsts = |tap: usize| gpu.taps()[tap].1.drain(..).filter(|packet| packet.is_first).count();
            inside = inside + firsts(0) - firsts(1);
            most = most.max(inside);
            if let Some(frame) = gpu.take_frame().unwrap() {
                break frame;
            }
        };
        assert_eq!(most, size);
        // Little's law.
        assert!(frame.counts.cycles >= 900 * 100 / size as u64);
    }
}

#[test]
fn storage_follows_the_window_the_samples_and_the_parts_in_use() {
    let draw = |side, samples| {
        let mut canvas = Canvas::with_formats(side, side, [Format::Rgb565, Format::Depth24Stencil8], samples);
        canvas.clear_all();
        counts("ideal", &canvas.finish())
    };
    assert_eq!(bits("default depth.hierarchical=true", &draw(256, 1), "hierarchical_z"), 32 * 32 * 24);
    assert_eq!(bits("default depth.fast_clear=true", &draw(256, 4), "depth_line_sizes"), 2 * 256 * 256 * 4 * 4 / 256);
    assert_eq!(bits("tiler", &draw(64, 4), "tile_buffer"), 2 * 32 * 32 * 4 * (16 + 32));
    let small = draw(64, 1);
    assert_eq!(
        bits("tiler depth_cache.size=65536 color_cache.size=65536", &small, "all"),
        bits("tiler", &small, "all")
    );
    assert!(small.fifos[0].bits >= 8 * 128, "an entry of the command FIFO holds a burst");
}

#[test]
fn a_tile_holds_its_buffer_from_its_load_to_the_end_of_its_store() {
    let blended = window(128, &format!("{BLEND}{COVER}"));
    let tiles = 16 * 16;
    let cycles = |keys: &str| counts(&format!("tiler raster.tile=8 {keys}"), &blended).cycles;
    assert!(cycles("memory.latency=1000 binner.double_buffer=false") >= tiles * 1000);
    assert!((tiles * 500..tiles * 700).contains(&cycles("memory.latency=1000")));
    let bytes = 128 * 128 * 4;
    let quads = 64 * 64;
    assert!(
        cycles("memory.perfect=true binner.tile_rate=2 binner.double_buffer=false")
            >= 2 * (bytes - tiles * 2) / 2 + quads
    );
}

#[test]
fn each_list_entry_pays_setup_again_unless_its_planes_are_stored() {
    let large = window(256, &repeated("triangles", "0 0 0\n256 0 0\n0 256 0", 4));
    let run = |planes| {
        counts(&format!("tiler raster.tile=4 memory.perfect=true setup.rate=0.02 binner.store_planes={planes}"), &large)
    };
    let vertices = run(false);
    let planes = run(true);
    assert!(vertices.cycles >= 50 * vertices.counter("binner", "entries"));
    assert!(planes.cycles < vertices.cycles / 4);
    let read = |counts: &Counts| counts.counter("traffic_parameter", "read_bytes");
    assert_eq!(read(&planes) - read(&vertices), 24 * planes.counter("binner", "entries"));
}

#[test]
fn a_list_is_read_before_what_it_points_to_and_an_index_before_its_vertex() {
    let tiled = counts("tiler memory.latency=1000 memory.direct_vertices=true", &window(8, &format!("clear\n{COVER}")));
    assert!(tiled.cycles >= 2 * 1000);
    let mut canvas = Canvas::new(8, 8);
    canvas.positions(&[[1.0; 3]; 3]);
    let buffer = canvas.buffer(vec![0, 1, 2]);
    canvas.set(reg::INDICES, Indices { buffer, offset: 0, index_type: IndexType::U8 });
    canvas.draw_indexed(Topology::Triangles, 0, 3);
    assert!(counts("default memory.latency=1000", &canvas.finish()).cycles >= 2 * 1000);
}

#[test]
fn every_walker_pays_for_the_length_of_a_sliver_whatever_the_tile() {
    let slivers = window(256, &repeated("triangles", "0 0.2 0\n256 256.2 0\n256 256.21 0", 20));
    let cycles =
        |walker: &str, tile: u32| counts(&format!("ideal raster.walker={walker} raster.tile={tile}"), &slivers).cycles;
    for tile in [4, 16, 256] {
        assert!((20 * 128..20 * 128 * 3).contains(&cycles("edges", tile)), "{}", cycles("edges", tile));
        assert_near(cycles("edges", tile), cycles("edges", 16) as f64, 0.02);
        assert_near(cycles("box", tile), 20.0 * 128.0 * 128.0, 0.02);
        let tiles = u64::from(256 / tile).pow(2);
        assert!(cycles("hierarchical", tile) >= 20 * (128 + tiles.max(64)));
    }
}

fn textured(side: u32, repeats: u32) -> Vec<Numbered> {
    let state = format!(
        "image t 2d rgba8 {side}x{side} levels 1\nswap\nset texture0.image t\nset texture0.filter linear linear off\n"
    );
    window(
        128,
        &format!(
            "{state}begin triangles position:2 texcoord0\n0 0 0.01 0.01\n256 0 {repeats} 0\n0 256 0 {repeats}\nend"
        ),
    )
}

#[test]
fn a_line_stays_until_it_is_read_and_look_ups_take_ports() {
    let ample = "default memory.bus_bits=1024 memory.mhz=1200 texture_cache.misses=1024 texture_cache.ways=1";
    for lines in [1, 4] {
        let run = counts(&format!("{ample} texture_cache.size={}", 64 * lines), &textured(128, 2));
        assert!(run.cycles >= run.counter("texture_cache", "misses") * 20 / lines);
    }
    for ports in [1, 2, 4] {
        let run = counts(&format!("ideal texture_cache.ports={ports}"), &textured(32, 128));
        let lookups = run.counter("texture_cache", "hits") + run.counter("texture_cache", "misses");
        assert!(lookups > 8 * 64 * 64 && run.cycles >= lookups / ports);
    }
}

#[test]
fn a_request_is_shared_among_the_channels_that_it_spans() {
    let fill = window(256, COVER);
    let run = |interleave: u32| {
        counts(
            &format!("default memory.channels=4 memory.mhz=30 scanout.hz=0 memory.channel_interleave={interleave}"),
            &fill,
        )
    };
    for interleave in [16, 64, 256] {
        let counts = run(interleave);
        // A channel moves 4 bytes in 4 cycles.
        assert_near(counts.counter("memory", "data_cycles"), counts.traffic() as f64 / 4.0, 0.01);
        assert_near(counts.cycles, run(256).cycles as f64, 0.1);
    }
}

#[test]
fn a_read_waits_for_the_write_to_its_pixel_unless_that_is_forwarded() {
    let dots = |state: &str, places: &str| window(64, &format!("{state}{}", repeated("points", places, 500)));
    let fast = format!("ideal {FAST_FRONT} pixel.rate=4 setup.primitives=1024");
    for (state, unit) in [(BLEND, "framebuffer"), ("enable depth_test depth_write\nset depth.func always\n", "depth")] {
        let cycles =
            |keys: &str, places| counts(&format!("{fast} {unit}.latency=64 {keys}"), &dots(state, places)).cycles;
        assert!(cycles("", "8.5 8.5 0") >= 500 * 64);
        assert!((500..1000).contains(&cycles(&format!("{unit}.forwarding=true"), "8.5 8.5 0")));
        assert!(cycles("", "8.5 8.5 0\n9.5 8.5 0") < 510 * 66, "neighbours do not wait for each other");
    }
    assert!(
        counts(&format!("{fast} framebuffer.latency=64"), &dots("", "8.5 8.5 0")).cycles < 500,
        "writes alone never wait"
    );
}

#[test]
fn hierarchical_z_drops_nothing_on_depths_that_have_not_arrived() {
    // The first frame leaves the left half near. The second makes the right half near, which needs the old depths.
    let half = |left: u32| format!("begin quads\n{left} 0 0.5\n{0} 0 0.5\n{0} 8 0.5\n{left} 8 0.5\nend\n", left + 4);
    let behind = repeated("triangles", "0 0 0\n16 0 0\n0 16 0", 40);
    let commands = window(8, &format!("clear\nenable depth_test depth_write\n{}swap\n{}{behind}", half(0), half(4)));
    let mut gpu = gpu(&chip("default depth.hierarchical=true memory.latency=10000 memory.direct_vertices=true"));
    let mut commands = commands.into_iter();
    while gpu.execute(commands.next().unwrap()).unwrap().is_none() {}
    let mut taken = 0;
    while gpu.cycle() < 10_000 {
        while gpu.wants_command() {
            gpu.feed(commands.next().unwrap());
        }
        gpu.step().unwrap();
        taken = gpu.stages().find(|stage| stage.name == "raster").unwrap().packets_in;
    }
    // The FIFO, the queue and the latencies after the rasterizer hold the quads of four such triangles.
    assert!(taken < 12, "{taken} packets were walked before any depth was known");
}

#[test]
fn a_fast_clear_needs_to_know_the_stencil_that_it_keeps() {
    let marked = |before: &str| {
        let stencil = "enable stencil_test\nset stencil.front.ops keep keep invert\nbegin points\n1.5 1.5 0\nend\n";
        let commands = window(64, &format!("clear\nswap\n{}clear depth", before.replace("STENCIL", stencil)));
        counts("default depth.fast_clear=true", &commands).counter("depth", "fast_clears")
    };
    assert_eq!([marked(""), marked("STENCIL"), marked("STENCIL swap\n")], [64, 0, 0]);
}

#[test]
fn only_dirty_bursts_are_written() {
    let dots: String = (0..64).map(|dot| format!("{}.5 {}.5 0\n", dot % 8 * 8, dot / 8 * 8 + dot % 5)).collect();
    let counts = counts("default", &window(64, &format!("begin points\n{dots}end")));
    assert_eq!(counts.counter("traffic_color", "written_bytes"), 64 * 32);
}

#[test]
fn refresh_takes_its_share_of_a_saturated_channel() {
    let run = |keys: &str| counts(&format!("default memory.bus_bits=16 {keys}"), &window(256, COVER)).cycles;
    assert_near(
        run("memory.refresh_interval=10000 memory.refresh_time=1000"),
        run("memory.refresh_interval=0") as f64 / 0.9,
        0.02,
    );
}

#[test]
fn the_stencil_unit_has_its_own_rate_and_row() {
    let counts = counts("ideal stencil.rate=0.25", &window(128, &format!("enable stencil_test\n{COVER}")));
    assert_near(counts.cycles, 64.0 * 64.0 * 4.0, 0.02);
    assert_eq!(counts.stage("stencil").packets_in, 64 * 64);
    assert_eq!(counts.cycles_of("stencil", Activity::Busy), 64 * 64 * 4);
}

#[test]
fn sixteen_bit_depth_halves_its_traffic() {
    let written = |bits: u32| {
        counts(&format!("default precision.depth_word={bits}"), &window(64, "clear"))
            .counter("traffic_depth", "written_bytes")
    };
    assert_eq!([written(32), written(16)], [64 * 64 * 4, 64 * 64 * 2]);
}

#[test]
fn staggering_moves_an_image_as_its_placement_would() {
    let run = |gap: u32, stagger: u32| {
        let images = format!(
            "image c surface rgba8 256x256 at 0\nimage d surface depth24_stencil8 256x256 at {}\n",
            (1024 + gap) << 10
        );
        let text =
            format!("{images}set target.color c\nset target.depth d\nenable depth_test depth_write\nclear\nswap\n");
        counts(&format!("default memory.stagger={stagger}"), &script(&text))
    };
    assert_eq!(run(0, 8), run(8, 0));
    assert_ne!(run(0, 8).cycles, run(0, 0).cycles);
}

//! The mechanisms of small chips, each alone on an otherwise ideal one.

use super::*;

const BY_PIXEL: &str = "ideal pixel.rate=0.25";

#[test]
fn a_serpentine_pays_for_every_position_that_it_passes() {
    let run = |vertices: &str| {
        counts(&format!("{BY_PIXEL} raster.walker=serpentine"), &window(256, &repeated("triangles", vertices, 50)))
    };
    // A triangle with no pixel at all is searched from side to side in each of its two rows.
    let flat = run("10 10.1 0\n210 10.1 0\n210 10.4 0");
    assert!(flat.counter("raster", "pixels") == 0 && flat.cycles >= 50 * 2 * 200);
    let large = run("10 10 0\n110 10 0\n10 110 0");
    let steps = large.counter("raster", "pixels") + large.counter("raster", "idle_steps");
    assert!(steps >= 50 * (4950 + 2 * 100), "each row takes a step up and a look");
    assert_near(large.cycles, steps as f64, 0.01);
}

#[test]
fn setup_that_does_not_overlap_drawing_adds_to_it_in_both_modes() {
    let triangles = window(64, &repeated("triangles", "1 1 0\n31 1 0\n1 31 0", 100));
    for mode in ["immediate", "tiled"] {
        let keys = format!(
            "ideal {FAST_FRONT} raster.mode={mode} raster.tile=64 host.primitive_bytes=100 host.rate=2 setup.rate=0.02"
        );
        let (overlapped, serial) =
            (counts(&keys, &triangles), counts(&format!("{keys} setup.overlap=false"), &triangles));
        assert!(serial.cycles >= overlapped.stage("raster").work + 100 * (50 + 50));
        assert!(overlapped.cycles < overlapped.stage("raster").work + 1000);
        assert!(counts(&format!("{keys} setup.overlap=false fragment.latency=500"), &triangles).cycles >= 100 * 500);
    }
}

#[test]
fn a_change_of_state_can_drain_the_pipe_in_both_modes() {
    let draws = |other: &str| {
        window(
            16,
            &format!(
                "mesh m points\n1.5 1.5 0\nend\nrepeat 50\nset depth.func less\ndraw m\nset depth.func {other}\ndraw m\nend"
            ),
        )
    };
    for mode in ["immediate", "tiled"] {
        let cycles = |drain: bool, other| {
            counts(
                &format!("ideal raster.mode={mode} fragment.latency=200 command.contexts=64 raster.drain={drain}"),
                &draws(other),
            )
            .cycles
        };
        assert!(cycles(true, "greater") >= 100 * 200);
        assert!(cycles(true, "less").max(cycles(false, "greater")) < 100 * 40);
    }
}

#[test]
fn a_texture_memory_copies_whole_textures_when_they_are_bound() {
    let images =
        "image a 2d rgb565 64x64 levels 1\nimage b 2d rgb565 64x64 levels 1\nmesh m points\n1.5 1.5 0\nend\nswap\n";
    let binds = window(
        16,
        &format!("{images}repeat 10\nset texture0.image a\ndraw m\ndraw m\nset texture0.image b\ndraw m\nend"),
    );
    let run = |bytes: u32| counts(&format!("default texture.memories=1 texture.memory_bytes={bytes}"), &binds);
    let (whole, too_small) = (run(8192), run(8191));
    assert_eq!(
        [whole.counter("traffic_texture", "read_bytes"), whole.counter("texture_cache", "misses")],
        [20 * 8192, 0]
    );
    assert!(whole.cycles >= 20 * (8192 / 40 + 20));
    assert!(too_small.counter("texture", "loads") == 0 && too_small.counter("texture_cache", "misses") > 0);
}

#[test]
fn a_host_that_sorts_sends_a_triangle_for_each_strip_and_needs_no_parameter_buffer() {
    let keys = "tiler raster.tile=640x16 host.primitive_bytes=160 host.rate=0.01";
    let counts = counts(keys, &window(64, &repeated("triangles", "1 1 0\n9 1 0\n1 40 0", 10)));
    assert_eq!(
        [counts.counter("host", "primitive_bytes"), counts.counter("traffic_parameter", "written_bytes")],
        [30 * 160, 0]
    );
    assert!(counts.cycles >= 30 * 160 * 100);
}

#[test]
fn every_tile_can_be_loaded_and_stored_even_in_an_empty_frame() {
    for text in ["", "clear"] {
        let counts = counts("tiler binner.always_load=true", &window(64, text));
        assert_eq!(["read_bytes", "written_bytes"].map(|way| counts.counter("traffic_color", way)), [64 * 64 * 4; 2]);
    }
}

#[test]
fn a_framebuffer_with_no_cache_reads_each_beat_again_with_few_under_way() {
    let twice = window(32, &format!("{BLEND}{COVER}{COVER}"));
    let beats = "default raster.order=scanline framebuffer.layout=linear color_cache.line=8 color_cache.misses=4 memory.latency=100";
    let (cached, uncached) = (counts(beats, &twice), counts(&format!("{beats} framebuffer.cached=false"), &twice));
    assert_eq!(
        [&cached, &uncached].map(|counts| counts.counter("traffic_color", "read_bytes")),
        [32 * 32 * 4, 2 * 32 * 32 * 4]
    );
    assert!(uncached.cycles >= 1024 * 100 / 4);
    assert!(counts(&format!("{beats} framebuffer.cached=false memory.request_cycles=60"), &twice).cycles >= 1023 * 60);
}

#[test]
fn in_lockstep_a_span_waits_for_the_reads_of_the_one_before() {
    let both = window(64, &format!("{BLEND}enable depth_test depth_write\nset depth.func always\n{COVER}"));
    let counts = counts("default framebuffer.lockstep=true memory.latency=100", &both);
    for (client, way) in [("color", "read"), ("color", "written"), ("depth", "read"), ("depth", "written")] {
        assert!(counts.counter(&format!("traffic_{client}"), &format!("{way}_bytes")) >= 64 * 64 * 4);
    }
    assert!(counts.cycles >= 64 * 100 && counts.counter("depth_cache", "misses") == 0);
}

#[test]
fn a_texture_memory_copies_only_the_levels_that_the_filter_reads() {
    let bytes = |mipmap: &str| {
        let texture = "image a 2d rgb565 64x64 levels all\nmesh m points\n1.5 1.5 0\nend\nswap\nset texture0.image a";
        let draw = window(16, &format!("{texture}\nset texture0.filter linear linear {mipmap}\ndraw m"));
        let keys = "default texture.memories=1 texture.memory_bytes=16384 texture.page=4096";
        counts(keys, &draw).counter("traffic_texture", "read_bytes")
    };
    assert_eq!([bytes("off"), bytes("nearest")], [8192, 12_288]);
}

#[test]
fn a_whole_clear_passes_over_every_pixel_in_both_modes() {
    let clear = window(128, "enable scissor\nset scissor.rect 0 0 8 8\nclear");
    for mode in ["immediate", "tiled"] {
        let cycles = |is_whole: bool| {
            let keys = format!("ideal raster.mode={mode} framebuffer.clear_rate=1 framebuffer.whole_clears={is_whole}");
            counts(&keys, &clear).cycles
        };
        assert!(cycles(true) >= 128 * 128 / 4 && cycles(false) < 400, "{mode}");
    }
}

//! Cycle counts against formulas.

use super::*;
use crate::chip::command::{Blend, BlendFactor, PixelFlags, RasterFlags};

const QUADS: f64 = 512.0 * 512.0 / 4.0;

fn fill(flags: PixelFlags) -> Vec<Numbered> {
    let mut canvas = Canvas::new(512, 512);
    canvas.set(reg::PIXEL_FLAGS, flags);
    canvas.set(reg::BLEND_COLOR, Blend { destination: BlendFactor::One, ..Blend::REPLACE });
    canvas.cover(0.0);
    canvas.finish()
}

#[test]
fn a_big_fill_on_perfect_memory_takes_quads_over_width() {
    for width in [0.125, 0.25, 1.0, 2.0, 3.0, 4.0] {
        assert_near(
            counts(&format!("ideal pixel.rate={width}"), &fill(PixelFlags::empty())).cycles,
            QUADS / width,
            0.02,
        );
    }
}

#[test]
fn scanline_order_is_charged_by_the_pixel_and_the_row() {
    let counts = counts("ideal raster.order=scanline pixel.rate=0.25 raster.row_cycles=64", &fill(PixelFlags::empty()));
    assert_near(counts.cycles, 512.0 * (512.0 + 64.0), 0.002);
}

#[test]
fn fifos_of_depth_one_pass_a_packet_every_second_cycle() {
    for key in ["fifo.depth", "fifo.fragment"] {
        assert_near(counts(&format!("ideal {key}=1"), &fill(PixelFlags::empty())).cycles, 2.0 * QUADS, 0.02);
    }
    assert_near(counts("ideal fifo.depth=2", &fill(PixelFlags::empty())).cycles, QUADS, 0.02);
}

#[test]
fn a_memory_bound_fill_takes_bytes_over_bandwidth() {
    const FREE_ROWS: &str =
        "memory.activate=0 memory.precharge=0 memory.write_recovery=0 memory.read_to_write=0 memory.write_to_read=0";
    let counts = counts(
        &format!("default memory.mhz=120 memory.bus_bits=64 {FREE_ROWS}"),
        &fill(PixelFlags::BLEND | PixelFlags::DEPTH_WRITE),
    );
    let surfaces = counts.traffic() - counts.counter("traffic_scanout", "read_bytes");
    assert_near(surfaces, 3.0 * 512.0 * 512.0 * 4.0, 0.001);
    assert_near(counts.cycles, counts.traffic() as f64 / 8.0, 0.02);
    assert!(counts.cycles_of("framebuffer", Activity::Memory) > counts.cycles / 2);
}

#[test]
fn each_fill_of_a_single_ported_cache_costs_its_stage() {
    let lines = 512.0 * 512.0 * 4.0 / 256.0;
    let counts = counts("default memory.bus_bits=1024 color_cache.fill_cycles=40", &fill(PixelFlags::BLEND));
    assert_near(counts.cycles, QUADS + 40.0 * lines, 0.02);
}

#[test]
fn scan_out_reads_one_picture_a_refresh_whatever_the_samples_and_the_first_target() {
    let mut canvas = Canvas::with_formats(256, 256, [Format::Rgba8, Format::Depth24Stencil8], 4);
    let texture = canvas.texture(Format::Rgba8, [4, 4], 1, vec![0; 64]);
    for target in [texture, COLOR] {
        canvas.set(reg::TARGET_COLOR, Slice::of(target));
        canvas.cover(0.5);
    }
    let counts = counts("ideal clock.mhz=1", &canvas.finish());
    assert_near(
        counts.counter("traffic_scanout", "read_bytes"),
        counts.cycles as f64 / 1e6 * 60.0 * 256.0 * 256.0 * 4.0,
        0.02,
    );
}

#[test]
fn the_host_bus_carries_its_bytes_a_cycle() {
    let mut canvas = Canvas::new(8, 8);
    canvas.buffer(vec![0; 1 << 20]);
    let upload = canvas.finish();
    assert_near(counts("default host.rate=2.5", &upload).cycles, f64::from(1 << 20) / 2.5, 0.02);
    // Packets that take a fraction of a cycle more than one are not rounded up.
    assert_near(counts("default host.rate=2.5 host.burst=4", &upload).cycles, f64::from(1 << 20) / 2.5, 0.02);
}

#[test]
fn vertices_and_culled_triangles_take_their_rates() {
    let mut canvas = Canvas::new(8, 8);
    canvas.set(reg::RASTER_FLAGS, RasterFlags::CULL_FRONT | RasterFlags::CULL_BACK);
    canvas.draw(Topology::Triangles, 0, 30_000);
    let triangles = canvas.finish();
    assert_near(counts("ideal vertex.rate=0.1", &triangles).cycles, 30_000.0 / 0.1, 0.02);
    assert_near(counts("ideal setup.rate=0.02 setup.cull_rate=0.04", &triangles).cycles, 10_000.0 / 0.04, 0.02);
}

#[test]
fn one_state_context_drains_the_pipe_between_draws() {
    let mut canvas = Canvas::new(8, 8);
    for draw in 0..200 {
        canvas.color([f64::from(draw) / 200.0; 4]);
        canvas.draw(Topology::Points, 0, 1);
    }
    let draws = canvas.finish();
    let (one, many) = (counts("ideal command.contexts=1", &draws), counts("ideal command.contexts=64", &draws));
    assert!(one.cycles > 200 * 70 && many.cycles < 200 * 12, "{} and {}", one.cycles, many.cycles);
    assert!(one.cycles_of("command", Activity::Sync) > one.cycles * 3 / 4);
}

//! What the reports show of several pixel pipes.

use serde_json::Value;

use crate::bench::{Bench, number};

#[test]
fn each_pipe_has_its_rows_its_signals_and_its_tap() {
    let bench = Bench::new();
    let table = bench.succeed("run a.frt --set pixel.pipes=3 --tap early_z --vcd waves.vcd --timeline timeline.json");
    let (stats, waves) = (bench.json("out/stats.json"), bench.read("waves.vcd"));
    let mut quads = 0;
    for pipe in 0..3 {
        assert!(table.contains(&format!("framebuffer.{pipe} ")) && waves.contains(&format!("module raster_{pipe} ")));
        assert!(bench.read("timeline.json").contains(&format!("\"fragment.{pipe}\"")));
        let tap = bench.read(&format!("out/tap-early_z.{pipe}.jsonl"));
        assert_eq!(tap.lines().count() as u64, number(&stats["stages"][format!("early_z.{pipe}")]["packets_in"]));
        quads += tap.lines().filter(|line| line.parse::<Value>().unwrap()["packet"] == "quad").count() as u64;
    }
    assert_eq!(quads, number(&bench.stats("a.frt")["counters"]["raster.quads"]));
}

#[test]
fn deferring_is_refused_where_the_host_keeps_the_primitives() {
    Bench::new().fail(
        "run a.frt --chip deferred --set host.primitive_bytes=160",
        1,
        "`host.primitive_bytes` must be 0",
    );
}

#[test]
fn a_window_inside_one_tile_is_as_unbalanced_as_can_be() {
    let bench = Bench::new();
    bench.write("b.frt", "fillrate 1\nwindow 128x128\nbegin triangles position:2\n-1 -1\n1 -1\n0 1\nend\nswap\n");
    let imbalance = |tile| {
        bench.stats(&format!("b.frt --set pixel.pipes=4 --set raster.tile={tile}"))["pipes"]["imbalance"].as_f64()
    };
    assert!(imbalance(128).unwrap() > 3.9 && imbalance(8).unwrap() < 1.1);
    assert!(bench.stats("b.frt")["pipes"]["imbalance"].is_null());
}

//! `fillrate sweep`. The test on Slurm is `.ci/slurm-test`.

use std::collections::BTreeMap;
use std::fs;
use std::process::Stdio;
use std::time::Duration;

use crate::bench::{Bench, THREE_FRAMES, project_file};

const SWEEP: &str = "sweep a.frt --frames 0,2 --vary fifo.depth=1,4 --vary raster.mode=immediate,tiled";

fn rows(bench: &Bench, folder: &str) -> Vec<BTreeMap<String, String>> {
    bench.csv(&format!("{folder}/sweep.csv"))
}

#[test]
fn each_row_has_the_cycles_of_a_single_run() {
    let bench = Bench::new();
    bench.succeed(&format!("{SWEEP} --set memory.latency=50 --out s"));
    let rows = rows(&bench, "s");
    assert_eq!(rows.len(), 4);
    for row in &rows {
        let point = format!("--set fifo.depth={} --set raster.mode={}", row["fifo.depth"], row["raster.mode"]);
        let stats = bench.stats(&format!("a.frt --frames 0,2 --set memory.latency=50 {point}"));
        assert_eq!(row["cycles"], stats["cycles"].to_string());
        let limit = &stats["limit"];
        assert_eq!(
            row["bottleneck"],
            if limit["is_clear"] == true { limit["name"].as_str().unwrap() } else { "unclear" }
        );

        let cost = |row: &BTreeMap<_, String>| ["cycles", "storage_bits"].map(|name| row[name].parse::<u64>().unwrap());
        let beats =
            |[cycles, bits]: [u64; 2]| cycles <= cost(row)[0] && bits <= cost(row)[1] && [cycles, bits] != cost(row);
        assert_eq!(row["pareto"] == "true", !rows.iter().map(cost).any(beats));
    }
}

#[test]
fn shards_counted_from_0_or_1_make_the_same_table() {
    let bench = Bench::new();
    bench.succeed(&format!("{SWEEP} --out whole"));
    for (folder, shards) in [("zero", [2, 0, 1]), ("one", [1, 2, 3])] {
        for shard in shards {
            assert!(!bench.path(folder).join("sweep.csv").exists());
            assert!(bench.succeed(&format!("{SWEEP} --out {folder} --shard {shard}/3")).contains(" 0 reused"));
        }
        assert_eq!(bench.read(&format!("{folder}/sweep.csv")), bench.read("whole/sweep.csv"));
    }
    bench.fail(&format!("{SWEEP} --out s --shard 4/3"), 2, "I/N");
}

#[test]
fn a_killed_sweep_carries_on_to_the_same_bytes() {
    let bench = Bench::new();
    let sweep = "sweep a.frt --vary memory.latency=1..60 --jobs 1 --out";
    bench.succeed(&format!("{sweep} whole"));
    let mut child = bench.command(&format!("{sweep} killed")).stdout(Stdio::null()).spawn().unwrap();
    while bench.list("killed/points").len() < 10 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let saved: Vec<_> = bench.list("killed/points").into_iter().filter(|name| name.ends_with(".json")).collect();
    bench.write(&format!("killed/points/{}", saved[0]), "{\"trace\":");
    assert!(bench.succeed(&format!("{sweep} killed")).contains(&format!(" {} reused", saved.len() - 1)));
    assert_eq!(bench.read("killed/sweep.csv"), bench.read("whole/sweep.csv"));
}

#[test]
fn nothing_is_reused_from_another_trace_chip_firmware_or_frame() {
    let bench = Bench::new();
    let is_reused = |options: &str| {
        bench.succeed(&format!("sweep a.frt --vary fifo.depth=2 --out s{options}")).contains(" 1 reused")
    };
    assert!(!is_reused("") && is_reused(""));
    assert!(!is_reused(" --set memory.latency=21") && !is_reused(" --chip wide") && !is_reused(" --frames 1"));
    bench.write("mine/swap.fw", fs::read_to_string(project_file("firmware/swap.fw")).unwrap() + "ret\n");
    assert!(!is_reused(" --firmware mine"));

    // A text trace is also the files that it names.
    bench.write("a.frt", format!("{THREE_FRAMES}texture picture \"t.png\"\nswap\n"));
    for shade in [0, 9] {
        image::RgbImage::from_pixel(2, 2, image::Rgb([shade; 3])).save(bench.path("t.png")).unwrap();
        assert!(!is_reused("") && is_reused(""));
    }
}

#[test]
fn a_failing_point_loses_no_other() {
    let bench = Bench::new();
    bench.write("big.frt", "fillrate 1\nwindow 640x480\nclear\n");
    bench.fail("sweep big.frt --vary memory.capacity=1,64 --out s", 1, "memory.capacity=1: big.frt: ");
    let rows = rows(&bench, "s");
    assert!(rows[0]["cycles"].is_empty() && rows[0]["error"].contains("big.frt"));
    assert_eq!(rows[1]["cycles"], bench.stats("big.frt")["cycles"].to_string());
}

#[test]
fn every_point_is_checked_before_any_runs() {
    let bench = Bench::new();
    for (vary, message) in [
        ("fifo.depth=4,0", "`fifo.depth` must be"),
        ("fifo.dpth=4", "the nearest is `fifo.depth`"),
        ("texture_cache.size=4096,64", "the point texture_cache.size=64"),
        ("fifo.depth=1..1000 --vary memory.latency=1..1000", "at most 100000 runs"),
        ("fifo.depth=1 --vary fifo.depth=2", "varied twice"),
        ("fifo.raster=1 --vary fifo.depth=2", "would overwrite"),
    ] {
        bench.fail(&format!("sweep a.frt --out s --vary {vary}"), 1, message);
        assert!(!bench.path("s").exists());
    }
}

#[test]
fn precision_sweeps_give_the_psnr_of_the_written_pictures() {
    let bench = Bench::new();
    bench.succeed("sweep a.frt --frames 1-2 --vary precision.color_bits=16,32 --vary fifo.depth=1,2 --out s");
    let [coarse, exact] = [16, 32].map(|bits| {
        bench.succeed(&format!("run a.frt --set precision.color_bits={bits}"));
        [bench.pixels("out/frame-0001.png"), bench.pixels("out/frame-0002.png")].concat()
    });
    let squares: f64 = coarse.iter().zip(&exact).map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum();
    let psnr = format!("{:.2}", 20.0 * (255.0 / (squares / exact.len() as f64).sqrt()).log10());
    assert_eq!(rows(&bench, "s").iter().map(|row| &row["psnr_db"]).collect::<Vec<_>>(), [&psnr, &psnr, "inf", "inf"]);
}

#[test]
fn the_frozen_folder_opens_and_a_newer_one_is_refused() {
    let bench = Bench::new();
    let frozen = project_file("tests/frozen/sweep-1");
    bench.write("s/sweep.json", fs::read(frozen.join("sweep.json")).unwrap());
    for point in fs::read_dir(frozen.join("points")).unwrap().map(Result::unwrap) {
        bench.write(&format!("s/points/{}", point.file_name().display()), fs::read(point.path()).unwrap());
    }
    // It holds these very points, from an older emulator.
    assert!(bench.succeed("sweep a.frt --vary fifo.depth=1,2 --out s").contains(" 0 reused"));
    assert_eq!(bench.list("s/points").len(), 4);
    bench.write("s/sweep.json", "{\"format\": 2}");
    bench.fail(
        "sweep a.frt --vary fifo.depth=1,2 --out s",
        1,
        "sweep.json: this is a sweep folder of version 2, which needs a newer fillrate",
    );
}

#[test]
fn frames_too_scattered_to_keep_are_streamed_to_the_same_cycles() {
    let bench = Bench::new();
    bench.write("long.frt", "fillrate 1\nwindow 16x16\nrepeat 140\nclear\nswap\nend\n");
    let frames = (0..70).map(|half| (half * 2).to_string()).collect::<Vec<_>>().join(",");
    bench.succeed(&format!("sweep long.frt --frames {frames} --vary fifo.depth=16 --out s"));
    let row = &rows(&bench, "s")[0];
    assert_eq!(row["frames"], "70");
    assert_eq!(row["cycles"], bench.stats(&format!("long.frt --frames {frames}"))["cycles"].to_string());
}

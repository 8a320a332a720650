//! `fillrate run`: frames, snapshots, `stats.json`, and what is kept when something goes wrong.

use crate::bench::{Bench, THREE_FRAMES, number};

const ACTIVITIES: [&str; 5] = ["busy", "starved", "blocked", "memory", "sync"];

#[test]
fn every_frame_is_written_and_the_totals_are_their_sums() {
    let bench = Bench::new();
    let table = bench.succeed("run a.frt");
    assert!(table.contains("Limited by") && table.contains("3 frames"), "{table}");
    assert_eq!(bench.list("out"), ["frame-0000.png", "frame-0001.png", "frame-0002.png", "stats.json"]);
    assert_eq!(bench.pixels("out/frame-0000.png"), [255, 0, 0].repeat(64 * 48));
    assert_eq!(bench.pixels("out/frame-0002.png"), [0, 255, 0].repeat(64 * 48));

    let stats = bench.json("out/stats.json");
    let frames = stats["frames"].as_array().unwrap();
    assert_eq!(number(&stats["cycles"]), frames.iter().map(|frame| number(&frame["cycles"])).sum::<u64>());
    assert_eq!(frames[2]["counters"]["fragment.pixels"], 2 * 64 * 48);
    for (name, stage) in stats["stages"].as_object().unwrap() {
        assert_eq!(ACTIVITIES.map(|activity| number(&stage[activity])).iter().sum::<u64>(), stats["cycles"], "{name}");
        let packets: u64 = frames.iter().map(|frame| number(&frame["stages"][name]["packets_out"])).sum();
        assert_eq!(packets, stage["packets_out"], "{name}");
    }
}

#[test]
fn a_chosen_frame_costs_what_it_does_in_a_whole_run() {
    let bench = Bench::new();
    let (whole, chosen) = (bench.stats("a.frt"), bench.stats("a.frt --frames 1"));
    assert_eq!(chosen["frames"].as_array().unwrap().as_slice(), [whole["frames"][1].clone()]);
    assert_eq!(chosen["cycles"], whole["frames"][1]["cycles"]);
    assert_eq!(bench.list("stats"), ["stats.json"]);
    assert_eq!(bench.stats("a.frt --untimed")["frames"][1]["hash"], whole["frames"][1]["hash"]);
}

#[test]
fn stats_hold_nothing_of_the_host() {
    let bench = Bench::new();
    bench.write("elsewhere/b.frt", THREE_FRAMES);
    bench.succeed("run a.frt --out one");
    bench.succeed("run elsewhere/b.frt --out two --report --vcd w.vcd --snapshot 20");
    assert_eq!(bench.read("one/stats.json"), bench.read("two/stats.json"));
}

#[test]
fn a_snapshot_shows_the_buffer_after_its_command() {
    let bench = Bench::new();
    bench.succeed("run a.frt --timeline t.json --frames 1");
    let events = bench.json("t.json");
    let mut names = events["traceEvents"].as_array().unwrap().iter().filter_map(|event| event["name"].as_str());
    let clear: u64 = names.find_map(|name| name.strip_prefix("clear at command ")).unwrap().parse().unwrap();

    bench.succeed(&format!("run a.frt --snapshot {},{clear} --frames 0", clear - 1));
    assert_eq!(bench.pixels(&format!("out/call-{}.png", clear - 1)), [255, 0, 0].repeat(64 * 48));
    assert_eq!(bench.pixels(&format!("out/call-{clear}.png")), [0, 0, 255].repeat(64 * 48));
}

#[test]
fn the_depth_picture_is_dark_where_the_triangle_is_near() {
    let bench = Bench::new();
    bench.succeed("run a.frt --frames 1 --depth --stencil");
    let depth = bench.pixels("out/depth-frame-0001.png");
    let [corner, near, far] = [(0, 0), (9, 42), (32, 8)].map(|(x, y)| depth[(y * 64 + x) * 3]);
    assert!(corner == 255 && near < 20 && (200..255).contains(&far), "{corner} {near} {far}");
    assert!(bench.pixels("out/stencil-frame-0001.png").iter().all(|&shade| shade == 0));
}

#[test]
fn what_the_trace_lacks_is_an_error_that_counts_what_it_has() {
    let bench = Bench::new();
    bench.fail("run a.frt --frames 1,7", 1, "a.frt: there is no frame 7: the trace has 3 frames, numbered 0 to 2");
    assert_eq!(bench.list("out"), ["frame-0001.png", "stats.json"]);
    bench.fail("run a.frt --snapshot 9999", 1, "there is no command 9999: the trace has ");
    bench.fail("run a.frt --frames 2-1", 2, "runs backwards");
    bench.fail("run a.frt --set fifo.dept=2", 1, "the nearest is `fifo.depth`");
    bench.fail("run a.frt --tap rastr", 1, "the nearest is `raster`");
    bench.fail("run none.frt", 1, "none.frt: cannot read");
}

#[test]
fn a_trace_that_breaks_off_keeps_its_whole_frames() {
    let bench = Bench::new();
    let whole = bench.stats("a.frt");
    bench.succeed("convert a.frt a.frb");
    let bytes = std::fs::read(bench.path("a.frb")).unwrap();
    bench.write("cut.frb", &bytes[..bytes.len() - 12]);
    bench.fail("run cut.frb", 1, "cut.frb: ");
    assert_eq!(bench.list("out"), ["frame-0000.png", "frame-0001.png", "stats.json"]);
    let stats = bench.json("out/stats.json");
    assert_eq!(stats["frames"].as_array().unwrap()[..], whole["frames"].as_array().unwrap()[..2]);
    assert_eq!((&stats["complete"], &whole["complete"]), (&false.into(), &true.into()));
    bench.succeed("run cut.frb --frames 0-1");
}

#[test]
fn info_and_run_agree_that_a_routine_of_ones_own_makes_a_frame() {
    let bench = Bench::new();
    bench.write("mine/paint.fw", ".firmware 1\nret\n");
    bench.write("own.frt", "fillrate 1\nwindow 4x4\ncall paint\n");
    assert_eq!(bench.stats("own.frt --firmware mine")["frames"].as_array().unwrap().len(), 1);
    assert!(bench.succeed("info own.frt").contains("\n1 frame;"));
}

#[test]
fn the_demo_needs_no_file() {
    let bench = Bench::new();
    bench.succeed("run demo --untimed");
    assert_eq!(bench.list("out"), ["frame-0000.png", "stats.json"]);
}

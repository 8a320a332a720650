//! Which draw, why, and what would help: `--draws`, `--memory-trace`, `explain` and `diff`.

use serde_json::Value;

use crate::bench::{Bench, number, storage_bits};

const CHIPS: [&str; 3] = ["--chip default", "--chip tiler", "--chip parallel --set memory.channels=2"];

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

#[test]
fn a_frames_draws_add_up_to_its_cycles() {
    let bench = Bench::new();
    for chip in CHIPS {
        let (plain, stats) = (bench.stats(&format!("a.frt {chip}")), bench.stats(&format!("a.frt --draws {chip}")));
        assert_eq!(plain["stages"], stats["stages"]);
        for frame in items(&stats["frames"]) {
            let charged: u64 = items(&frame["draws"]).map(|draw| number(&draw["cycles"])).sum();
            assert_eq!(charged + number(&frame["end_cycles"]), frame["cycles"], "{chip}");
            for draw in items(&frame["draws"]) {
                let cycles = [&draw["launched"], &draw["first_cycle"], &draw["last_cycle"], &frame["cycles"]];
                assert!(cycles.map(number).is_sorted(), "{chip}: {draw}");
            }
        }
    }
}

#[test]
fn the_memory_trace_has_the_bytes_of_the_traffic() {
    let bench = Bench::new();
    for chip in CHIPS {
        let stats = bench.stats(&format!("a.frt --memory-trace m.csv {chip}"));
        let rows = bench.csv("m.csv");
        for (client, traffic) in stats["traffic"].as_object().unwrap() {
            let own = rows.iter().filter(|row| &row["client"] == client);
            let bytes: u64 = own.map(|row| row["bytes"].parse::<u64>().unwrap()).sum();
            assert_eq!(bytes, number(&traffic["read"]) + number(&traffic["written"]), "{chip}: {client}");
        }
    }
}

#[test]
fn the_memory_trace_for_dramsim3_has_a_line_for_each_burst_in_order() {
    let bench = Bench::new();
    let stats = bench.stats("a.frt --memory-trace m.trace");
    let text = bench.read("m.trace");
    let burst = number(&stats["chip"]["memory.burst"]) * number(&stats["chip"]["memory.bus_bits"]) / 8;
    let lines: Vec<Vec<_>> = text.lines().map(|line| line.split(' ').collect()).collect();
    assert!(lines.iter().map(|line| line[2].parse::<u64>().unwrap()).is_sorted());
    assert!(lines.iter().all(|line| u64::from_str_radix(&line[0][2..], 16).unwrap().is_multiple_of(burst)));
    bench.stats("a.frt --memory-trace m.csv");
    let bursts = |row: &str| {
        let cells: Vec<_> = row.split(',').collect();
        let address = u64::from_str_radix(&cells[4][2..], 16).unwrap();
        (address % burst + cells[5].parse::<u64>().unwrap()).div_ceil(burst)
    };
    for word in ["READ", "WRITE"] {
        let touched: u64 = bench.read("m.csv").lines().filter(|row| row.contains(word)).map(bursts).sum();
        assert_eq!(lines.iter().filter(|line| line[1] == word).count() as u64, touched);
    }
}

#[test]
fn each_feature_that_explain_tries_is_a_run_with_its_settings() {
    let bench = Bench::new();
    bench.succeed("explain a.frt --frames 2 --out why");
    let explained = bench.json("why/explain.json");
    for name in ["tiled", "pipes", "compression"] {
        let feature = items(&explained["features"]).find(|feature| feature["resource"] == name).unwrap();
        let keys: String = items(&feature["set"]).map(|key| format!(" --set {}", key.as_str().unwrap())).collect();
        let stats = bench.stats(&format!("a.frt --frames 2{keys}"));
        assert_eq!(stats["cycles"], feature["cycles"], "{name}");
        assert_eq!(storage_bits(&stats), number(&feature["storage_bits"]), "{name}");
    }
}

#[test]
fn a_diff_of_two_runs_names_the_stages_draws_and_clients() {
    let bench = Bench::new();
    bench.succeed("run a.frt --draws --out a");
    bench.succeed("run a.frt --draws --chip tiler --out b");
    let text = bench.succeed("diff a b");
    assert!(["framebuffer", "draw", "color"].iter().all(|word| text.contains(word)), "{text}");
}

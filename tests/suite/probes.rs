//! The waveform, the timeline and the taps, each held against `stats.json`.

use serde_json::Value;
use wellen::simple::Waveform;

use crate::bench::{Bench, number};

/// A signal's value in each cycle from the file's first.
fn by_cycle(waves: &mut Waveform, scope: [&str; 2], name: &str) -> Vec<String> {
    let hierarchy = waves.hierarchy();
    let signal = hierarchy[hierarchy.lookup_var(&["gpu", scope[0], scope[1]], name).unwrap()].signal_ref();
    waves.load_signals(&[signal]);
    let times = waves.time_table();
    let changes: Vec<_> =
        waves.get_signal(signal).unwrap().iter_changes().map(|(at, to)| (times[at as usize], to)).collect();
    let ends = changes.iter().skip(1).map(|change| change.0).chain(times.last().copied());
    changes.iter().zip(ends).flat_map(|((start, value), end)| vec![value.to_string(); (end - start) as usize]).collect()
}

fn counts(waves: &mut Waveform, fifo: &str, name: &str) -> Vec<u64> {
    by_cycle(waves, ["fifo", fifo], name).iter().map(|bits| u64::from_str_radix(bits, 2).unwrap()).collect()
}

#[test]
fn the_waveform_agrees_with_the_stats() {
    let bench = Bench::new();
    for chip in ["--set fifo.depth=3", "--set raster.mode=tiled --frames 1-2"] {
        let stats = bench.stats(&format!("a.frt --vcd w.vcd {chip}"));
        let mut waves = wellen::simple::read(bench.path("w.vcd")).unwrap();
        for (name, fifo) in stats["fifos"].as_object().unwrap() {
            let levels = counts(&mut waves, name, "level");
            assert_eq!(levels.len() as u64, stats["cycles"], "{name}");
            assert_eq!(levels.iter().max(), Some(&number(&fifo["max"])), "{name}");
            let mean = levels.iter().sum::<u64>() as f64 / levels.len() as f64;
            assert!((mean - fifo["mean"].as_f64().unwrap()).abs() < 1e-6, "{name}: {mean} {fifo}");

            let [valid, ready, pushed, popped] =
                ["valid", "ready", "pushed", "popped"].map(|it| counts(&mut waves, name, it));
            for (cycle, &before) in (1..levels.len()).zip(&levels) {
                assert_eq!(levels[cycle] + popped[cycle], before + pushed[cycle], "{name} in cycle {cycle}");
                assert_eq!((valid[cycle] == 1, ready[cycle] == 1), (before > 0, before < number(&fifo["depth"])));
            }
        }
        for (name, stage) in stats["stages"].as_object().unwrap() {
            let states = by_cycle(&mut waves, ["stage", name], "state");
            for activity in ["busy", "starved", "blocked", "memory", "sync"] {
                assert_eq!(
                    states.iter().filter(|state| *state == activity).count(),
                    stage[activity],
                    "{name} {activity}"
                );
            }
        }
    }
}

#[test]
fn a_window_is_a_piece_of_the_whole_waveform() {
    let bench = Bench::new();
    let start = number(&bench.stats("a.frt --vcd whole.vcd")["cycles"]) as usize - 1500;
    bench.stats(&format!("a.frt --vcd part.vcd --cycles {start}-{}", start + 999));
    let [whole, part] = ["whole.vcd", "part.vcd"]
        .map(|name| counts(&mut wellen::simple::read(bench.path(name)).unwrap(), "early_z", "pushed"));
    assert!(part.contains(&1));
    assert_eq!(part, whole[start..start + 1000]);
}

#[test]
fn a_tap_has_each_packet_in_the_cycle_that_it_was_pushed() {
    let bench = Bench::new();
    let names: Vec<_> = bench.stats("a.frt")["fifos"].as_object().unwrap().keys().cloned().collect();
    bench.stats(&format!("a.frt --vcd w.vcd --tap {}", names.join(",")));
    let mut waves = wellen::simple::read(bench.path("w.vcd")).unwrap();
    for name in names {
        let pushed = counts(&mut waves, &name, "pushed");
        let expected: Vec<_> = (0..).zip(pushed).flat_map(|(cycle, count)| vec![cycle; count as usize]).collect();
        let lines = bench.read(&format!("stats/tap-{name}.jsonl"));
        let cycles: Vec<_> = lines.lines().map(|line| number(&line.parse::<Value>().unwrap()["cycle"])).collect();
        assert!(!cycles.is_empty() && cycles == expected, "{name}");
    }
}

#[test]
fn the_timeline_has_every_busy_cycle_in_slices_that_do_not_overlap() {
    let bench = Bench::new();
    let stats = bench.stats("a.frt --timeline t.json");
    let timeline = bench.json("t.json");
    let events = timeline["traceEvents"].as_array().unwrap();
    let on_track = |name: &str| {
        let track = &events
            .iter()
            .find(|event| event["name"] == "thread_name" && event["args"]["name"] == name)
            .unwrap()["tid"];
        events
            .iter()
            .filter(|event| event["ph"] == "X" && event["tid"] == *track)
            .map(|event| &event["args"])
            .collect::<Vec<_>>()
    };
    assert_eq!(on_track("frames").iter().map(|frame| number(&frame["cycles"])).sum::<u64>(), stats["cycles"]);
    for stage in ["command", "vertex", "raster", "framebuffer"] {
        let slices = on_track(stage);
        assert_eq!(
            slices.iter().filter_map(|slice| slice["busy"].as_u64()).sum::<u64>(),
            stats["stages"][stage]["busy"]
        );
        for pair in slices.windows(2) {
            assert!(number(&pair[0]["first_cycle"]) + number(&pair[0]["cycles"]) <= number(&pair[1]["first_cycle"]));
        }
    }
    assert!(events.iter().any(|event| event["name"] == "fifo.raster" && event["args"]["level"].as_f64() > Some(0.0)));
}

#[test]
fn the_save_file_names_each_signal_once_in_lines_that_gtkwave_reads() {
    let bench = Bench::new();
    bench.stats("a.frt --vcd w.vcd --chip parallel");
    let text = bench.read("w.gtkw");
    assert!(text.lines().all(|line| line.starts_with(['[', '*', '@', '-', '+'])), "{text}");
    let labels: std::collections::BTreeSet<_> =
        text.lines().filter_map(|line| Some(line.strip_prefix("+{")?.split_once('}')?.0)).collect();
    assert_eq!(labels.len(), bench.read("w.vcd").matches("$var").count());
    assert!(labels.iter().all(|label| !label.contains('.')));
}

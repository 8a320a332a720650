//! The stored formats through the command line: old files open, newer ones are refused, and `convert` loses nothing.

use std::fs;

use serde_json::Value;

use crate::bench::{Bench, project_file};

pub fn frozen(name: &str) -> Vec<u8> {
    fs::read(project_file("tests/frozen").join(name)).unwrap()
}

/// A folder with a copy of the frozen files.
fn with_frozen() -> Bench {
    let bench = Bench::new();
    let traces = ["trace.frt", "trace.frb", "extended.frt", "extended.frb", "recording.trace"];
    let others = ["tiles.png", "chip.toml", "every-key.toml", "firmware/draw.fw", "calibration.csv"];
    for name in traces.into_iter().chain(others) {
        bench.write(name, frozen(name));
    }
    bench
}

fn hashes(stats: &Value) -> Vec<&Value> {
    stats["frames"].as_array().unwrap().iter().map(|frame| &frame["hash"]).collect()
}

#[test]
fn the_frozen_files_open_and_mean_what_they_did() {
    let bench = with_frozen();
    let text = bench.stats("trace.frt");
    let binary = bench.stats("trace.frb --chip chip.toml --firmware firmware");
    assert_eq!(hashes(&text), ["3171b7780bd64ad5", "df6b289d13edc260"]);
    assert_eq!(hashes(&text), hashes(&binary));
    assert_eq!((&binary["fifos"]["setup"]["depth"], &binary["fifos"]["raster"]["depth"]), (&2.into(), &32.into()));
    // Were a register or a choice given another number, this would read differently.
    bench.succeed("convert trace.frb plain.frt");
    insta::assert_snapshot!("frozen-commands", bench.read("plain.frt"));
}

#[test]
fn the_frozen_traces_with_ripmaps_blits_and_an_interlude_keep_their_pixels() {
    let bench = with_frozen();
    for options in ["extended.frt", "extended.frb", "extended.frb --chip every-key.toml"] {
        assert_eq!(hashes(&bench.stats(options)), ["f8b26fa4d2833a93", "2cf98a315b9f8866"], "{options}");
    }
    bench.succeed("convert extended.frt again.frb");
    assert!(fs::read(bench.path("again.frb")).unwrap() == frozen("extended.frb"));
}

#[test]
fn the_frozen_table_of_measurements_opens() {
    let bench = with_frozen();
    bench.succeed("calibrate calibration.csv --out out");
    let row = &bench.json("out/calibration.json")["rows"][1];
    let run = bench.stats("trace.frt --chip chip.toml --set memory.latency=40 --set raster.tile=16x8");
    assert_eq!((&row["measured"], &row["predicted"]), (&9000.into(), &run["cycles"]));
}

#[test]
fn every_frozen_flag_and_field_of_stats_json_exists() {
    let bench = with_frozen();
    let stats = bench.stats("trace.frt --chip deferred --draws");
    for line in String::from_utf8(frozen("interface.txt")).unwrap().lines().filter(|line| !line.starts_with('#')) {
        let mut words = line.split(' ');
        let owner = words.next().unwrap();
        let missing: Vec<&str> = if owner.starts_with('/') {
            let object = stats.pointer(owner.trim_end_matches('/')).unwrap_or_else(|| panic!("{owner} is gone"));
            words.filter(|field| object.get(field).is_none()).collect()
        } else {
            let help = bench.succeed(&format!("{owner} --help"));
            words.filter(|flag| !help.split([' ', ',', '\n']).any(|word| word == *flag)).collect()
        };
        assert!(missing.is_empty(), "{owner} has lost {missing:?}");
    }
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let bench = with_frozen();
    for (name, old, new, options, format) in [
        ("trace.frt", "fillrate 1", "fillrate 2", "trace.frt", "text trace"),
        ("trace.frb", "FRB\n\x01", "FRB\n\x02", "trace.frb", "binary trace"),
        ("chip.toml", "format = 1", "format = 2", "a.frt --chip chip.toml", "chip file"),
        ("firmware/draw.fw", ".firmware 1", ".firmware 2", "a.frt --firmware firmware", "firmware source"),
    ] {
        let mut bytes = frozen(name);
        let place = bytes.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
        bytes[place..][..new.len()].copy_from_slice(new.as_bytes());
        bench.write(name, bytes);
        bench.fail(&format!("run {options}"), 1, &format!("{format} of version 2, which needs a newer fillrate"));
    }
}

#[test]
fn every_kind_of_input_converts_both_ways_and_replays_alike() {
    let bench = with_frozen();
    bench.write("model.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    for input in ["trace.frt", "recording.trace", "model.obj"] {
        for line in [&format!("convert {input} one.frb"), "convert one.frb two.FRT", "convert two.FRT three.frb"] {
            bench.succeed(line);
        }
        assert!(fs::read(bench.path("one.frb")).unwrap() == fs::read(bench.path("three.frb")).unwrap(), "{input}");
        assert_eq!(bench.stats(input)["frames"], bench.stats("two.FRT")["frames"], "{input}");
    }
}

#[test]
fn convert_writes_a_whole_file_or_none() {
    let bench = Bench::new();
    bench.write("cut.frb", &frozen("trace.frb")[..2000]);
    bench.fail("convert cut.frb out.frt", 1, "cut short");
    bench.fail("convert a.frt ./a.frt", 1, "is an input");
    bench.fail("convert a.frt out.txt", 2, "must end in .frt");
    assert_eq!(bench.list("."), ["a.frt", "cut.frb"]);
}

#[test]
fn a_binary_trace_that_is_cut_short_still_gives_its_whole_frames() {
    let bench = Bench::new();
    let whole = frozen("trace.frb");
    bench.write("cut.frb", &whole[..whole.len() - 50]);
    bench.fail("run cut.frb --out out", 1, "cut short");
    assert_eq!(bench.list("out"), ["frame-0000.png", "stats.json"]);
}

#[test]
fn files_read_alike_as_windows_saves_them() {
    let bench = with_frozen();
    let options = "trace.frt --chip chip.toml --firmware firmware";
    let plain = bench.stats(options);
    for name in ["trace.frt", "chip.toml", "firmware/draw.fw"] {
        let shouted = bench.read(name).to_uppercase().replace("TRUE", "true").replace("TILES.PNG", ".\\tiles.png");
        let text = format!("\u{feff}# é\n{}", shouted.trim_end()).replace('\n', "\r\n").replace("  ", "\t");
        bench.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    assert_eq!(bench.stats(options)["frames"], plain["frames"]);
}

#[test]
fn chips_prints_a_file_that_gives_the_same_chip() {
    let bench = Bench::new();
    assert!(bench.succeed("chips").lines().any(|line| line.starts_with("wide ")));
    bench.write("mine.toml", bench.succeed("chips wide"));
    assert_eq!(bench.stats("a.frt --chip mine.toml"), bench.stats("a.frt --chip wide"));
    bench.fail("chips wied", 1, "the nearest preset is `wide`");
}

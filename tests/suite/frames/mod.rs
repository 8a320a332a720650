//! A frame is the same however it is reached: in a full run, by skipping, on several jobs, or cut out.

mod cutting;
mod random;
mod skipping;

use std::path::PathBuf;

use serde_json::Value;

use crate::bench::{Bench, files_below, number};

/// All that `stats.json` says of each frame, but for its place in the trace.
fn records(stats: &Value) -> Vec<Value> {
    let mut records = stats["frames"].as_array().unwrap().clone();
    records.iter_mut().for_each(|record| record["index"] = Value::Null);
    records
}

fn assert_same(found: &[Value], expected: &[Value], way: &str) {
    let brief = |records: &[Value]| -> Vec<_> {
        records.iter().map(|record| (record["hash"].to_string(), number(&record["cycles"]))).collect()
    };
    assert_eq!(brief(found), brief(expected), "{way}");
    assert!(found == expected, "{way}: the counters differ");
}

/// Holds every way to reach `frames`, which are in order, against a run of all frames up to the last of them.
fn check_all_ways(bench: &Bench, trace: &str, frames: &[u64], options: &str) {
    let run = |trace: &str, frames: &str, jobs: u32| {
        bench.stats(format!("{trace} --frames {frames} --jobs {jobs} {options}").trim_end())
    };
    let all = format!("0-{}", frames.last().unwrap());
    let full = run(trace, &all, 1);
    assert!(run(trace, &all, 2) == full, "{trace}: a full run differs on two jobs");
    let full = records(&full);
    let expected: Vec<_> = frames.iter().map(|&frame| full[frame as usize].clone()).collect();

    let list = frames.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
    for jobs in [1, 2] {
        assert_same(&records(&run(trace, &list, jobs)), &expected, &format!("{trace}: skipping on {jobs} jobs"));
    }
    bench.succeed(format!("convert {trace} cut.frb --frames {list} {options}").trim_end());
    assert_same(&records(&run("cut.frb", "1-", 1)), &expected, &format!("{trace}: cut out"));
}

#[test]
fn the_frames_of_the_sample_recordings_are_the_same_however_reached() {
    let bench = Bench::new();
    bench.copy("traces/opengl/rings.trace", "rings.trace");
    let count = bench.stats("rings.trace --untimed")["frames"].as_array().unwrap().len() as u64;
    check_all_ways(&bench, "rings.trace", &[count - 1], "");
}

/// `RECORDINGS=DIR:DIR cargo test --test suite -- --ignored your_recordings`. A picture such as `frame-0009.png`
/// beside a recording chooses that frame.
#[test]
#[ignore = "needs folders of recordings"]
fn the_frames_of_your_recordings_are_the_same_however_reached() {
    let folders = std::env::var_os("RECORDINGS").expect("RECORDINGS names the folders");
    let files: Vec<_> = std::env::split_paths(&folders).flat_map(|folder| files_below(&folder)).collect();
    let mut checked = 0;
    for recording in files.iter().filter(|path| path.extension().is_some_and(|ending| ending == "trace")) {
        let frame = |path: &PathBuf| path.file_stem()?.to_str()?.strip_prefix("frame-")?.parse().ok();
        let frames: Vec<u64> =
            files.iter().filter(|path| path.parent() == recording.parent()).filter_map(frame).collect();
        if !frames.is_empty() {
            eprintln!("{}: frames {frames:?}", recording.display());
            let bench = Bench::new();
            bench.write("it.trace", std::fs::read(recording).unwrap());
            check_all_ways(&bench, "it.trace", &frames, "");
            checked += 1;
        }
    }
    assert!(checked > 0, "no recording has a picture of a frame beside it");
}

//! Recordings of real OpenGL, against the pictures that Mesa's llvmpipe draws from them.

use std::fs;

use crate::bench::{Bench, project_file};
use crate::harness;

fn with_recording(name: &str) -> Bench {
    let bench = Bench::new();
    bench.copy(&format!("traces/opengl/{name}.trace"), "a.trace");
    bench
}

/// Replays `a.trace`.
pub fn agrees_with_mesa(bench: &Bench, name: &str) {
    bench.succeed("run a.trace --strict --frames 2 --out out");
    let mesa = image::open(project_file(&format!("traces/opengl/{name}-mesa.png"))).unwrap().into_rgb8().into_raw();
    assert_close(&bench.pixels("out/frame-0002.png"), &mesa);
}

/// At most one pixel in 500 may be off by more than 8, and the mean difference stays below 0.5.
#[track_caller]
pub fn assert_close(ours: &[u8], mesa: &[u8]) {
    assert_eq!(ours.len(), mesa.len());
    let channels: Vec<u8> = ours.iter().zip(mesa).map(|(ours, mesa)| ours.abs_diff(*mesa)).collect();
    let off = channels.chunks(3).filter(|pixel| pixel.iter().any(|&difference| difference > 8)).count();
    let mean = channels.iter().copied().map(f64::from).sum::<f64>() / channels.len() as f64;
    assert!(off <= mesa.len() / 3 / 500 && mean < 0.5, "{off} pixels are off, and the mean is {mean}");
}

#[test]
fn recordings_replay_as_mesa_draws_them() {
    for name in ["rings", "chart"] {
        agrees_with_mesa(&with_recording(name), name);
    }
}

#[test]
fn a_recording_and_its_commands_give_the_same_pixels_and_cycles() {
    let bench = with_recording("chart");
    bench.succeed("convert a.trace a.frb");
    let frames = bench.stats("a.trace")["frames"].clone();
    assert_eq!(bench.stats("a.frb")["frames"], frames);
    assert_eq!(bench.stats("a.trace --frames 2")["frames"][0], frames[2]);
}

#[test]
fn info_lists_each_frame() {
    let text = with_recording("rings").succeed("info a.trace");
    let last: Vec<_> = text.lines().nth(3).unwrap().split_whitespace().collect();
    // Six rings of 24 strips of 24 triangles, and the mirror.
    assert_eq!([last[0], last[1], last[3], last[4]], ["2", "320x240", "145", "3458"]);
    assert!(text.contains("3 frames; every call is supported"), "{text}");
}

#[test]
fn a_recording_that_is_cut_off_still_gives_its_whole_frames() {
    let bench = with_recording("chart");
    let whole = fs::read(bench.path("a.trace")).unwrap();
    bench.write("a.trace", &whole[..whole.len() - 40]);
    bench.fail("run a.trace --out out", 1, "the recording is cut off");
    assert_eq!(bench.list("out"), ["frame-0000.png", "frame-0001.png", "stats.json"]);
    bench.fail("info a.trace", 1, "a.trace: call ");
}

#[test]
fn convert_keeps_the_whole_frames_of_a_recording_that_is_cut_off() {
    let bench = with_recording("chart");
    let frames = bench.stats("a.trace")["frames"].clone();
    let whole = fs::read(bench.path("a.trace")).unwrap();
    bench.write("a.trace", &whole[..whole.len() - 40]);
    for name in ["kept.frb", "kept.frt"] {
        bench.fail(&format!("convert a.trace {name}"), 1, "the recording is cut off");
        assert_eq!(bench.stats(name)["frames"].as_array().unwrap()[..], frames.as_array().unwrap()[..2], "{name}");
    }
    bench.write("a.trace", &whole[..2000]);
    bench.fail("convert a.trace none.frb", 1, "a.trace: call ");
    assert!(!bench.path("none.frb").exists());
}

/// A recording in apitrace's version 0 of calls with no arguments.
fn recording_of(calls: &[&str]) -> Vec<u8> {
    const ENTER: u8 = 0;
    const LEAVE: u8 = 1;
    const END: u8 = 0;
    const NO_ARGUMENTS: u8 = 0;
    let events = calls.iter().zip(0_u8..).flat_map(|(name, place)| {
        // Two bytes of a variable-length integer.
        let number = [place | 0x80, place >> 7];
        let enter = [&[ENTER], &number[..], &[name.len() as u8], name.as_bytes(), &[NO_ARGUMENTS, END]].concat();
        [&enter[..], &[LEAVE], &number, &[END]].concat()
    });
    harness::recording(&[0].into_iter().chain(events).collect::<Vec<u8>>())
}

#[test]
fn an_unsupported_call_is_a_warning_and_fails_a_strict_run() {
    let bench = Bench::new();
    bench.write("a.trace", recording_of(&["glXSwapBuffers", "glFuture", "glFuture", "glXSwapBuffers"]));
    let warning = "warning: a.trace: not supported, so the picture may be wrong:\n  glFuture (2 times)";
    for line in [
        "run a.trace",
        "run a.trace --frames 0 --snapshot 3",
        "convert a.trace a.frb",
        "size-fifos a.trace",
        "sweep a.trace --vary fifo.depth=2 --out sweep",
    ] {
        bench.fail(line, 0, warning);
    }
    assert!(bench.succeed("info a.trace").contains("2 × glFuture"));
    bench.fail("run a.trace --strict --out strict", 1, "error: a.trace: 2 unsupported calls under --strict");
    assert_eq!(bench.list("strict"), ["frame-0000.png", "frame-0001.png", "stats.json"]);
    assert_eq!(bench.json("strict/stats.json")["unsupported"], serde_json::json!({"glFuture": 2}));
    bench.succeed("run a.trace --strict --frames 0");
}

#[test]
fn a_sweep_of_frames_too_scattered_to_keep_still_warns_of_the_last() {
    let bench = Bench::new();
    bench.write("a.trace", recording_of(&[&["glXSwapBuffers"; 140][..], &["glFuture", "glXSwapBuffers"]].concat()));
    let frames = (0..=70).map(|half| (half * 2).to_string()).collect::<Vec<_>>().join(",");
    bench.fail(&format!("sweep a.trace --frames {frames} --vary fifo.depth=2 --out s"), 0, "glFuture");
}

#[test]
fn every_command_that_reads_a_recording_takes_the_users_word_on_its_windows() {
    let bench = with_recording("rings");
    assert!(bench.succeed("info a.trace --window 40x30").contains(" 40x30 "));
    bench.succeed("convert a.trace a.frb --window 40x30 --visual depth=0,stencil=0");
    let frames = bench.stats("a.trace --window 40x30 --visual depth=0,stencil=0")["frames"].clone();
    assert_eq!(bench.stats("a.frb")["frames"], frames);
    assert_ne!(bench.stats("a.trace --window 40x30")["frames"], frames);
    bench.fail("run a.trace --window 40", 2, "WIDTHxHEIGHT");
    bench.fail("run a.trace --visual depth=12", 2, "`depth` needs `=` and one of [0, 16, 24]");
    bench.fail("explain a.trace --frame-end never", 2, "`swap`, `flush` or `finish`");
}

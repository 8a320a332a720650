//! Seeded damage to a file of each format, replayed through the chip. `fuzz/` does the same at length.

use std::io::Read;

use fillrate::Trace;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::bench::Bench;
use crate::formats::frozen;
use crate::harness;

const CYCLES: u32 = 10_000;

fn corrupt(original: &[u8], seed: u64) -> Vec<u8> {
    let mut draws = 0_u64..;
    let mut below =
        |bound: usize| (xxh3_64_with_seed(&draws.next().unwrap().to_le_bytes(), seed) % bound as u64) as usize;
    let mut bytes = original.to_vec();
    for _ in 0..=below(3) {
        let place = below(bytes.len());
        let end = bytes.len().min(place + 1 + below(8));
        match below(8) {
            0..=2 => bytes[place] ^= 1 << below(8),
            3 => bytes[place] = [0, 1, 0x7f, 0x80, 0xff, b'9', b'-'][below(7)],
            4 => bytes[place] = original[below(original.len())],
            5 => bytes[place..end].fill(0xff),
            6 => drop(bytes.splice(place..place, original[below(original.len() - 8)..][..=below(8)].to_vec())),
            _ => drop(bytes.drain(place..end)),
        }
    }
    bytes
}

/// Writes `count` files made by `damaged` as `name`, and replays what `open` then gives.
fn survives(
    name: &str,
    count: u64,
    damaged: impl Fn(u64) -> Vec<u8>,
    open: impl Fn(&Bench) -> fillrate::Result<Trace>,
) {
    let bench = Bench::new();
    bench.write("tiles.png", frozen("tiles.png"));
    bench.write("whole.frb", frozen("trace.frb"));
    let draws = |&seed: &u64| {
        println!("seed {seed}");
        bench.write(name, damaged(seed));
        open(&bench).is_ok_and(|trace| harness::exercise(&trace, &harness::chip(seed as usize), CYCLES) > 0)
    };
    let drawn = (0..count).filter(draws).count() as u64;
    assert!(drawn > count / 20 && drawn < count, "{drawn} of {count} drew a frame: the damage must reach the chip");
}

#[test]
fn a_binary_trace_survives() {
    let original = frozen("trace.frb");
    survives("it.frb", 1000, |seed| corrupt(&original, seed), |bench| Trace::open(bench.path("it.frb")));
}

#[test]
fn a_recording_survives() {
    let (packed, mut stream) = (frozen("recording.trace"), Vec::new());
    flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut stream).unwrap();
    let damaged = |seed| match seed % 10 {
        0 => corrupt(&packed, seed),
        1 => corrupt(&harness::recording(&stream), seed),
        _ => harness::recording(&corrupt(&stream, seed)),
    };
    survives("it.trace", 1000, damaged, |bench| Trace::open(bench.path("it.trace")));
}

#[test]
fn a_text_trace_survives() {
    let original = frozen("trace.frt");
    survives("it.frt", 300, |seed| corrupt(&original, seed), |bench| Trace::open(bench.path("it.frt")));
}

#[test]
fn firmware_survives() {
    let original = frozen("firmware/draw.fw");
    let open = |bench: &Bench| Trace::open(bench.path("whole.frb"))?.firmware(bench.path("firmware"));
    survives("firmware/draw.fw", 300, |seed| corrupt(&original, seed), open);
}

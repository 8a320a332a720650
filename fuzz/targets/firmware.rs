//! The assembler, the micro-engine, and the chip that the firmware drives.
#![no_main]

use fillrate::Trace;
use fillrate_fuzz::{exercise, scratch, write};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // The source replaces the routine that takes its number of arguments.
    let source = String::from_utf8_lossy(input);
    let arguments = source.lines().find(|line| line.starts_with(".arguments"));
    let routine = match arguments.map(|line| (line.matches(',').count() + 1, line.contains("image"))) {
        None => "swap",
        Some((1, _)) => "clear",
        Some((4, _)) => "patch",
        Some((_, true)) => "mipmap",
        Some(_) => "draw",
    };
    let path = write(&format!("{routine}.fw"), input);
    exercise(Trace::open(scratch().join("whole.frb")).and_then(|trace| trace.firmware(scratch())), input);
    std::fs::remove_file(path).unwrap();
});

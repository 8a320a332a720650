//! The options of `fillrate scene`, with their curves, fields and lights, and all that they ask for.
#![no_main]

use std::path::Path;

use fillrate::fuzzing::scene;
use fillrate_fuzz::exercise;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let line = String::from_utf8_lossy(input);
    let words: Vec<&str> = line.split_whitespace().collect();
    if let [shape, options @ ..] = &words[..] {
        exercise(scene(Path::new(shape), options), input);
    }
});

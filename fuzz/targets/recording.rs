//! The apitrace reader, the OpenGL driver and the chip.
#![no_main]

use fillrate::Trace;
use fillrate_fuzz::{exercise, recording, write};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // An unpacked stream starts with its version. Anything else tries the containers.
    let file = if input.first().is_some_and(|&version| version < 8) { recording(input) } else { input.to_vec() };
    exercise(Trace::open(write("it.trace", &file)), input);
});

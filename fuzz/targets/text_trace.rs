//! The text trace's reader, and the chip behind it.
#![no_main]

use fillrate::Trace;
use fillrate_fuzz::{exercise, write};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise(Trace::open(write("it.frt", input)), input));

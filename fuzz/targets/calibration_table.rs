//! The table of `fillrate calibrate`, with its lists of frames and its keys.
#![no_main]

use fillrate::fuzzing::calibration_table;
use fillrate_fuzz::write;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = calibration_table(&write("it.csv", input));
});

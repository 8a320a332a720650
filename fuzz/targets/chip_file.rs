//! The reader of chip files, and whatever chip it lets through.
#![no_main]

use fillrate::{Chip, Trace};
use fillrate_fuzz::{exercise_on, scratch, write};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(chip) = Chip::load(write("it.toml", input)) {
        exercise_on(&Trace::open(scratch().join("whole.frb")).unwrap(), &chip);
    }
});

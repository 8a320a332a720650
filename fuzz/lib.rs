//! What the fuzz targets share. fillrate's API reads files, so each input is written to a scratch folder.

#[path = "../tests/suite/harness.rs"]
mod harness;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use fillrate::{Chip, Result, Trace};
pub use harness::recording;
use tempfile::TempDir;

const CYCLES: u32 = 10_000;

static SCRATCH: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("tiles.png"), include_bytes!("../tests/frozen/tiles.png")).unwrap();
    fs::write(folder.path().join("whole.frb"), include_bytes!("../tests/frozen/trace.frb")).unwrap();
    folder
});

pub fn scratch() -> &'static Path {
    SCRATCH.path()
}

pub fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let path = scratch().join(name);
    // A new file, since the last input's decoder may still be reading the old one.
    let _ = fs::remove_file(&path);
    fs::write(&path, bytes).unwrap();
    path
}

/// Replays on the chip that the input's last byte chooses.
pub fn exercise(trace: Result<Trace>, input: &[u8]) {
    if let Ok(trace) = trace {
        exercise_on(&trace, &harness::chip(input.last().map_or(0, |&byte| byte.into())));
    }
}

pub fn exercise_on(trace: &Trace, chip: &Chip) {
    harness::exercise(trace, chip, CYCLES);
}

//! fillrate beside Mesa's two software rasterizers: `cargo bench --bench peers -- [--runs N] RECORDING|FOLDER...`.
//!
//! It needs Debian's apitrace, xvfb, libgl1-mesa-dri and time. With no recording it measures how host time scales.

mod measure;
mod programs;
mod scaling;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The path itself, or the recordings in a folder and below it.
fn recordings(path: PathBuf) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path]);
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    entries.retain(|entry| entry.is_dir() || entry.extension().is_some_and(|ending| ending == "trace"));
    entries.sort();
    Ok(entries.into_iter().map(recordings).collect::<Result<Vec<_>>>()?.concat())
}

fn run() -> Result<()> {
    let (mut runs, mut paths) = (3, Vec::new());
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--runs" => runs = arguments.next().unwrap_or_default().parse::<usize>()?.max(1),
            _ => paths.push(PathBuf::from(argument)),
        }
    }
    let scratch = tempfile::tempdir()?;
    if paths.is_empty() {
        return scaling::run(runs, scratch.path());
    }
    programs::run(&paths.into_iter().map(recordings).collect::<Result<Vec<_>>>()?.concat(), runs, scratch.path())
}

fn main() -> ExitCode {
    run().inspect_err(|cause| eprintln!("error: {cause}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

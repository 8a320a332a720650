//! What the targets in `fuzz/` need of the parsers that only the command line reaches. It is no part of the API.

use std::path::Path;

use clap::{Parser, ValueEnum};

use crate::error::{Error, Result};
use crate::experiment::calibrate::{Defaults, Table};
use crate::replay::Trace;
use crate::source::Source;
use crate::source::scene::reference::{self, Accelerator};
use crate::source::scene::{Commands, Options, Scene};
use crate::source::trace::{Writer, binary};

/// Reads a table of `fillrate calibrate`, and gives its number of rows.
pub fn calibration_table(path: &Path) -> Result<usize> {
    Ok(Table::read(path, &Defaults { chip: "default", set: &[], firmware: None })?.rows.len())
}

/// Does what `fillrate scene MODEL OPTIONS...` does, with a reference by each accelerator, and gives the trace.
pub fn scene(model: &Path, options: &[&str]) -> Result<Trace> {
    let options = Options::try_parse_from(["scene"].iter().chain(options)).map_err(Error::new)?;
    let scene = Scene::build(model, shrunk(options))?;
    for &accelerator in Accelerator::value_variants() {
        reference::trace(&scene, 1, accelerator);
    }

    let mut commands = Commands::new(scene)?;
    let mut writer = binary::Writer::default();
    let mut bytes = Vec::new();
    while let Some(numbered) = commands.next_command()? {
        writer.write(&numbered.command, &mut bytes)?;
    }
    writer.finish(&mut bytes)?;
    Ok(Trace::from_bytes(&bytes))
}

/// A few words may rightly ask for minutes of work, and a fuzzer needs many inputs a second.
fn shrunk(options: Options) -> Options {
    Options {
        size: options.size.map(|side| side.min(8)),
        frames: Some(options.frame_count().min(2)),
        turntable: options.turntable.map(|frames| frames.min(2)),
        shadow_size: options.shadow_size.min(8),
        texture_size: options.texture_size.min(8),
        detail: options.detail.min(5),
        subdivide: options.subdivide.map(|(scheme, levels)| (scheme, levels.min(1))),
        ..options
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::PathBuf;

    use super::*;
    use crate::Chip;

    fn seeds(target: &str) -> impl Iterator<Item = PathBuf> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(target);
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
    }

    fn assert_draws(trace: Result<Trace>, seed: &str) {
        let frame = trace.and_then(|trace| trace.frame(&Chip::default()));
        assert!(frame.unwrap_or_else(|error| panic!("{seed}: {error}")).stats.cycles() > 0);
    }

    /// A seed that is refused would leave the fuzzer at the parser's door.
    #[test]
    fn every_seed_is_good_input() {
        for path in seeds("model").filter(|path| !path.ends_with("it.mtl")) {
            assert_draws(scene(&path, &[]), &path.to_string_lossy());
        }
        for line in include_str!("../fuzz/seeds/scene_options.txt").lines() {
            let words: Vec<&str> = line.split(' ').collect();
            assert_draws(scene(Path::new(words[0]), &words[1..]), line);
        }
        for path in seeds("calibration_table") {
            assert_eq!(calibration_table(&path).unwrap(), 2, "{}", path.display());
        }
    }
}

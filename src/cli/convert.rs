//! `fillrate convert`.

use std::path::{Path, PathBuf};

use super::terminal;
use crate::command::{Command, Source, binary, text};
use crate::error::Result;
use crate::output::{self, Inputs, PendingFile};
use crate::replay::Trace;

/// Save a recording, a model or a command trace as a text or binary command trace
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate convert gears.trace gears.frb    replays with no OpenGL driver in the way
  fillrate convert gears.frb gears.frt      to read or edit")]
pub struct Arguments {
    /// A .trace, .frt, .frb, .obj, .gltf or .glb file, or `demo`
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .frt for text, .frb for binary
    #[arg(value_name = "OUT", value_parser = trace_path)]
    output: PathBuf,
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

pub(super) fn trace_path(name: &str) -> Result<PathBuf, &'static str> {
    let is_trace = ["frt", "frb"].iter().any(|ending| has_ending(Path::new(name), ending));
    if is_trace { Ok(name.into()) } else { Err("the name must end in .frt (text) or .frb (binary)") }
}

pub fn run(Arguments { input, output }: Arguments) -> Result<()> {
    let trace = Trace::open(&input)?;
    Inputs::from_iter(trace.files()).protect_from(&output)?;
    let mut source = trace.source()?;
    let commands = save(&mut *source, &input, &output)?;
    for (call, count) in source.unsupported() {
        terminal::warn(format_args!("left out {count} unsupported calls of {call}"));
    }
    terminal::print(format_args!("wrote {commands} commands to {}", output.display()))
}

/// Writes all that `source` gives, in the form that the ending of `output` names, and counts the commands.
pub(super) fn save(source: &mut dyn Source, input: &Path, output: &Path) -> Result<u64> {
    let mut file = PendingFile::create(output)?;
    let failed = |cause| output::cannot_write(output, cause);
    let mut commands = 0;
    let mut copy = |write: &mut dyn FnMut(&Command) -> Result<()>| -> Result<()> {
        while let Some(numbered) = source.next_command().map_err(|error| error.in_file(input))? {
            write(&numbered.command).map_err(failed)?;
            commands += 1;
        }
        Ok(())
    };
    if has_ending(output, "frt") {
        let mut writer = text::Writer::new(&mut file);
        copy(&mut |command| writer.write(command))?;
        writer.finish().map_err(failed)?;
    } else {
        let mut writer = binary::Writer::new(&mut file);
        copy(&mut |command| writer.write(command))?;
        writer.finish().map_err(failed)?;
    }
    file.commit().map(|()| commands)
}

//! Writes a source's commands to a text or binary trace, for `convert` and `scene`.

use std::path::{Path, PathBuf};

use crate::chip::command::Command;
use crate::error::{Error, Result};
use crate::output::{PendingFile, cannot_write};
use crate::source::Source;
use crate::source::trace::{Writer, binary, text};

/// What to do with a source that ends in an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnFault {
    WriteNothing,
    KeepWholeFrames,
}

type Next<'a> = dyn FnMut() -> Result<Option<Command>> + 'a;

pub enum Saved {
    All {
        commands: u64,
    },
    /// The file ends with the last swap before the fault. With no frames there is no file.
    Until {
        frames: u64,
        fault: Error,
    },
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

pub fn parse_path(name: &str) -> Result<PathBuf, &'static str> {
    let is_trace = ["frt", "frb"].iter().any(|ending| has_ending(Path::new(name), ending));
    if is_trace { Ok(name.into()) } else { Err("the name must end in .frt (text) or .frb (binary)") }
}

/// Writes the form that the ending of `output` names. An error is one of writing.
pub fn save(source: &mut dyn Source, output: &Path, on_fault: OnFault) -> Result<Saved> {
    save_commands(&mut || Ok(source.next_command()?.map(|numbered| numbered.command)), output, on_fault)
}

/// The same for the commands that `next` gives.
pub fn save_commands(next: &mut Next, output: &Path, on_fault: OnFault) -> Result<Saved> {
    let copy = if has_ending(output, "frt") { copy::<text::Writer> } else { copy::<binary::Writer> };
    let mut file = PendingFile::create(output)?;
    let saved = copy(next, &mut file, on_fault).map_err(|cause| cannot_write(output, cause))?;
    if !matches!(saved, Saved::Until { frames: 0, .. }) {
        file.commit()?;
    }
    Ok(saved)
}

fn copy<W: Writer>(next: &mut Next, file: &mut PendingFile, on_fault: OnFault) -> Result<Saved> {
    let mut writer = W::default();
    let mut commands = 0;
    let mut frames = 0;
    let mut at_last_swap = None;
    let fault = loop {
        let command = match next() {
            Ok(Some(command)) => command,
            Ok(None) => return writer.finish(file).map(|()| Saved::All { commands }),
            Err(fault) => break fault,
        };
        writer.write(&command, file)?;
        commands += 1;
        if command.is_swap() && on_fault == OnFault::KeepWholeFrames {
            frames += 1;
            at_last_swap = Some((writer.clone(), file.length()));
        }
    };
    if let Some((writer, length)) = at_last_swap {
        file.truncate(length).map_err(Error::new)?;
        writer.finish(file)?;
    }
    Ok(Saved::Until { frames, fault })
}

//! `fillrate info`.

mod runs;
mod survey;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use runs::Run;
use survey::Survey;

use super::options::Windows;
use super::{caveats, progress, terminal};
use crate::chip::config::Chip;
use crate::error::{Result, bail};
use crate::output::{self, Inputs};
use crate::profile::units::counted;
use crate::profile::{ContactSheet, table};
use crate::replay::{Selection, Trace};

const USUAL_THUMBNAILS: u64 = 48;
const MOST_THUMBNAILS: usize = 1000;

/// List a trace's frames with their size, draws and triangles, and the calls that are not supported
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate info game.trace                     then pick frames with `fillrate run game.trace --frames 35-47`
  fillrate info game.trace --sheet sheet.png   thumbnails from the whole recording
  fillrate info game.trace --sheet sheet.png --frames 900-1000:5")]
pub struct Arguments {
    /// A recording (.trace), a command trace (.frt, .frb), a model, or `demo`
    trace: PathBuf,
    /// Give every frame a row, as is done for a pipe; a terminal gets a row for each run of like frames
    #[arg(long)]
    all: bool,
    /// Write a contact sheet: numbered thumbnails of frames, as a PNG
    #[arg(long, value_name = "FILE")]
    sheet: Option<PathBuf>,
    /// The frames on the sheet [default: up to 48, evenly spaced]
    #[arg(long, value_name = "LIST", requires = "sheet")]
    frames: Option<Selection>,
    #[command(flatten)]
    windows: Windows,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let trace = arguments.windows.trace(&arguments.trace)?;
    if let Some(sheet) = &arguments.sheet {
        Inputs::from_iter(trace.files()).protect_from(sheet)?;
    }
    let mut source = trace.source()?;
    let mut survey = Survey::default();
    // A trace that breaks off still has its whole frames listed.
    let outcome = survey.read(source.as_mut()).map_err(|error| error.in_file(trace.path()));
    let count = survey.frames.len();
    let runs = if arguments.all || !io::stdout().is_terminal() {
        Run::each(&survey.frames)
    } else {
        Run::like(&survey.frames)
    };
    let header = ["frame", "size", "calls", "draws", "triangles", "lines", "points", "uploaded bytes"];
    terminal::print(table::render(&header, &[], runs.iter().map(Run::cells)))?;

    let grouping = if runs.len() < count { " (--all gives each a row)" } else { "" };
    let total = format!("{count} frame{}{grouping}", if count == 1 { "" } else { "s" });
    let caveats = source.caveats();
    caveats::print_warnings(trace.path(), &caveats);
    let unsupported: Vec<_> = caveats.unsupported().map(|(name, count)| format!("\n  {count} × {name}")).collect();
    match unsupported.concat().as_str() {
        "" if outcome.is_err() => terminal::print(format_args!("\n{total} before the error"))?,
        "" => terminal::print(format_args!("\n{total}; every call is supported"))?,
        list => terminal::print(format_args!("\n{total}; these calls are unsupported and left out:{list}"))?,
    }
    drop(source);
    let sheet = arguments.sheet.map_or(Ok(()), |path| write_sheet(trace, count as u64, arguments.frames, &path));
    outcome.and(sheet)
}

/// The trace has `count` whole frames.
fn write_sheet(mut trace: Trace, count: u64, frames: Option<Selection>, path: &Path) -> Result<()> {
    if count == 0 {
        bail!("{}: the trace has no frame for a contact sheet", trace.path().display());
    }
    trace.selection = match frames {
        Some(frames) => frames,
        None => format!("0-{}:{}", count - 1, count.div_ceil(USUAL_THUMBNAILS)).parse()?,
    };
    let chosen = (0..count).filter(|&frame| trace.selection.first_from(frame) == Some(frame)).count();
    if chosen > MOST_THUMBNAILS {
        bail!(
            "a contact sheet holds at most {MOST_THUMBNAILS} frames, not {chosen}; add a step, as in --frames 0-:100"
        );
    }
    let bar = progress::bar(Some(chosen as u64), "thumbnails");
    let mut sheet = ContactSheet::default();
    for frame in crate::replay::Replay::new(&trace, &Chip::default())?.untimed() {
        sheet.add(&frame?);
        bar.inc(1);
    }
    drop(bar);
    output::write(path, sheet.to_png()?)?;
    terminal::print(format_args!("wrote {} to {}", counted(chosen as u64, "thumbnail"), path.display()))
}

//! `fillrate convert`.

use std::path::PathBuf;

use super::trace_file::{self, OnFault, Saved};
use super::{caveats, terminal};
use crate::error::Result;
use crate::output::Inputs;
use crate::profile::units::counted;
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
    #[arg(value_name = "OUT", value_parser = trace_file::parse_path)]
    output: PathBuf,
}

pub fn run(Arguments { input, output }: Arguments) -> Result<()> {
    let trace = Trace::open(&input)?;
    Inputs::from_iter(trace.files()).protect_from(&output)?;
    // A program that crashes leaves a recording that breaks off. Any other broken input can be mended or made again.
    let on_fault = if trace.is_recording() { OnFault::KeepWholeFrames } else { OnFault::WriteNothing };
    let mut source = trace.source()?;
    let saved = trace_file::save(&mut *source, &output, on_fault)?;
    caveats::warn(&input, &source.caveats());
    let tell = |what: String| terminal::print(format_args!("wrote {what} to {}", output.display()));
    match saved {
        Saved::All { commands } => tell(counted(commands, "command")),
        Saved::Until { frames, fault } => {
            if frames > 0 {
                tell(counted(frames, "whole frame"))?;
            }
            Err(fault.in_file(&input))
        }
    }
}

//! `fillrate convert`.

use std::path::{Path, PathBuf};

use super::options::{Machine, Windows, key_and_value};
use super::trace_file::{self, OnFault, Saved};
use super::{caveats, terminal};
use crate::chip::command::Command;
use crate::error::Result;
use crate::output::Inputs;
use crate::profile::units::counted;
use crate::replay::{Cut, Selection};

/// Save a recording, a model or a command trace as a text or binary command trace, or cut frames out of it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate convert gears.trace gears.frb               replays with no OpenGL driver in the way
  fillrate convert gears.frb gears.frt                 to read or edit
  fillrate convert game.trace cut.frb --frames 35-47   a small trace, in which they are frames 1-13")]
pub struct Arguments {
    /// A .trace, .frt, .frb, .obj, .gltf, .glb, .stl or .ply file, or `demo`
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .frt for text, .frb for binary
    #[arg(value_name = "OUT", value_parser = trace_file::parse_path)]
    output: PathBuf,
    /// Keep only these frames, after a first frame that sets up what they need
    #[arg(long, value_name = "LIST")]
    frames: Option<Selection>,
    /// The chip to cut for; only its precision and its use of stored depths matter
    #[arg(long, value_name = "NAME|FILE", default_value = "default", requires = "frames")]
    chip: String,
    /// Change one key of that chip; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value, requires = "frames")]
    set: Vec<(String, String)>,
    /// The folder of firmware routines that the trace runs on
    #[arg(long, value_name = "DIR", requires = "frames")]
    firmware: Option<PathBuf>,
    #[command(flatten)]
    windows: Windows,
}

pub fn run(Arguments { input, output, frames, chip, set, firmware, windows }: Arguments) -> Result<()> {
    match frames {
        Some(frames) => cut(&input, &output, &Machine { chip, set, frames, firmware, windows }),
        None => copy(&input, &output, &windows),
    }
}

fn cut(input: &Path, output: &Path, machine: &Machine) -> Result<()> {
    let trace = machine.trace(input)?;
    Inputs::from_iter(trace.files().chain([machine.chip.clone().into()])).protect_from(output)?;
    let mut cut = Cut::new(&trace, &machine.chip()?)?;
    let mut swaps = 0;
    let mut next = || -> Result<_> {
        let command = cut.next_command()?;
        swaps += u64::from(command.as_ref().is_some_and(Command::is_swap));
        Ok(command)
    };
    let saved = trace_file::save_commands(&mut next, output, OnFault::WriteNothing)?;
    caveats::warn(input, cut.caveats());
    if let Saved::Until { fault, .. } = saved {
        return Err(fault.in_file(input));
    }
    if cut.holds_drawn_pixels {
        terminal::note(
            "the frames build on earlier pictures, which are stored as drawn with this chip's `precision.` keys",
        );
    }
    let list = if swaps > 2 { format!("1-{}", swaps - 1) } else { "1".into() };
    let frames = counted(swaps - 1, "frame");
    terminal::print(format_args!(
        "wrote {frames} to {}, after one that sets up; run it with --frames {list}",
        output.display()
    ))
}

fn copy(input: &Path, output: &Path, windows: &Windows) -> Result<()> {
    let trace = windows.trace(input)?;
    Inputs::from_iter(trace.files()).protect_from(output)?;
    // A program that crashes leaves a recording that breaks off. Any other broken input can be mended or made again.
    let on_fault = if trace.is_recording() { OnFault::KeepWholeFrames } else { OnFault::WriteNothing };
    let mut source = trace.source()?;
    let saved = trace_file::save(&mut *source, output, on_fault)?;
    caveats::warn(input, &source.caveats());
    let tell = |what: String| terminal::print(format_args!("wrote {what} to {}", output.display()));
    match saved {
        Saved::All { commands } => tell(counted(commands, "command")),
        Saved::Until { frames, fault } => {
            if frames > 0 {
                tell(counted(frames, "whole frame"))?;
            }
            Err(fault.in_file(input))
        }
    }
}

//! The command line. Each subcommand is a file with a documented `Arguments` and a `run(Arguments) -> Result<()>`.

mod calibrate;
mod caveats;
mod chips;
mod completions;
mod convert;
mod diff;
mod explain;
mod host_time;
mod info;
mod options;
mod probes;
mod progress;
mod record;
mod run;
mod scene;
mod size_fifos;
mod sweep;
mod terminal;
mod trace_file;

use std::process::ExitCode;

use clap::Parser;

use crate::error::Result;
use crate::interrupt;

macro_rules! subcommands {
    ($($variant:ident $module:ident,)*) => {
        #[derive(clap::Subcommand)]
        enum Subcommand { $($variant(Box<$module::Arguments>)),* }

        impl Subcommand {
            fn run(self) -> Result<()> {
                match self { $(Self::$variant(arguments) => $module::run(*arguments)),* }
            }
        }
    };
}

subcommands! {
    Run run,
    Sweep sweep,
    Explain explain,
    SizeFifos size_fifos,
    Calibrate calibrate,
    Info info,
    Record record,
    Scene scene,
    Diff diff,
    Convert convert,
    Chips chips,
    Completions completions,
}

/// A cycle-level emulator of a fixed-function graphics chip
#[derive(Parser)]
#[command(name = "fillrate", version, arg_required_else_help = true)]
#[command(after_help = "Examples:
  fillrate run demo --report                  draw the built-in scene and see where the cycles went
  fillrate record -o gears.trace -- glxgears  record an OpenGL program
  fillrate explain gears.trace --frames 10    find what would make a frame faster
  fillrate sweep gears.trace --frames 10 --vary fifo.depth=1..64:x2 --out depth

Exit status: 0 on success, 1 for bad input or a fault in the run, 2 for a wrong command line.")]
struct CommandLine {
    #[command(subcommand)]
    subcommand: Subcommand,
}

/// Runs the process's command line.
pub fn main() -> ExitCode {
    let command_line = CommandLine::parse();
    terminal::handle_interrupts();
    let Err(error) = command_line.subcommand.run() else { return ExitCode::SUCCESS };
    terminal::error(error);
    if interrupt::is_requested() { ExitCode::from(terminal::INTERRUPTED) } else { ExitCode::FAILURE }
}

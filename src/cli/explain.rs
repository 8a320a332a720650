//! `fillrate explain`.

use std::path::PathBuf;

use super::options::{Jobs, Machine, prepare};
use super::{progress, terminal};
use crate::error::Result;
use crate::experiment::explain::{Explanation, what_ifs};
use crate::experiment::with_jobs;
use crate::output;

/// Find the bottleneck by doubling each resource in turn
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate explain demo
  fillrate explain game.trace --frames 47 --chip wide")]
pub struct Arguments {
    /// A recording, a command trace, a model, or `demo`
    trace: PathBuf,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    jobs: Jobs,
    /// The folder for explain.json
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let (chip, trace) = (arguments.machine.chip()?, arguments.machine.trace(&arguments.trace)?);
    let path = arguments.machine.folder(&arguments.out, std::slice::from_ref(&trace))?.file("explain.json")?;
    let workload = prepare(&trace, &chip)?;
    let changes = what_ifs(&chip);
    let bar = progress::bar(Some(changes.len() as u64 + 1), "runs");
    let explanation =
        with_jobs(arguments.jobs.count(), || Explanation::find(&workload, &chip, changes, || bar.inc(1)))?;
    drop(bar);
    output::write(&path, format!("{:#}\n", explanation.to_json()))?;
    terminal::print(format_args!("{} All are in {}.", explanation.to_text(), path.display()))
}

//! `fillrate explain`.

use std::path::PathBuf;

use super::options::{Jobs, Machine, prepare};
use super::{progress, terminal};
use crate::error::Result;
use crate::experiment::explain::{Explanation, features, what_ifs};
use crate::experiment::with_jobs;
use crate::output;
use crate::profile::report::{EXPLAIN_SCRIPTS, page};

/// Find the bottleneck by doubling each resource in turn, and by trying features such as tiling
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
    /// The folder for explain.json and report.html
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let chip = arguments.machine.chip()?;
    let trace = arguments.machine.trace(&arguments.trace)?;
    let folder = arguments.machine.folder(&arguments.out, std::slice::from_ref(&trace))?;
    let path = folder.file("explain.json")?;
    let report = folder.file("report.html")?;
    let workload = prepare(&trace, &chip)?;
    let changes = [what_ifs(&chip), features(&chip)];
    let bar = progress::bar(Some(changes.iter().flatten().count() as u64 + 1), "runs");
    let explanation =
        with_jobs(arguments.jobs.count(), || Explanation::find(&workload, &chip, changes, || bar.inc(1)))?;
    drop(bar);
    output::write(&path, format!("{:#}\n", explanation.to_json()))?;
    let (title, subtitle) = (format!("What would help {}", trace.name()), arguments.machine.describe());
    output::write(&report, page(&title, &subtitle, &explanation.to_json(), EXPLAIN_SCRIPTS)?)?;
    terminal::print(format_args!(
        "{}\n\nAll are in {} and {}.",
        explanation.to_text(),
        path.display(),
        report.display()
    ))
}

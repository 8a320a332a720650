//! `fillrate size-fifos`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::options::{Jobs, Machine, prepare};
use super::{progress, terminal};
use crate::error::Result;
use crate::experiment::fifo_sizing::{DEEP, Design, Sizing, size_fifos};
use crate::experiment::with_jobs;
use crate::output;
use crate::profile::report::{SIZING_SCRIPTS, page};
use crate::profile::table;
use crate::profile::units::grouped;
use crate::replay::share;

/// Find the least storage in FIFOs and queues that keeps the speed, and write that chip
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate size-fifos game.trace --frames 47 --within 2 --out lean
  fillrate run game.trace --frames 47 --chip lean/chip.toml")]
pub struct Arguments {
    /// A recording, a command trace, a model, or `demo`
    trace: PathBuf,
    /// How many more cycles than with every FIFO 1024 deep are acceptable
    #[arg(long, value_name = "PERCENT", default_value = "1", value_parser = percentage)]
    within: f64,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    jobs: Jobs,
    /// The folder for chip.toml and report.html
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok().filter(|number| (0.0..=1000.0).contains(number));
    number.ok_or("it must be a number from 0 to 1000, such as 0.5")
}

pub fn run(arguments: Arguments) -> Result<()> {
    let chip = arguments.machine.chip()?;
    let trace = arguments.machine.trace(&arguments.trace)?;
    let folder = arguments.machine.folder(&arguments.out, std::slice::from_ref(&trace))?;
    let path = folder.file("chip.toml")?;
    let report = folder.file("report.html")?;
    let workload = prepare(&trace, &chip)?;
    let bar = progress::bar(None, "runs");
    let within = arguments.within / 100.0;
    let sizing = with_jobs(arguments.jobs.count(), || size_fifos(&workload, &chip, within, || bar.inc(1)))?;
    drop(bar);
    output::write(&path, sizing.chip.to_toml())?;
    let (title, subtitle) = (format!("FIFO sizes for {}", trace.name()), arguments.machine.describe());
    output::write(&report, page(&title, &subtitle, &figures(&sizing), SIZING_SCRIPTS)?)?;
    terminal::print(format_args!("{}\n\nThe sized chip is {}", tables(&sizing), path.display()))
}

fn designs(Sizing { deep, given, uniform, sized, .. }: &Sizing) -> [(String, &Design); 4] {
    [
        (format!("all {DEEP} deep"), deep),
        ("as given".into(), given),
        (format!("all {} deep, the best single depth", uniform.depths[0]), uniform),
        ("sized, with the queues".into(), sized),
    ]
}

fn figures(sizing: &Sizing) -> Value {
    let buffers = sizing.buffers.iter().enumerate().map(|(place, buffer)| {
        json!({"key": buffer.key, "width": buffer.width, "depth": sizing.sized.depths[place], "uniform": sizing.uniform.depths[place]})
    });
    let designs =
        designs(sizing).map(|(name, design)| json!({"name": name, "bits": design.bits, "cycles": design.cycles}));
    json!({"buffers": buffers.collect::<Value>(), "designs": designs, "storage_bits": sizing.storage_bits})
}

fn tables(sizing @ Sizing { buffers, deep, sized, storage_bits, .. }: &Sizing) -> String {
    let depths = buffers.iter().zip(&sized.depths).map(|(buffer, &depth)| {
        let bits = grouped(u64::from(depth) * u64::from(buffer.width));
        vec![buffer.key.into(), depth.to_string(), grouped(buffer.width.into()), bits]
    });
    let design = |(name, design): (String, &Design)| {
        let loss = format!("{:+.2}%", (share(design.cycles, deep.cycles) - 1.0) * 100.0);
        vec![name, grouped(design.bits), grouped(design.cycles), loss]
    };
    let depths = table::render(&["key", "depth", "width", "bits"], &["key"], depths);
    let designs = table::render(&["FIFOs", "bits", "cycles", "cost"], &["FIFOs"], designs(sizing).map(design));
    format!(
        "{depths}\n\n{designs}\n\nWith its caches and all else, the sized chip holds {} bits",
        grouped(*storage_bits)
    )
}

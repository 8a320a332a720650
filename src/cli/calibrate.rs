//! `fillrate calibrate`.

use std::path::PathBuf;

use super::options::{Jobs, Windows, firmware_files, key_and_value};
use super::{caveats, progress, terminal};
use crate::error::Result;
use crate::experiment::calibrate::{Bounds, Calibration, Defaults, Table};
use crate::experiment::with_jobs;
use crate::output::Folder;
use crate::profile::units::counted;

/// Compare a chip with cycles measured on hardware, and fit keys to them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate calibrate board.csv --chip mine.toml --out check
  fillrate calibrate board.csv --fit memory.latency=0..200 --fit setup.rate=0.01..1 --out fit

The table has the columns trace (relative to the table), frames and cycles, and may have chip and set.")]
pub struct Arguments {
    /// A CSV file with a row for each measurement
    table: PathBuf,
    /// A preset or a TOML file, for rows that name no chip [default: default]
    #[arg(long, value_name = "NAME|FILE")]
    chip: Option<String>,
    /// Change one key of every row's chip, unless the row sets it; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// Fit a key within a range; may be repeated
    #[arg(long, value_name = "KEY=LOW..HIGH")]
    fit: Vec<Bounds>,
    /// A folder of firmware routines, to run in place of the built-in ones
    #[arg(long, value_name = "DIR")]
    firmware: Option<PathBuf>,
    #[command(flatten)]
    windows: Windows,
    #[command(flatten)]
    jobs: Jobs,
    /// The folder for report.html, calibration.json and the fitted chip.toml
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let chip = arguments.chip.as_deref().unwrap_or("default");
    let defaults = Defaults { chip, set: &arguments.set, firmware: arguments.firmware.as_deref() };
    let mut table = Table::read(&arguments.table, &defaults)?;
    table.rows.iter_mut().for_each(|row| row.trace.driver = arguments.windows.options());
    if arguments.chip.is_some() && !table.uses_default_chip {
        terminal::warn(format_args!("{}: every row names its own chip, so --chip is not used", table.path.display()));
    }
    let inputs = table.files().chain(firmware_files(arguments.firmware.as_deref())).chain([chip.into()]);
    let folder = Folder::create(&arguments.out, inputs.collect())?;
    let mut names = vec!["report.html".to_owned(), "calibration.json".to_owned()];
    if !arguments.fit.is_empty() {
        names.extend(table.chip_file_names());
    }
    names.iter().try_for_each(|name| folder.file(name).map(drop))?;

    let bar = progress::bar(arguments.fit.is_empty().then_some(table.rows.len() as u64), "runs");
    let calibration = with_jobs(arguments.jobs.count(), || Calibration::run(&table, &arguments.fit, &|| bar.inc(1)))?;
    drop(bar);

    let texts = [calibration.to_html()?, format!("{:#}\n", calibration.to_json())];
    for (name, text) in names.iter().zip(texts.into_iter().chain(calibration.chip_files()?)) {
        folder.write(name, text)?;
    }
    for (row, found) in &calibration.caveats {
        caveats::warn(table.rows[*row].trace.path(), found);
    }
    let runs = counted(calibration.run_count(), "run");
    let out = arguments.out.display();
    terminal::print(format_args!("{}\n\n{runs}; {} are in {out}", calibration.to_text(), names.join(", ")))
}

//! `fillrate chips`.

use std::path::PathBuf;

use super::terminal;
use crate::chip::config::{Chip, PRESETS, description};
use crate::error::Result;

/// List the built-in chips, or print one with every key explained
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate chips
  fillrate chips wide > mine.toml    then edit it, and run with --chip mine.toml")]
pub struct Arguments {
    /// A preset, or a chip file
    name: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Some(name) = arguments.name else {
        let rows = PRESETS.iter().map(|(name, source)| Ok(format!("{name:<10}{}\n", description(source)?)));
        return terminal::print(rows.collect::<Result<String>>()?);
    };
    let chip = Chip::load(&name)?;
    chip.check().map_err(|error| error.in_file(&name))?;
    terminal::print(chip.to_toml())
}

//! `fillrate diff`.

use std::path::PathBuf;

use super::terminal;
use crate::error::{Result, bail};
use crate::output::{self, Inputs};
use crate::profile::diff;
use crate::source::scene::within;

/// Compare two pictures
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate diff out/frame-0000.png true.png --out errors.png
  fillrate diff out/frame-0000.png true.png --min-psnr 35
  fillrate diff before.png after.png --max-pixels 0

Exit status: 1 if a threshold is passed or a picture cannot be read.")]
pub struct Arguments {
    /// A picture: PNG, JPEG, TGA or BMP
    first: PathBuf,
    /// Another of the same size
    second: PathBuf,
    /// Write a PNG file that shows the differing pixels, from red (slightly) to yellow (very)
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// A pixel differs when a channel is off by more than this, of 255
    #[arg(long, value_name = "LEVELS", default_value = "0")]
    tolerance: u8,
    /// Fail below this peak signal-to-noise ratio
    #[arg(long, value_name = "DB", value_parser = within(0.0, 1000.0))]
    min_psnr: Option<f64>,
    /// Fail if more pixels differ
    #[arg(long, value_name = "COUNT")]
    max_pixels: Option<u64>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let inputs = [arguments.first.as_path(), &arguments.second];
    let diff::Difference { psnr, pixels, largest, picture } = diff::compare_files(inputs, arguments.tolerance)?;
    if let Some(path) = &arguments.out {
        Inputs::from_iter(inputs).protect_from(path)?;
        output::write_png(path, picture.width(), picture.height(), &picture)?;
    }
    let all = picture.len() / 3;
    let share = 100.0 * pixels as f64 / all as f64;
    terminal::print(format_args!(
        "PSNR {psnr:.2} dB\n{pixels} of {all} pixels differ ({share:.2}%), by up to {largest} of 255"
    ))?;
    match (arguments.min_psnr, arguments.max_pixels) {
        (Some(least), _) if psnr < least => bail!("the PSNR is below {least} dB"),
        (_, Some(most)) if pixels > most => bail!("more than {most} pixels differ"),
        _ => Ok(()),
    }
}

//! `fillrate diff`.

use std::path::PathBuf;

use super::terminal;
use crate::error::{Result, bail};
use crate::output::{self, Inputs};
use crate::profile::comparison::{Run, compare};
use crate::profile::diff;
use crate::source::scene::within;

/// Compare two pictures, or say what accounts for the difference between two runs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate diff out/frame-0000.png true.png --out errors.png
  fillrate diff out/frame-0000.png true.png --min-psnr 35
  fillrate diff before.png after.png --max-pixels 0
  fillrate diff before after      two folders that `run --draws` wrote

Exit status: 1 if a threshold is passed or a picture cannot be read.")]
pub struct Arguments {
    /// A picture (PNG, JPEG, TGA or BMP), or the folder of a run
    first: PathBuf,
    /// Another picture of the same size, or another folder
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
    if inputs.iter().any(|path| path.is_dir() || path.extension().is_some_and(|ending| ending == "json")) {
        if arguments.out.is_some() || arguments.min_psnr.is_some() || arguments.max_pixels.is_some() {
            bail!("--out, --min-psnr and --max-pixels are for pictures, and these are the results of runs");
        }
        return terminal::print(compare([&Run::read(inputs[0])?, &Run::read(inputs[1])?]));
    }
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

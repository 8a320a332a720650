//! The options that every command which runs the chip shares.

use std::path::{Path, PathBuf};

use super::caveats;
use crate::chip::config::Chip;
use crate::error::Result;
use crate::output::Folder;
use crate::replay::{Selection, Trace, Workload};
use crate::source::driver::{self, FrameEnd, Traits, WindowSize};

#[derive(clap::Args)]
pub struct Machine {
    /// A preset (see `fillrate chips`) or a TOML file
    #[arg(long, value_name = "NAME|FILE", default_value = "default")]
    pub chip: String,
    /// Change one key of the chip; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub set: Vec<(String, String)>,
    /// The frames to time, from 0, such as 1,9 or 35-47 or 100-5000:100
    #[arg(long, value_name = "LIST", default_value = "all")]
    pub frames: Selection,
    /// A folder of firmware routines, to run in place of the built-in ones
    #[arg(long, value_name = "DIR")]
    pub firmware: Option<PathBuf>,
    #[command(flatten)]
    pub windows: Windows,
}

// What a recording may not show of its program's windows.
#[derive(clap::Args)]
#[group(skip)]
pub struct Windows {
    /// For a recording: the size of its windows, whatever it suggests
    #[arg(long, value_name = "WxH")]
    window: Option<WindowSize>,
    /// For a recording: its windows' buffers, as `full` or a list like alpha=8,depth=24,stencil=0,accum=0,samples=4,double=1
    #[arg(long, value_name = "LIST")]
    visual: Option<Traits>,
    /// For a recording that never swaps: end frames at glFlush and glFinish (`flush`), or at glFinish (`finish`)
    #[arg(long, value_name = "swap|flush|finish", default_value = "swap")]
    frame_end: FrameEnd,
}

impl Windows {
    pub fn options(&self) -> driver::Options {
        driver::Options { window: self.window, visual: self.visual.unwrap_or_default(), frame_end: self.frame_end }
    }

    pub fn trace(&self, path: &Path) -> Result<Trace> {
        let mut trace = Trace::open(path)?;
        trace.driver = self.options();
        Ok(trace)
    }
}

pub fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("it needs a key, `=` and a value, as in fifo.depth=8")?;
    Ok((key.trim().into(), value.trim().into()))
}

/// The files in the folder of `--firmware`, which are inputs too.
pub fn firmware_files(folder: Option<&Path>) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten();
    entries.filter_map(|entry| Some(entry.ok()?.path()))
}

impl Machine {
    /// The chip, before the check that its keys go together.
    pub fn unchecked_chip(&self) -> Result<Chip> {
        let mut chip = Chip::load(&self.chip)?;
        for (key, value) in &self.set {
            chip.set(key, value).map_err(|error| error.at(format_args!("--set {key}={value}")))?;
        }
        Ok(chip)
    }

    pub fn chip(&self) -> Result<Chip> {
        let chip = self.unchecked_chip()?;
        chip.check()?;
        caveats::warn_of_idle_keys(self.chosen_keys(&chip), &[&chip]);
        Ok(chip)
    }

    /// The keys that the user surely means to have an effect. A chip file may well list others that have none.
    pub fn chosen_keys(&self, chip: &Chip) -> impl Iterator<Item = &str> {
        self.set.iter().map(|(key, _)| key.as_str()).chain(chip.binner.deferred.then_some("binner.deferred"))
    }

    pub fn trace(&self, path: &Path) -> Result<Trace> {
        let mut trace = self.windows.trace(path)?;
        trace.selection = self.frames.clone();
        match &self.firmware {
            Some(folder) => trace.firmware(folder),
            None => Ok(trace),
        }
    }

    /// The folder for results, none of which may replace the chip, the firmware, the traces or what those name.
    pub fn folder(&self, out: &Path, traces: &[Trace]) -> Result<Folder> {
        let own = firmware_files(self.firmware.as_deref()).chain([self.chip.clone().into()]);
        Folder::create(out, traces.iter().flat_map(Trace::files).chain(own).collect())
    }

    /// The subtitle of a report.
    pub fn describe(&self) -> String {
        format!("frames: {} · chip: {}", self.frames, self.describe_chip())
    }

    /// The chip as the user named it, without its folder.
    fn describe_chip(&self) -> String {
        let name = Path::new(&self.chip).file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.set.iter().fold(name, |text, (key, value)| format!("{text}, {key}={value}"))
    }
}

#[derive(clap::Args)]
pub struct Jobs {
    /// How many runs go on at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
}

impl Jobs {
    /// 0 is one for each core.
    pub fn count(&self) -> usize {
        self.jobs.unwrap_or(0).into()
    }
}

/// Fast-forwards for an experiment.
pub fn prepare(trace: &Trace, chip: &Chip) -> Result<Workload> {
    trace.prepare(chip).inspect(|workload| caveats::warn(trace.path(), workload.caveats()))
}

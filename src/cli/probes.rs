//! The options of `run` that watch every cycle.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::terminal;
use crate::chip::config::Chip;
use crate::error::Result;
use crate::output::{self, Folder};
use crate::profile::report::RunReport;
use crate::profile::{Format, Log, Tap, Timeline, Waveform};
use crate::replay::{Frame, Probe, Replay, Trace, parse_range};

#[derive(clap::Args)]
#[command(next_help_heading = "Probes", group = clap::ArgGroup::new("logs").multiple(true))]
pub struct ProbeOptions {
    /// Write report.html: the pipeline, stalls, a timeline, draws and heat maps
    #[arg(long)]
    report: bool,
    /// Write the draws in each stage and the FIFOs' levels for Perfetto, as JSON
    #[arg(long, value_name = "FILE", group = "logs")]
    timeline: Option<PathBuf>,
    /// Write each FIFO's handshake and each stage's state as a waveform
    #[arg(long, value_name = "FILE", group = "logs")]
    vcd: Option<PathBuf>,
    /// Write the packets that enter this FIFO to tap-FIFO.jsonl; may be repeated
    #[arg(long, value_name = "FIFO", group = "logs", value_delimiter = ',')]
    tap: Vec<String>,
    /// Limit --timeline, --vcd and --tap to these cycles, such as 1000-2000
    #[arg(long, value_name = "RANGE", requires = "logs", value_parser = parse_range)]
    cycles: Option<RangeInclusive<u64>>,
}

pub struct Probes {
    logs: Vec<Log>,
    report: Option<(PathBuf, RunReport)>,
    /// The first cycle to log, and the cycles so far.
    window_start: u64,
    cycles: u64,
}

impl ProbeOptions {
    /// The FIFOs to tap, each once.
    pub fn tapped(&self, replay: &Replay) -> Result<BTreeSet<&'static str>> {
        let named = self.tap.iter().map(|name| replay.fifos_named(name).map_err(|error| error.at("--tap")));
        Ok(named.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    pub fn start(&self, tapped: BTreeSet<&str>, trace: &Trace, chip: &Chip, folder: &Folder) -> Result<Probes> {
        let window = self.cycles.clone().unwrap_or(0..=u64::MAX);
        let mut formats: Vec<(PathBuf, Box<dyn Format>)> = Vec::new();
        if let Some(path) = &self.timeline {
            formats.push((path.clone(), Box::new(Timeline::new(chip.megahertz(), trace.numbers_count(), &window))));
        }
        if let Some(path) = &self.vcd {
            formats.push((path.clone(), Box::new(Waveform::default())));
        }
        for fifo in tapped {
            formats.push((folder.file(&format!("tap-{fifo}.jsonl"))?, Box::new(Tap { fifo: fifo.into() })));
        }
        let own = ["stats.json", "report.html"].map(|name| folder.path().join(name));
        output::check_distinct(formats.iter().map(|(path, _)| path).chain(&own))?;
        let logs = formats.into_iter().map(|(path, format)| {
            folder.inputs().protect_from(&path)?;
            Log::create(&path, window.clone(), format)
        });
        let logs = logs.collect::<Result<_>>()?;
        let report = if self.report { Some((folder.file("report.html")?, RunReport::new(chip))) } else { None };
        Ok(Probes { logs, report, window_start: *window.start(), cycles: 0 })
    }
}

impl Probes {
    pub fn is_empty(&self) -> bool {
        self.logs.is_empty() && self.report.is_none()
    }

    pub fn next_frame(&mut self, replay: &mut Replay) -> Result<Option<Frame>> {
        let mut probes: Vec<&mut dyn Probe> = self.logs.iter_mut().map(|log| log as _).collect();
        probes.extend(self.report.iter_mut().map(|(_, report)| report as &mut dyn Probe));
        let frame = if probes.is_empty() { replay.next().transpose()? } else { replay.next_probed(&mut probes)? };
        self.cycles += frame.as_ref().map_or(0, |frame| frame.stats.cycles());
        Ok(frame)
    }

    pub fn finish(mut self, trace: &Trace, chip_name: &str, replay: &Replay, has_failed: bool) -> Result<()> {
        if !self.logs.is_empty() && self.cycles <= self.window_start && !has_failed {
            terminal::warn(format_args!("nothing was logged, since the run ends at cycle {}", self.cycles));
            self.logs.clear();
        }
        let mut outcomes: Vec<_> = self.logs.into_iter().map(|log| log.commit(has_failed)).collect();
        if let Some((path, report)) = self.report.filter(|_| self.cycles > 0) {
            let page = report.render(trace, chip_name, replay, has_failed);
            outcomes.push(page.and_then(|page| output::write(&path, page)));
        }
        outcomes.into_iter().collect()
    }
}

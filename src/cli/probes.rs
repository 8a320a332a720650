//! The options of `run` that watch the chip as it runs.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::terminal;
use crate::chip::config::Chip;
use crate::error::Result;
use crate::output::{self, Folder};
use crate::profile::report::RunReport;
use crate::profile::{DrawTable, Format, Log, MemoryTrace, Tap, Timeline, Waveform};
use crate::replay::{Frame, Place, Probe, Replay, Trace, parse_range};

#[derive(clap::Args)]
#[command(next_help_heading = "Probes", group = clap::ArgGroup::new("windowed").multiple(true))]
pub struct ProbeOptions {
    /// Write report.html: the pipeline, stalls, a timeline, memory, draws and heat maps
    #[arg(long, group = "windowed")]
    report: bool,
    /// Add the cost of each draw to stats.json
    #[arg(long)]
    draws: bool,
    /// Write the draws in each stage, the FIFOs' levels and memory's use for Perfetto, as JSON
    #[arg(long, value_name = "FILE", group = "windowed")]
    timeline: Option<PathBuf>,
    /// Write each FIFO's handshake, each stage's state and memory's use as a waveform, with a GTKWave save file beside it
    #[arg(long, value_name = "FILE", group = "windowed")]
    vcd: Option<PathBuf>,
    /// Make the waveform's clock rise at every cycle; its times are then tenths of a cycle
    #[arg(long, requires = "vcd")]
    rising_clock: bool,
    /// Write each request to memory as DRAMsim3 reads it, or as a table if the name ends in .csv
    #[arg(long, value_name = "FILE", group = "windowed")]
    memory_trace: Option<PathBuf>,
    /// Write the packets that enter this FIFO, or pass a tap such as framebuffer_memory, to tap-NAME.jsonl; may be repeated
    #[arg(long, value_name = "FIFO", group = "windowed", value_delimiter = ',')]
    tap: Vec<String>,
    /// Limit the files above to these cycles, such as 1000-2000; the report shows them one by one
    #[arg(long, value_name = "RANGE", requires = "windowed", value_parser = parse_range)]
    cycles: Option<RangeInclusive<u64>>,
}

pub struct Probes {
    logs: Vec<Log>,
    report: Option<(PathBuf, RunReport)>,
    draws: Option<DrawTable>,
    /// GTKWave's, with its text.
    save_file: Option<(PathBuf, String)>,
    window: Range<u64>,
    /// Those of the frames so far.
    cycles: u64,
}

/// None for a device, or where the user has saved a layout of their own.
fn save_file(dump: &Path, waveform: &Waveform) -> Option<(PathBuf, String)> {
    let path = dump.with_extension("gtkw");
    let is_ours =
        !path.exists() || std::fs::read(&path).is_ok_and(|old| old.starts_with(Waveform::SAVE_FILE_MARK.as_bytes()));
    let text = waveform.save_file(&dump.file_name()?.to_string_lossy().replace(char::is_control, " "));
    (is_ours && path != dump && (dump.is_file() || !dump.exists())).then_some((path, text))
}

impl ProbeOptions {
    /// The taps to write, each once.
    pub fn tapped(&self, replay: &Replay) -> Result<BTreeSet<&'static str>> {
        let named = self.tap.iter().map(|name| replay.taps_named(name).map_err(|error| error.at("--tap")));
        Ok(named.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    pub fn start(&self, replay: &Replay, trace: &Trace, chip: &Chip, folder: &Folder) -> Result<Probes> {
        let window = self.cycles.as_ref().map(|window| *window.start()..window.end().saturating_add(1));
        let mut formats: Vec<(PathBuf, Box<dyn Format>)> = Vec::new();
        let mut save = None;
        if let Some(path) = &self.timeline {
            let length = window.as_ref().map(|window| window.end - window.start);
            formats.push((path.clone(), Box::new(Timeline::new(chip, trace.numbers_count(), length))));
        }
        if let Some(path) = &self.vcd {
            let waveform = Waveform::new(chip, replay, self.rising_clock);
            save = save_file(path, &waveform);
            formats.push((path.clone(), Box::new(waveform)));
        }
        if let Some(path) = &self.memory_trace {
            formats.push((path.clone(), Box::new(MemoryTrace::new(chip, path))));
        }
        for tap in self.tapped(replay)? {
            formats.push((folder.file(&format!("tap-{tap}.jsonl"))?, Box::new(Tap::new(chip, tap))));
        }
        save.take_if(|(save, _)| formats.iter().any(|(path, _)| path == save));
        let own = ["stats.json", "report.html"].map(|name| folder.path().join(name));
        output::check_distinct(formats.iter().map(|(path, _)| path).chain(&own))?;
        let logs = formats.into_iter().map(|(path, format)| {
            folder.inputs().protect_from(&path)?;
            Log::create(&path, format)
        });
        let logs = logs.collect::<Result<_>>()?;
        let report = self.report.then(|| Ok((folder.file("report.html")?, RunReport::new(chip, window.is_some()))));
        Ok(Probes {
            logs,
            report: report.transpose()?,
            draws: self.draws.then(DrawTable::default),
            save_file: save,
            window: window.unwrap_or(0..u64::MAX),
            cycles: 0,
        })
    }
}

impl Probes {
    pub fn is_empty(&self) -> bool {
        self.logs.is_empty() && self.report.is_none() && self.draws.is_none()
    }

    /// With the further fields of its record in `stats.json`.
    pub fn next_frame(&mut self, replay: &mut Replay) -> Result<Option<(Frame, Map<String, Value>)>> {
        let mut probes: Vec<&mut dyn Probe> = self.logs.iter_mut().map(|log| log as _).collect();
        probes.extend(self.report.iter_mut().map(|(_, report)| report as &mut dyn Probe));
        probes.extend(self.draws.iter_mut().map(|draws| draws as &mut dyn Probe));
        let window = self.window.start.saturating_sub(self.cycles)..self.window.end.saturating_sub(self.cycles);
        let place = Place { frame: 0, offset: self.cycles, window };
        let next =
            if probes.is_empty() { replay.next().transpose()? } else { replay.next_probed(&mut probes, place)? };
        let Some(frame) = next else { return Ok(None) };
        self.cycles += frame.stats.cycles();
        let fields = self.draws.as_mut().map(|draws| std::mem::take(&mut draws.fields));
        Ok(Some((frame, fields.unwrap_or_default())))
    }

    pub fn finish(mut self, trace: &Trace, subtitle: &str, replay: &Replay, has_failed: bool) -> Result<()> {
        if (!self.logs.is_empty() || self.window.start > 0) && self.cycles <= self.window.start && !has_failed {
            terminal::warn(format_args!("nothing was logged, since the run ends at cycle {}", self.cycles));
            self.logs.clear();
            self.save_file = None;
        }
        let mut outcomes: Vec<_> = self.logs.into_iter().map(|log| log.commit(has_failed)).collect();
        let are_written = outcomes.iter().all(Result::is_ok);
        outcomes.extend(self.save_file.filter(|_| are_written).map(|(path, text)| output::write(&path, text)));
        if let Some((path, report)) = self.report.filter(|_| self.cycles > 0) {
            let page = report.render(trace, subtitle, replay, has_failed);
            outcomes.push(page.and_then(|page| output::write(&path, page)));
        }
        outcomes.into_iter().collect()
    }
}

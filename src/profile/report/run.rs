//! Gathers the report of a run. Its size is bounded however long the run is.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::frame::Recording;
use super::packets::Packets;
use super::{RUN_SCRIPTS, embed, page};
use crate::chip::Gpu;
use crate::chip::config::Chip;
use crate::error::Result;
use crate::profile::draws::Draws;
use crate::profile::stats_file::settings;
use crate::replay::{Events, Frame, Limit, Needs, Probe, Replay, Sample, Stats, Trace};
use crate::source::apitrace::Parser;

/// The slowest frames get a picture, a timeline, a table of draws and heat maps.
const DETAILED_FRAMES: usize = 5;
/// Beyond this many, the strip of frames shows every second one, then every fourth, and so on.
const MOST_THUMBNAILS: usize = 200;
const THUMBNAIL_SIDE: u32 = 160;

pub struct RunReport {
    chip: Chip,
    /// Whether the user has named a window, which is then shown cycle by cycle.
    has_window: bool,
    recording: Recording,
    totals: Stats,
    thumbnails: Vec<Value>,
    stride: u64,
    /// Those that the window falls in come first, and then the slowest.
    details: Vec<((bool, u64), Value)>,
}

impl RunReport {
    pub fn new(chip: &Chip, has_window: bool) -> Self {
        Self {
            chip: chip.clone(),
            has_window,
            recording: Recording::new(chip, has_window),
            totals: Stats::default(),
            thumbnails: Vec::new(),
            stride: 1,
            details: Vec::new(),
        }
    }

    /// The text of each OpenGL call that the tables name. This reads the recording again, which a pipe does not allow.
    fn calls(&self, trace: &Trace) -> Result<BTreeMap<u64, String>> {
        if !trace.is_recording() || !trace.path().is_file() {
            return Ok(BTreeMap::new());
        }
        let rows = self.details.iter().filter_map(|(_, detail)| detail["draws"]["rows"].as_array()).flatten();
        Ok(Parser::new(trace.input()?)?.spell_calls(rows.filter_map(|row| row["number"].as_u64()).collect()))
    }

    fn figures(&self, stats: &Stats) -> Value {
        let mut figures = json!(stats.summary(&self.chip));
        figures["frames"] = stats.frames().into();
        figures["verdict"] = Limit::of(&stats.counts).map(|limit| limit.describe()).into();
        figures
    }

    fn add_thumbnail(&mut self, frame: &Frame) -> Result<()> {
        if self.thumbnails.len() == MOST_THUMBNAILS {
            self.thumbnails = self.thumbnails.drain(..).step_by(2).collect();
            self.stride *= 2;
        }
        if self.totals.frames().is_multiple_of(self.stride) {
            let picture = embed::jpeg(&frame.picture, THUMBNAIL_SIDE)?;
            let stats = &frame.stats;
            let thumbnail =
                json!({"index": frame.index, "cycles": stats.cycles(), "limit": stats.limit(), "picture": picture});
            self.thumbnails.push(thumbnail);
        }
        Ok(())
    }

    pub fn render(&self, trace: &Trace, subtitle: &str, replay: &Replay, has_failed: bool) -> Result<String> {
        let data = json!({
            "totals": self.figures(&self.totals),
            "thumbnails": self.thumbnails,
            "details": self.details.iter().map(|(_, detail)| detail).collect::<Vec<_>>(),
            "numbers_count": trace.numbers_count(),
            "calls": self.calls(trace).map_err(|error| error.in_file(trace.path()))?,
            "unsupported": replay.caveats().unsupported,
            "warnings": replay.caveats().warnings().collect::<Value>(),
            "has_failed": has_failed,
            "chip": settings(&self.chip),
        });
        page(&trace.name(), subtitle, &data, RUN_SCRIPTS)
    }
}

impl Probe for RunReport {
    fn needs(&self) -> Needs {
        let all = Packets::TAPS.into_iter().filter(|fifo| self.chip.uses(&format!("fifo.{fifo}")));
        Needs {
            taps: if self.has_window { all.collect() } else { Draws::TAPS.into() },
            vectors: false,
            steps: self.has_window,
        }
    }

    fn notice(&mut self, events: &Events, gpu: &Gpu) -> Result<()> {
        self.recording.notice(events, gpu);
        Ok(())
    }

    fn observe(&mut self, cycle: &Sample) -> Result<()> {
        self.recording.observe(cycle);
        Ok(())
    }

    fn measure(&mut self, interval: &Sample) -> Result<()> {
        self.recording.measure(interval);
        Ok(())
    }

    fn end_frame(&mut self, frame: &Frame, target_size: [u32; 2]) -> Result<()> {
        let recording = std::mem::replace(&mut self.recording, Recording::new(&self.chip, self.has_window));
        self.add_thumbnail(frame)?;
        self.totals.add(&frame.stats);
        let worth = (recording.has_window(), frame.stats.cycles());
        let rank = self.details.partition_point(|&(other, _)| other >= worth);
        if rank < DETAILED_FRAMES {
            let mut detail = recording.finish(frame, target_size)?;
            detail["totals"] = self.figures(&frame.stats);
            self.details.insert(rank, (worth, detail));
            self.details.truncate(DETAILED_FRAMES);
        }
        Ok(())
    }
}

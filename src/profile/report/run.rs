//! Gathers the report of a run. Its size is bounded however long the run is.

use serde_json::{Value, json};

use super::draws::{self, Draws};
use super::heat::{self, Heat};
use super::history::History;
use super::{RUN_SCRIPTS, embed, page};
use crate::chip::config::Chip;
use crate::error::Result;
use crate::profile::stats_file::{settings, totals};
use crate::replay::{Frame, Limit, Probe, Replay, Sample, Stats, Trace};

/// The slowest frames get a picture, a timeline, a table of draws and heat maps.
const DETAILED_FRAMES: usize = 5;
/// Beyond this many, the strip of frames shows every second one, then every fourth, and so on.
const MOST_THUMBNAILS: usize = 200;

struct Recorders {
    draws: Draws,
    history: History,
    heat: Heat,
}

impl Recorders {
    fn new(chip: &Chip) -> Self {
        Self { draws: Draws::default(), history: History::default(), heat: Heat::new(chip.raster.tile) }
    }
}

pub struct RunReport {
    chip: Chip,
    recorders: Recorders,
    totals: Stats,
    thumbnails: Vec<Value>,
    stride: u64,
    /// With their cycles, the slowest first.
    details: Vec<(u64, Value)>,
}

impl RunReport {
    pub fn new(chip: &Chip) -> Self {
        let (totals, thumbnails, details) = Default::default();
        Self { chip: chip.clone(), recorders: Recorders::new(chip), totals, thumbnails, stride: 1, details }
    }

    fn figures(&self, stats: &Stats) -> Value {
        let mut figures = Value::Object(totals(stats, &self.chip));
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
            let (picture, stats) = (embed::jpeg(&frame.picture, 160)?, &frame.stats);
            let thumbnail =
                json!({"index": frame.index, "cycles": stats.cycles(), "limit": stats.limit(), "picture": picture});
            self.thumbnails.push(thumbnail);
        }
        Ok(())
    }

    pub fn render(&self, trace: &Trace, chip_name: &str, replay: &Replay, has_failed: bool) -> Result<String> {
        let data = json!({
            "totals": self.figures(&self.totals),
            "thumbnails": self.thumbnails,
            "details": self.details.iter().map(|(_, detail)| detail).collect::<Vec<_>>(),
            "numbers_count": trace.numbers_count(),
            "storage_bits": self.totals.storage_bits(&self.chip),
            "unsupported": replay.caveats().unsupported,
            "warnings": replay.caveats().warnings().collect::<Value>(),
            "has_failed": has_failed,
            "chip": settings(&self.chip),
        });
        page(&trace.name(), &format!("frames: {} · chip: {chip_name}", trace.selection), &data, RUN_SCRIPTS)
    }
}

impl Probe for RunReport {
    fn taps(&self) -> Vec<String> {
        draws::TAPS.into_iter().chain([heat::TAP]).map(String::from).collect()
    }

    fn observe(&mut self, sample: &Sample) -> Result<()> {
        self.recorders.draws.observe(sample);
        self.recorders.history.observe(sample);
        self.recorders.heat.observe(sample);
        Ok(())
    }

    fn end_frame(&mut self, frame: &Frame, target_size: [u32; 2]) -> Result<()> {
        let Recorders { draws, history, heat } = std::mem::replace(&mut self.recorders, Recorders::new(&self.chip));
        self.add_thumbnail(frame)?;
        self.totals.add(&frame.stats);
        let cycles = frame.stats.cycles();
        let rank = self.details.partition_point(|&(slower, _)| slower >= cycles);
        if rank < DETAILED_FRAMES {
            let detail = json!({
                "index": frame.index,
                "totals": self.figures(&frame.stats),
                "picture": embed::picture(&frame.picture, 1024)?,
                "draws": draws.finish(),
                "history": history.finish(),
                "heat": heat.finish(target_size)?,
            });
            self.details.insert(rank, (cycles, detail));
            self.details.truncate(DETAILED_FRAMES);
        }
        Ok(())
    }
}

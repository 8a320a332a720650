//! The counts of one frame or many, and the figures that follow from them.

use super::summary::Phases;
use super::{Limit, PIXEL_STAGES};
use crate::chip::config::{Chip, Decimal};
use crate::chip::{Counts, kind_of, pipe_of, storage_bits};

/// `part` over `whole`, or 0 of nothing.
pub fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}

/// Cuts a figure for a file to six decimal places.
pub fn trimmed(number: f64) -> f64 {
    (number * 1e6).round() / 1e6
}

/// The bytes that one client moved to and from memory.
#[derive(Debug, Clone, Copy)]
pub struct Traffic {
    pub client: &'static str,
    pub read: u64,
    pub written: u64,
}

impl Traffic {
    pub fn bytes(&self) -> u64 {
        self.read + self.written
    }
}

/// What the chip counted, over one frame or several.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Stats {
    frames: u64,
    pub(crate) counts: Counts,
}

impl Stats {
    pub(super) fn of_frame(counts: Counts) -> Self {
        Self { frames: 1, counts }
    }

    /// The number of frames counted.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Their cycles; 0 in an untimed replay.
    pub fn cycles(&self) -> u64 {
        self.counts.cycles
    }

    /// A counter by its name in `stats.json`, such as `texture_cache.misses`.
    pub fn counter(&self, name: &str) -> Option<u64> {
        let name = name.split_once('.')?;
        self.counts.counters.iter().find(|counter| (counter.unit, counter.name) == name).map(|counter| counter.value)
    }

    /// What limits the speed, such as `vertex`, `fill`, `texture` or `memory`, or else `unclear`; `None` in an untimed replay.
    pub fn limit(&self) -> Option<&'static str> {
        Limit::of(&self.counts).map(|limit| if limit.is_clear { limit.name } else { "unclear" })
    }

    /// A frame's occlusion queries: each `query.id`, with the samples that passed. A sum of frames has none.
    pub fn queries(&self) -> &[(u32, u64)] {
        &self.counts.queries
    }

    /// Adds further frames from the same chip. `Stats::default()` is the sum of none.
    pub fn add(&mut self, more: &Stats) {
        self.frames += more.frames;
        let total = &mut self.counts;
        let more = &more.counts;
        // An untimed frame has counters, but no stages to add to.
        if total.stages.len() != more.stages.len() || total.counters.is_empty() {
            let (mut fuller, fewer) =
                if more.stages.len() >= total.stages.len() { (more.clone(), &*total) } else { (total.clone(), more) };
            fuller.counters.iter_mut().for_each(|counter| counter.value += fewer.counter(counter.unit, counter.name));
            *total = Counts { queries: Vec::new(), demands: fuller.demands.max(fewer.demands), ..fuller };
            return;
        }
        total.queries.clear();
        total.demands = total.demands.max(more.demands);
        for (total, more) in total.fifos.iter_mut().zip(&more.fifos) {
            total.bits = total.bits.max(more.bits);
            total.max = total.max.max(more.max);
        }
        let mut added = Vec::new();
        more.clone().each_total(|value| added.push(*value));
        let mut added = added.into_iter();
        total.each_total(|value| *value += added.next().unwrap_or(0));
    }

    /// How often something that was counted `count` times happens in a second at the chip's clock.
    pub(crate) fn per_second(&self, count: u64, chip: &Chip) -> f64 {
        chip.per_second(count, self.cycles())
    }

    /// The triangles, lines and points that reached setup.
    pub(super) fn primitives_at_setup(&self) -> u64 {
        ["triangles", "lines", "points"].into_iter().map(|kind| self.counts.counter("setup", kind)).sum()
    }

    /// The bits of each kind that the chip needs for these frames.
    pub(crate) fn storage_bits(&self, chip: &Chip) -> Vec<(&'static str, u64)> {
        storage_bits(chip, self.counts.demands)
    }

    pub(crate) fn total_bits(&self, chip: &Chip) -> u64 {
        self.storage_bits(chip).iter().map(|(_, bits)| bits).sum()
    }

    /// `None` outside tiled mode.
    pub(crate) fn phases(&self, chip: &Chip) -> Option<Phases> {
        let drawing = self.counts.counter("binner", "drawing_cycles");
        let geometry = self.cycles() - drawing;
        let bound = trimmed(chip.per_second(self.frames, geometry.max(drawing)));
        (drawing > 0).then_some(Phases { geometry, drawing, overlapped_frames_per_second_bound: bound })
    }

    /// The work of each pixel pipe's busiest stage, in cycles.
    pub(crate) fn pipe_work(&self) -> Vec<u64> {
        let mut work = Vec::new();
        for stage in self.counts.stages.iter().filter(|stage| PIXEL_STAGES.contains(&kind_of(stage.name))) {
            work.resize(work.len().max(pipe_of(stage.name) + 1), 0);
            work[pipe_of(stage.name)] = stage.work.max(work[pipe_of(stage.name)]);
        }
        work
    }

    /// The busiest pipe's work over the mean; `None` with one pipe.
    pub(crate) fn imbalance(&self) -> Option<f64> {
        let work = self.pipe_work();
        let most = work.iter().max().filter(|_| work.len() > 1)?;
        Some(share(most * work.len() as u64, work.iter().sum()).max(1.0))
    }

    pub(crate) fn traffic(&self) -> Vec<Traffic> {
        let reads = self.counts.counters.iter().filter(|counter| counter.name == "read_bytes");
        reads
            .filter_map(|counter| {
                let written = self.counts.counter(counter.unit, "written_bytes");
                Some(Traffic { client: counter.unit.strip_prefix("traffic_")?, read: counter.value, written })
            })
            .collect()
    }

    /// Each cache with its hits and its accesses.
    pub(crate) fn caches(&self) -> Vec<(&'static str, u64, u64)> {
        let hits = self.counts.counters.iter().filter(|hits| hits.unit.ends_with("_cache") && hits.name == "hits");
        hits.map(|hits| (hits.unit, hits.value, hits.value + self.counts.counter(hits.unit, "misses"))).collect()
    }

    /// The tiles that list a primitive, on average; `None` outside tiled mode.
    pub(crate) fn tile_overlap(&self) -> Option<f64> {
        let primitives = self.counts.counter("binner", "primitives");
        (primitives > 0).then(|| share(self.counts.counter("binner", "entries"), primitives))
    }
}

impl Chip {
    pub(crate) fn megahertz(&self) -> f64 {
        share(self.clock.mhz.millionths, Decimal::ONE)
    }

    /// How often something that happens `count` times in `cycles` does so in a second.
    pub(crate) fn per_second(&self, count: u64, cycles: u64) -> f64 {
        share(count, cycles) * self.megahertz() * 1e6
    }
}

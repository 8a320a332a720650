//! Names what limits a frame.
//!
//! `busy` alone misleads: a wide stage that runs half empty is busy in every cycle, and a stage that waits for a
//! saturated bus looks like one that waits out a latency. So each resource is judged by its utilisation, the share of
//! the cycles that its work would fill at full rate, and waiting is blamed only where no resource is used as much.
//! A limit's name is that of the change that `explain` tries for it.

use super::share;
use crate::chip::{Activity, Counts, StageCounts, kind_of};

/// The stages that every quad passes. They usually have one rate, and so tie.
pub const PIXEL_STAGES: [&str; 6] = ["raster", "early_z", "tag_buffer", "fragment", "late_z", "framebuffer"];

/// Utilisations within this ratio are a tie.
const TIE: f64 = 0.95;
/// A resource used this much is the limit, however long others wait.
const SATURATED: f64 = 0.7;
/// Unless another is used this nearly as much: it would take over at once.
const RIVAL: f64 = 0.85;
/// Waits for memory are put down to latency where they take this many times as long as the most used resource works.
const LATENCY_LEAD: f64 = 2.0;
/// A part of memory's time is a clear limit if it is this share of the whole.
const MOST_OF_MEMORY: f64 = 0.55;

/// What limits the speed.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Limit {
    /// A stage's name, or `fill`, `clear`, `texture`, `memory`, `memory_rows`, `memory_turnaround`, `latency` or `sync`.
    pub name: &'static str,
    /// The stages where it shows.
    pub stages: Vec<&'static str>,
    /// Its utilisation; for `latency` and `sync`, the share of the cycles spent waiting.
    pub share: f64,
    /// Whether it holds alone for most of the cycles. Otherwise the limit moves about, or FIFOs are too short to overlap work.
    pub is_clear: bool,
}

impl Limit {
    fn new(name: &'static str, stages: Vec<&'static str>, cycles: u64, counts: &Counts) -> Self {
        Self { name, stages, share: share(cycles, counts.cycles).min(1.0), is_clear: false }
    }

    /// `None` if no cycles were counted.
    pub(crate) fn of(counts: &Counts) -> Option<Self> {
        let resources = Self::resources(counts);
        let most_used = resources.first()?.clone();
        if most_used.share >= SATURATED {
            let is_clear = resources[1].share < RIVAL * most_used.share;
            return Some(Self { is_clear, ..most_used }.with_memory_apart(counts));
        }
        let mut latency = longest_wait("latency", Activity::Memory, counts, |_| true);
        latency.is_clear = latency.share >= SATURATED && latency.share > LATENCY_LEAD * most_used.share;
        // Stages take turns to wait. Behind a full bus their waits add up to about its use, and far more is latency.
        if most_used.name == "memory" && share(memory_waits(counts), counts.cycles) > LATENCY_LEAD * most_used.share {
            return Some(latency);
        }
        // The command stage also waits in sync for whatever slow stage holds the contexts or delays a drain, so only
        // the cycles that no work can explain count.
        let mut sync = longest_wait("sync", Activity::Sync, counts, |stage| stage.name == "command");
        let pipe_work: f64 = resources.iter().map(|resource| resource.share).sum();
        sync.share = sync.share.min(1.0 - pipe_work - latency.share);
        let candidates = [most_used.with_memory_apart(counts), latency, sync];
        candidates.into_iter().reduce(|best, next| if next.share > best.share { next } else { best })
    }

    /// Names the part of memory's time that is largest. A wider bus shortens only the data.
    fn with_memory_apart(self, counts: &Counts) -> Self {
        let parts =
            [("memory_turnaround", "turnaround_cycles"), ("memory_rows", "row_cycles"), ("memory", "data_cycles")];
        let largest = parts
            .map(|(name, counter)| (counts.counter("memory", counter), name))
            .into_iter()
            .max_by_key(|part| part.0);
        match largest.filter(|_| self.name == "memory") {
            Some((cycles, name)) => {
                let is_most = share(cycles, counts.counter("memory", "busy_cycles")) >= MOST_OF_MEMORY;
                Self { name, is_clear: self.is_clear && is_most, ..self }
            }
            None => self,
        }
    }

    /// Every resource with its utilisation, the most used first. Of several pipes, the busiest counts.
    pub(crate) fn resources(counts: &Counts) -> Vec<Self> {
        if counts.cycles == 0 {
            return Vec::new();
        }
        let work =
            |kind: &str| counts.stages.iter().filter(|stage| kind_of(stage.name) == kind).map(|stage| stage.work).max();
        let in_a_pipe = |unit, name| counts.counter(unit, name) / pipes(counts);
        let mut resources = Vec::new();
        for kind in ["host", "command", "vertex", "clip", "setup", "binner", "stencil", "tile_store"] {
            if kind == "setup" {
                resources.push(Self::setup(work(kind).unwrap_or(0), counts));
                continue;
            }
            let cycles = work(kind).map(|work| match kind {
                "host" => work + counts.counter("host", "primitive_cycles"),
                "binner" => work.saturating_sub(counts.counter("binner", "delivery_cycles")),
                _ => work,
            });
            resources.extend(cycles.map(|cycles| Self::new(kind, vec![kind], cycles, counts)));
        }

        let clear = in_a_pipe("raster", "clear_cycles");
        let drawing = |kind: &str| match kind {
            "fragment" => in_a_pipe("fragment", "combiner_cycles"),
            "raster" => work(kind).unwrap_or(0).saturating_sub(clear + in_a_pipe("raster", "delivery_cycles")),
            _ => work(kind).unwrap_or(0).saturating_sub(clear),
        };
        let fill = PIXEL_STAGES.map(drawing).into_iter().max().unwrap_or(0);
        let tied =
            PIXEL_STAGES.into_iter().filter(|&kind| work(kind).is_some() && drawing(kind) as f64 >= fill as f64 * TIE);
        resources.push(Self::new("fill", tied.collect(), fill, counts));
        resources.push(Self::new("clear", vec!["framebuffer"], clear, counts));
        // Where the filters and the cache's ports are slower than every other pixel stage, the fragment stage's work is theirs.
        let fragment = work("fragment").unwrap_or(0).saturating_sub(clear);
        let texture =
            if fragment as f64 * TIE > fill as f64 { fragment } else { in_a_pipe("texture", "filter_cycles") };
        resources.push(Self::new("texture", vec!["fragment"], texture, counts));

        let waiting = longest_wait("memory", Activity::Memory, counts, |_| true).stages;
        resources.push(Self::new("memory", waiting, counts.counter("memory", "busy_cycles"), counts));
        resources.sort_by(|a, b| b.share.total_cmp(&a.share));
        resources
    }

    /// The stage does `work`, and others may spend time on setup too, as a tiler does for each entry of a list.
    fn setup(work: u64, counts: &Counts) -> Self {
        let in_all_stages = counts.counter("setup", "cycles");
        let sets_up = |stage: &&str| in_all_stages > work && counts.counter(stage, "delivery_cycles") > 0;
        let stages = ["setup"].into_iter().chain(["binner", "raster"].into_iter().filter(sets_up));
        Self::new("setup", stages.collect(), work.max(in_all_stages), counts)
    }

    /// The finding in words, to follow "Limited by".
    pub(crate) fn describe(&self) -> String {
        let percent = format!("{:.0}%", self.share * 100.0);
        let stages = self.stages.join(", ");
        match self.name {
            "fill" => format!("fill: the pixel pipe ({stages}) is {percent} used"),
            "setup" if self.stages.len() > 1 => format!("setup: it takes {percent} of the cycles, in all of {stages}"),
            "clear" => format!("clear: clearing takes {percent} of the cycles"),
            "texture" => format!("texture: the filters keep the fragment stage {percent} used"),
            "memory" => format!("memory: it is {percent} used, most of all for data"),
            "memory_rows" => format!("memory_rows: memory is {percent} used, most of all to change rows"),
            "memory_turnaround" => format!("memory_turnaround: memory is {percent} used, most of all between requests"),
            "latency" => format!("latency: the {stages} stage waits for memory in {percent} of the cycles"),
            "sync" => format!("sync: the pipe stands idle for drains and state contexts in {percent} of the cycles"),
            "host" => format!("host: the bus that brings commands and data is {percent} used"),
            stage => format!("{stage}: the stage is {percent} used"),
        }
    }
}

fn pipes(counts: &Counts) -> u64 {
    counts.stages.iter().filter(|stage| kind_of(stage.name) == "raster").count().max(1) as u64
}

/// The cycles that all stages together waited for memory. Those of the pixel pipes count as a mean over the pipes.
fn memory_waits(counts: &Counts) -> u64 {
    let pipes = pipes(counts);
    let wait = |stage: &StageCounts| {
        let copies = if kind_of(stage.name) == stage.name { 1 } else { pipes };
        stage.cycles[Activity::Memory as usize] / copies
    };
    counts.stages.iter().filter(|stage| stage.name != "scanout").map(wait).sum()
}

fn longest_wait(name: &'static str, wait: Activity, counts: &Counts, among: fn(&StageCounts) -> bool) -> Limit {
    let stages = counts.stages.iter().filter(|stage| stage.name != "scanout" && among(stage));
    let longest = stages.map(|stage| (stage.cycles[wait as usize], stage.name)).max().filter(|&(cycles, _)| cycles > 0);
    match longest {
        Some((cycles, stage)) => Limit::new(name, vec![stage], cycles, counts),
        None => Limit::new(name, Vec::new(), 0, counts),
    }
}

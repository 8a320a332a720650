//! Names what limits a frame.
//!
//! `busy` alone misleads: a wide stage that runs half empty is busy in every cycle, and a stage that waits for a
//! saturated bus looks like one that waits out a latency. So each resource is judged by its utilisation, the share of
//! the cycles that its work would fill at full rate, and waiting is blamed only where no resource is used as much.

use super::share;
use crate::chip::{Activity, Counts, StageCounts};

/// The stages that every quad passes. They usually have one rate, and so tie.
pub const PIXEL_STAGES: [&str; 5] = ["raster", "early_z", "fragment", "late_z", "framebuffer"];

/// Utilisations within this ratio are a tie.
const TIE: f64 = 0.95;
/// A resource used this much is the limit, however long others wait.
const SATURATED: f64 = 0.7;

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Limit {
    /// A stage's name, or `fill`, `texture`, `memory`, `latency` or `sync`.
    pub name: &'static str,
    /// The stages where it shows.
    pub stages: Vec<&'static str>,
    /// Its utilisation; for `latency` and `sync`, the share of the cycles spent waiting.
    pub share: f64,
}

impl Limit {
    /// `None` if no cycles were counted.
    pub fn of(counts: &Counts) -> Option<Self> {
        let resources = Self::resources(counts);
        let most_used = resources.first()?.clone();
        if most_used.is_clear() {
            return Some(most_used);
        }
        let latency = longest_wait("latency", Activity::Memory, counts, |_| true);
        // Stages take turns to wait. Behind a full bus their waits add up to about its use, and far more is latency.
        let waits = counts.stages.iter().filter(|stage| stage.name != "scanout");
        let waits = share(waits.map(|stage| stage.cycles[Activity::Memory as usize]).sum(), counts.cycles);
        if waits > 2.0 * most_used.share && most_used.name == "memory" {
            return Some(latency);
        }
        // The command stage also waits in sync for whatever slow stage holds the contexts or delays a drain, so only
        // the cycles that no work can explain count.
        let mut sync = longest_wait("sync", Activity::Sync, counts, |stage| stage.name == "command");
        let pipe_work: f64 = resources.iter().map(|resource| resource.share).sum();
        sync.share = sync.share.min(1.0 - pipe_work - latency.share);
        [most_used, latency, sync].into_iter().reduce(|best, next| if next.share > best.share { next } else { best })
    }

    /// Whether it holds for most of the cycles. Otherwise the limit moves about, or FIFOs are too short to overlap work.
    pub fn is_clear(&self) -> bool {
        self.share >= SATURATED
    }

    /// Every resource with its utilisation, the most used first.
    pub fn resources(counts: &Counts) -> Vec<Self> {
        if counts.cycles == 0 {
            return Vec::new();
        }
        let used = |name, stages, work| Self { name, stages, share: share(work, counts.cycles).min(1.0) };
        let (pixel, others): (Vec<_>, Vec<_>) = counts.stages.iter().partition(|s| PIXEL_STAGES.contains(&s.name));
        let others = others.into_iter().filter(|stage| stage.name != "scanout");
        let mut resources: Vec<_> = others.map(|stage| used(stage.name, vec![stage.name], stage.work)).collect();

        // Where the filters are slower than every other pixel stage, the fragment stage's work is really theirs.
        let filters = counts.counter("texture", "filter_cycles");
        let work = |stage: &&StageCounts| stage.work;
        let around = pixel.iter().filter(|stage| stage.name != "fragment").map(work).max().unwrap_or(0);
        let fragment = pixel.iter().find(|stage| stage.name == "fragment").map_or(0, work);
        let filters_lead = (around as f64) < fragment as f64 * TIE && filters as f64 >= fragment as f64 * 0.75;
        let fill = if filters_lead { around } else { around.max(fragment) };
        let tied = pixel.iter().filter(|stage| stage.work <= fill && stage.work as f64 >= fill as f64 * TIE);
        resources.push(used("fill", tied.map(|stage| stage.name).collect(), fill));
        resources.push(used("texture", vec!["fragment"], if filters_lead { fragment } else { filters.min(fill) }));

        let waiting = longest_wait("memory", Activity::Memory, counts, |_| true).stages;
        resources.push(used("memory", waiting, counts.counter("memory", "busy_cycles")));
        resources.sort_by(|a, b| b.share.total_cmp(&a.share));
        resources
    }

    /// The finding in words, to follow "Limited by".
    pub fn describe(&self) -> String {
        let (percent, stages) = (format!("{:.0}%", self.share * 100.0), self.stages.join(", "));
        match self.name {
            "fill" => format!("fill: the pixel pipe ({stages}) is {percent} used"),
            "texture" => format!("texture: the filters keep the fragment stage {percent} used"),
            "memory" => format!("memory: its bus is {percent} used"),
            "latency" => format!("latency: the {stages} stage waits for memory in {percent} of the cycles"),
            "sync" => format!("sync: the pipe stands idle for drains and state contexts in {percent} of the cycles"),
            "host" => format!("host: the bus that brings commands and data is {percent} used"),
            stage => format!("{stage}: the stage is {percent} used"),
        }
    }
}

fn longest_wait(name: &'static str, wait: Activity, counts: &Counts, among: fn(&StageCounts) -> bool) -> Limit {
    let stages = counts.stages.iter().filter(|stage| stage.name != "scanout" && among(stage));
    let longest = stages.map(|stage| (stage.cycles[wait as usize], stage.name)).max().filter(|&(cycles, _)| cycles > 0);
    let cycles = longest.map_or(0, |(cycles, _)| cycles);
    Limit { name, stages: longest.map(|(_, stage)| stage).into_iter().collect(), share: share(cycles, counts.cycles) }
}

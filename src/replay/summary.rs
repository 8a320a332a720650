//! The figures of `stats.json`, typed. That file is these, serialized.

use std::ops::Index;

use serde::{Serialize, Serializer};

use super::stats::{share, trimmed};
use super::{Limit, Stats};
use crate::chip::config::{Chip, Decimal};
use crate::chip::{Activity, Counts, StageCounts};

/// Values by name, in the order of the reports. Indexing by a name that is not there panics.
#[derive(Debug, Clone, PartialEq)]
pub struct Named<T>(Vec<(String, T)>);

impl<T> Named<T> {
    fn of<N: Into<String>>(values: impl IntoIterator<Item = (N, T)>) -> Self {
        Self(values.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    /// The value of this name, if there is one.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }
}

impl<T> Index<&str> for Named<T> {
    type Output = T;

    fn index(&self, name: &str) -> &T {
        self.get(name).unwrap_or_else(|| panic!("there is no `{name}` among the figures"))
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

/// All the figures of some frames on a chip. Those that need the clock are `None` or empty after an untimed replay.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Of all the frames.
    pub cycles: u64,
    /// At the chip's clock.
    pub frames_per_second: Option<f64>,
    /// Those that reach setup.
    pub triangles_per_second: Option<f64>,
    /// Those that are shaded.
    pub pixels_per_second: Option<f64>,
    /// What limits the speed.
    pub limit: Option<Limit>,
    /// Of each resource, from 0 to 1, the highest first.
    pub utilisation: Named<f64>,
    /// In pipeline order.
    pub stages: Named<StageSummary>,
    /// Each has the name of the stage that it feeds.
    pub fifos: Named<FifoSummary>,
    /// By client.
    pub traffic: Named<TrafficSummary>,
    /// The tiles that list a primitive, on average; `None` outside tiled mode.
    pub tile_overlap: Option<f64>,
    /// `None` outside tiled mode.
    pub phases: Option<Phases>,
    /// How the work fell on the pixel pipes.
    pub pipes: Pipes,
    /// The `total`, and each part.
    pub energy_joules: Option<Named<f64>>,
    /// Each as `unit.name`.
    pub counters: Named<u64>,
    /// On-chip storage, by kind.
    pub storage_bits: Named<u64>,
}

/// Where a stage's cycles went.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StageSummary {
    /// It worked.
    pub busy: u64,
    /// It had no input.
    pub starved: u64,
    /// Its output was full.
    pub blocked: u64,
    /// It waited for memory.
    pub memory: u64,
    /// It waited for a hazard to pass, for a drain, or for a free state context.
    pub sync: u64,
    /// The packets that it took.
    pub packets_in: u64,
    /// The packets that it put out.
    pub packets_out: u64,
    /// The cycles that its work would take at its full rate.
    pub work: u64,
    /// The most packets a cycle that its rate key allows.
    pub peak: f64,
}

/// How full a FIFO was.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FifoSummary {
    /// The packets that it can hold.
    pub depth: u32,
    /// The highest level at the end of a cycle.
    pub max: u32,
    /// The mean of those levels.
    pub mean: f64,
    /// The width of one entry.
    pub bits: u32,
}

/// The bytes that a client moved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TrafficSummary {
    /// From memory.
    pub read: u64,
    /// To memory.
    pub written: u64,
}

/// A tiler's two phases.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Phases {
    /// The cycles in which it bins.
    pub geometry: u64,
    /// The cycles in which it draws tiles.
    pub drawing: u64,
    /// The frame rate if the longer hid the other.
    pub overlapped_frames_per_second_bound: f64,
}

/// The load of the pixel pipes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pipes {
    /// That of each pipe's busiest stage, in cycles.
    pub work: Vec<u64>,
    /// The most over the mean; `None` with one pipe.
    pub imbalance: Option<f64>,
}

impl StageSummary {
    fn of(&StageCounts { cycles, packets_in, packets_out, work, peak, .. }: &StageCounts) -> Self {
        let [busy, starved, blocked, memory, sync] = cycles;
        let peak = share(peak.millionths, Decimal::ONE);
        Self { busy, starved, blocked, memory, sync, packets_in, packets_out, work, peak }
    }
}

impl Counts {
    pub(crate) fn named_stages(&self) -> Named<StageSummary> {
        Named::of(self.stages.iter().map(|stage| (stage.name, StageSummary::of(stage))))
    }

    pub(crate) fn named_counters(&self) -> Named<u64> {
        Named::of(self.counters.iter().map(|counter| (format!("{}.{}", counter.unit, counter.name), counter.value)))
    }
}

impl Stats {
    /// The figures of `stats.json`. `chip` is the one that was run, whose clock, sizes and prices they need.
    pub fn summary(&self, chip: &Chip) -> Summary {
        let counts = &self.counts;
        let rate = |count| (counts.cycles > 0).then(|| trimmed(self.per_second(count, chip)));
        let fifos = counts.fifos.iter().map(|fifo| {
            let mean = trimmed(share(fifo.level_sum, counts.cycles));
            (fifo.name, FifoSummary { depth: fifo.depth, max: fifo.max, mean, bits: fifo.bits })
        });
        let traffic = self.traffic().into_iter();
        Summary {
            cycles: counts.cycles,
            frames_per_second: rate(self.frames()),
            triangles_per_second: rate(counts.counter("setup", "triangles")),
            pixels_per_second: rate(counts.counter("fragment", "pixels")),
            limit: Limit::of(counts).map(|limit| Limit { share: trimmed(limit.share), ..limit }),
            utilisation: Named::of(Limit::resources(counts).into_iter().map(|it| (it.name, trimmed(it.share)))),
            stages: counts.named_stages(),
            fifos: Named::of(fifos),
            traffic: Named::of(traffic.map(|it| (it.client, TrafficSummary { read: it.read, written: it.written }))),
            tile_overlap: self.tile_overlap().map(trimmed),
            phases: self.phases(chip),
            pipes: Pipes { work: self.pipe_work(), imbalance: self.imbalance().map(trimmed) },
            energy_joules: (counts.cycles > 0).then(|| self.joules(chip)),
            counters: counts.named_counters(),
            storage_bits: Named::of(self.storage_bits(chip)),
        }
    }

    /// Each part in whole picojoules, after their `total`.
    fn joules(&self, chip: &Chip) -> Named<f64> {
        let mut parts: Vec<_> =
            self.picojoules(chip).into_iter().map(|(part, energy)| (part, energy.round())).collect();
        parts.insert(0, ("total", parts.iter().map(|(_, energy)| energy).sum()));
        Named::of(parts.into_iter().map(|(part, energy)| (part, energy / 1e12)))
    }

    /// The cycles of each stage as plain text, in columns that do not move when the numbers change.
    pub fn table(&self) -> String {
        let row =
            |name: &str, cells: [String; 5]| format!("{name:14}{}\n", cells.map(|cell| format!("{cell:>12}")).concat());
        let stages =
            self.counts.stages.iter().map(|stage| row(stage.name, stage.cycles.map(|cycles| cycles.to_string())));
        let header = row("stage", Activity::ALL.map(|activity| activity.name().into()));
        format!(
            "{} cycles, limit: {}\n\n{header}{}",
            self.cycles(),
            self.limit().unwrap_or("none"),
            String::from_iter(stages)
        )
    }
}

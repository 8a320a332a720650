//! What the chip counted during one frame. Everything but `depth`, `bits`, `max`, `peak` and `demands` adds up over frames.

use crate::chip::clock::Counter;
use crate::chip::config::Decimal;
use crate::chip::state::Demands;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Counts {
    pub cycles: u64,
    /// In pipeline order, pipe after pipe, then scan-out. A pipe's units without FIFOs follow its last stage.
    pub stages: Vec<StageCounts>,
    /// In pipeline order. Each has the name of the stage that it feeds, as in its `fifo.` key.
    pub fifos: Vec<FifoCounts>,
    /// Every counter of every unit, always in the same order.
    pub counters: Vec<Counter>,
    /// Occlusion queries: the number, and the samples that passed.
    pub queries: Vec<(u32, u64)>,
    /// What the size of the chip follows from.
    pub demands: Demands,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StageCounts {
    pub name: &'static str,
    /// Cycles spent busy, starved, blocked, waiting for memory and in sync.
    pub cycles: [u64; 5],
    pub packets_in: u64,
    pub packets_out: u64,
    /// The cycles that the work would take at the stage's full rate. Less than `busy` when a wide stage runs half empty.
    pub work: u64,
    /// The most packets a cycle that the stage's rate key allows.
    pub peak: Decimal,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FifoCounts {
    pub name: &'static str,
    pub depth: u32,
    /// The width of one entry, as hardware would build it.
    pub bits: u32,
    pub max: u32,
    /// The sum over all cycles of the level at the cycle's end.
    pub level_sum: u64,
}

/// A stage's or a FIFO's name without the number of its pipe: `raster` of `raster.2`.
pub fn kind_of(name: &str) -> &str {
    name.split_once('.').map_or(name, |(kind, _)| kind)
}

/// The number of a stage's or a FIFO's pipe; 0 where there is but one.
pub fn pipe_of(name: &str) -> usize {
    name.split_once('.').and_then(|(_, pipe)| pipe.parse().ok()).unwrap_or(0)
}

/// The stages that work on commands. Jobs begin after them.
pub const FRONT_END: [&str; 2] = ["host", "command"];

impl Counts {
    /// Visits each figure that adds up over time, always in the same order.
    #[inline(always)]
    pub fn each_total(&mut self, mut visit: impl FnMut(&mut u64)) {
        visit(&mut self.cycles);
        for StageCounts { cycles, packets_in, packets_out, work, .. } in &mut self.stages {
            cycles.iter_mut().for_each(&mut visit);
            [packets_in, packets_out, work].into_iter().for_each(&mut visit);
        }
        self.fifos.iter_mut().for_each(|fifo| visit(&mut fifo.level_sum));
        self.counters.iter_mut().for_each(|counter| visit(&mut counter.value));
    }

    /// The counter `unit.name`, or 0 if there is none.
    pub fn counter(&self, unit: &str, name: &str) -> u64 {
        self.counters
            .iter()
            .find(|counter| counter.unit == unit && counter.name == name)
            .map_or(0, |counter| counter.value)
    }
}

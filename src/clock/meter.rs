//! The five-way account of a stage's cycles.

use super::Cycle;

/// What a stage does in a cycle.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Activity {
    /// It works.
    Busy,
    /// It has no input.
    #[default]
    Starved,
    /// Its output is full.
    Blocked,
    /// It waits for memory.
    Memory,
    /// It waits for a hazard to pass, for a drain, or for a free state context.
    Sync,
}

impl Activity {
    /// In the order of the design's five shares.
    pub const ALL: [Activity; 5] = [Self::Busy, Self::Starved, Self::Blocked, Self::Memory, Self::Sync];

    /// The name in reports.
    pub fn name(self) -> &'static str {
        ["busy", "starved", "blocked", "memory", "sync"][self as usize]
    }
}

/// The outcome of a tick. The activity lasts until `wake`, unless a FIFO, a signal or memory changes first.
#[derive(Debug, Clone, Copy)]
pub struct Status {
    pub activity: Activity,
    pub wake: Cycle,
}

/// Adds up a stage's cycles by activity. It hears only of changes, so a sleeping stage costs the host nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Meter {
    pub activity: Activity,
    since: Cycle,
    cycles: [u64; 5],
}

impl Meter {
    #[inline(always)]
    pub fn record(&mut self, now: Cycle, activity: Activity) {
        self.cycles[self.activity as usize] += now - self.since;
        (self.activity, self.since) = (activity, now);
    }

    /// The shares of the first `cycles` cycles.
    pub fn totals(mut self, cycles: Cycle) -> [u64; 5] {
        self.record(cycles, self.activity);
        self.cycles
    }
}

//! The five-way account of a stage's cycles.

use super::Cycle;

/// What a stage does in a cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    /// It works.
    Busy,
    /// It has no input.
    Starved,
    /// Its output is full.
    Blocked,
    /// It waits for memory.
    Memory,
    /// It waits for a hazard to pass, for a drain, or for a free state context.
    Sync,
}

impl Activity {
    /// In the order of the reports.
    pub(crate) const ALL: [Activity; 5] = [Self::Busy, Self::Starved, Self::Blocked, Self::Memory, Self::Sync];

    /// The name in reports.
    pub fn name(self) -> &'static str {
        ["busy", "starved", "blocked", "memory", "sync"][self as usize]
    }
}

/// Adds up a stage's cycles by activity. It hears only of ticks, so a sleeping stage costs the host nothing.
#[derive(Debug, Clone, Copy)]
pub struct Meter {
    /// Not before the last tick.
    pub busy_until: Cycle,
    then: Activity,
    /// Busy cycles are not counted: they are the rest.
    cycles: [u64; 5],
}

impl Default for Meter {
    fn default() -> Self {
        Self { busy_until: 0, then: Activity::Starved, cycles: [0; 5] }
    }
}

impl Meter {
    #[inline(always)]
    fn count_until(&mut self, now: Cycle) {
        self.cycles[self.then as usize] += now.saturating_sub(self.busy_until);
    }

    /// For a stage that is busy now, and ticks again in the next cycle.
    #[inline(always)]
    pub fn record_busy(&mut self, now: Cycle) {
        self.count_until(now);
        self.busy_until = now + 1;
    }

    /// From `now` on the stage is busy before `busy_until`, and `then` from it on.
    #[inline(always)]
    pub fn record(&mut self, now: Cycle, busy_until: Cycle, then: Activity) {
        self.count_until(now);
        self.busy_until = busy_until.max(now);
        self.then = then;
    }

    /// The activity in a cycle that is not before the last tick.
    pub fn activity(&self, cycle: Cycle) -> Activity {
        if cycle < self.busy_until { Activity::Busy } else { self.then }
    }

    /// The shares of the first `cycles` cycles.
    pub fn totals(mut self, cycles: Cycle) -> [u64; 5] {
        self.count_until(cycles);
        self.cycles[Activity::Busy as usize] = cycles - self.cycles.iter().sum::<u64>();
        self.cycles
    }
}

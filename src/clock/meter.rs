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

/// The outcome of a tick.
#[derive(Debug, Clone, Copy)]
pub enum Status {
    /// The stage is busy in this cycle, and ticks again in the next.
    Flowing,
    /// The same for a stage that is not busy.
    Awake(Activity),
    Asleep(Sleep),
}

/// What a stage is from now on, and what must happen for that to change. Its FIFOs wake it in any case.
#[derive(Debug, Clone, Copy)]
pub struct Sleep {
    /// It is busy before this cycle, and `then` from it on.
    pub busy_until: Cycle,
    pub then: Activity,
    /// The cycle in which it must tick again, at the latest.
    pub wake: Cycle,
    /// Whether it must also tick when its memory port passes a request on.
    pub awaits_room: bool,
    /// Whether it must also tick when its oldest read comes back, at a time that is not yet known.
    pub awaits_read: bool,
}

/// Adds up a stage's cycles by activity. It hears only of ticks, so a sleeping stage costs the host nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Meter {
    /// Not before the last tick.
    pub busy_until: Cycle,
    then: Activity,
    /// Busy cycles are not counted: they are the rest.
    cycles: [u64; 5],
}

impl Meter {
    #[inline(always)]
    fn count_until(&mut self, now: Cycle) {
        self.cycles[self.then as usize] += now.saturating_sub(self.busy_until);
    }

    #[inline(always)]
    pub fn record(&mut self, now: Cycle, status: &Status) {
        self.count_until(now);
        match *status {
            Status::Flowing => self.busy_until = now + 1,
            Status::Awake(activity) => (self.busy_until, self.then) = (now, activity),
            Status::Asleep(sleep) => (self.busy_until, self.then) = (sleep.busy_until.max(now), sleep.then),
        }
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

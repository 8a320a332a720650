//! Rates that are not one packet a cycle.

use super::time::PARTS;
use super::{Cycle, Time};

/// A unit that does one operation after another. Short ones share a cycle; idle time is not saved up.
#[derive(Debug, Default)]
pub struct Throttle {
    /// The first cycle in which another operation can start, and how much of that cycle is taken.
    pub free_cycle: Cycle,
    taken: u64,
    /// The total length of all operations.
    pub work: Time,
}

impl Throttle {
    /// Starts an operation in a cycle that is free, and returns its last cycle.
    #[inline(always)]
    pub fn start(&mut self, now: Cycle, length: Time) -> Cycle {
        self.work += length;
        // The usual case, in one test: it takes exactly a cycle, and none of this one is taken.
        if (length.0 ^ PARTS) | self.taken == 0 {
            self.free_cycle = now + 1;
            return now;
        }
        let parts = length.0 + if self.free_cycle == now { self.taken } else { 0 };
        self.free_cycle = now + parts / PARTS;
        self.taken = parts % PARTS;
        self.busy_until().max(now + 1) - 1
    }

    /// The first cycle of which no part is taken.
    #[inline(always)]
    pub fn busy_until(&self) -> Cycle {
        self.free_cycle + Cycle::from(self.taken > 0)
    }
}

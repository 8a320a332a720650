//! Which units tick in which cycle. A needless tick changes nothing.

use super::wheel::Wheel;
use super::{Bell, Cycle, Units, Wakeups};

#[derive(Default)]
pub struct Schedule {
    wakeups: Wakeups,
    alarms: Wheel,
}

impl Schedule {
    pub fn bell(&self, units: Units) -> Bell {
        self.wakeups.bell(units)
    }

    /// Makes the units tick in the next cycle to start.
    #[inline(always)]
    pub fn wake(&mut self, units: Units) {
        self.wakeups.add(units);
    }

    /// Makes the units tick in cycle `at`, which is after `now`, at the latest.
    #[inline(always)]
    pub fn wake_at(&mut self, now: Cycle, at: Cycle, units: Units) {
        self.alarms.set(now, at, units);
    }

    /// Starts a cycle, and returns the units that tick in it.
    #[inline(always)]
    pub fn start(&mut self, now: Cycle) -> Units {
        self.wakeups.take() | self.alarms.take(now)
    }

    /// The first cycle, from `now` on, in which a unit ticks or `other` falls.
    #[inline(always)]
    pub fn next(&self, now: Cycle, other: Cycle) -> Cycle {
        if self.wakeups.get() != 0 { now } else { self.alarms.next(now).min(other) }
    }

    /// The units that will tick again even if nothing else happens.
    pub fn due(&self) -> Units {
        self.wakeups.get() | self.alarms.waiting()
    }
}

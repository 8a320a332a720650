//! Which units tick in which cycle. A set of units has a bit for each. A needless tick changes nothing.

use super::wheel::Wheel;
use super::{Bell, Cycle, NEVER, Wakeups};

/// What must make a unit tick again. Its FIFOs wake it in any case.
#[derive(Debug, Clone, Copy)]
pub struct Sleep {
    /// The cycle in which it must tick, at the latest.
    pub wake: Cycle,
    /// Whether it must tick when its memory port passes a request on.
    pub awaits_room: bool,
    /// Whether it must tick when its oldest read comes back, at a time that is not yet known.
    pub awaits_read: bool,
}

impl Sleep {
    #[inline(always)]
    pub fn until(wake: Cycle) -> Self {
        Self { wake, awaits_room: false, awaits_read: false }
    }
}

#[derive(Default)]
pub struct Schedule {
    wakeups: Wakeups,
    alarms: Wheel,
    awaiting_room: u32,
    awaiting_read: u32,
}

impl Schedule {
    pub fn bell(&self, units: u32) -> Bell {
        self.wakeups.bell(units)
    }

    /// Makes the units tick in the next cycle to start.
    #[inline(always)]
    pub fn wake(&mut self, units: u32) {
        self.wakeups.add(units);
    }

    #[inline(always)]
    pub fn put_to_sleep(&mut self, now: Cycle, unit: u32, sleep: Sleep) {
        self.alarms.set(now, sleep.wake, unit);
        self.awaiting_room |= unit * u32::from(sleep.awaits_room);
        self.awaiting_read |= unit * u32::from(sleep.awaits_read);
    }

    /// The port of these units has passed a request on.
    #[inline(always)]
    pub fn note_room(&mut self, units: u32) {
        self.wake(units & self.awaiting_room);
        self.awaiting_room &= !units;
    }

    #[inline(always)]
    pub fn awaits_read(&self, units: u32) -> bool {
        units & self.awaiting_read != 0
    }

    /// The oldest read of these units' port comes back at `arrival`, or that is still not known.
    #[inline(always)]
    pub fn note_read(&mut self, now: Cycle, units: u32, arrival: Cycle) {
        let waiting = units & self.awaiting_read;
        if waiting != 0 && arrival != NEVER {
            self.alarms.set(now, arrival.max(now + 1), waiting);
            self.awaiting_read ^= waiting;
        }
    }

    /// Starts a cycle, and returns the units that tick in it.
    #[inline(always)]
    pub fn start(&mut self, now: Cycle) -> u32 {
        self.wakeups.take() | self.alarms.take(now)
    }

    /// The first cycle, from `now` on, in which a unit ticks or `other` falls.
    #[inline(always)]
    pub fn next(&self, now: Cycle, other: Cycle) -> Cycle {
        if self.wakeups.get() != 0 { now } else { self.alarms.next(now).min(other) }
    }

    /// The units that will tick again even if nothing else happens.
    pub fn due(&self) -> u32 {
        self.wakeups.get() | self.alarms.waiting()
    }
}

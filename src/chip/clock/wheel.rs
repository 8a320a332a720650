//! Who must tick in which of the coming cycles.

use super::{Cycle, NEVER, Units};

const SPAN: Cycle = 64;

/// A set of units, a bit each, for each of the next 32 cycles or more. An alarm further off rings early, which does no harm:
/// a unit that has nothing to do changes nothing, and sets its alarm again.
pub struct Wheel {
    slots: [Units; SPAN as usize],
    /// A bit for each slot that is not empty.
    occupied: u64,
}

impl Default for Wheel {
    fn default() -> Self {
        Self { slots: [0; SPAN as usize], occupied: 0 }
    }
}

impl Wheel {
    /// `at` is not before `now`.
    #[inline(always)]
    pub fn set(&mut self, now: Cycle, at: Cycle, units: Units) {
        if at != NEVER {
            // Far alarms ring on a common grid, so that those of one unit merge.
            let slot = at.min((now + SPAN / 2) | (SPAN / 2 - 1)) % SPAN;
            self.slots[slot as usize] |= units;
            self.occupied |= 1 << slot;
        }
    }

    /// The first cycle from `now` on in which an alarm rings.
    #[inline(always)]
    pub fn next(&self, now: Cycle) -> Cycle {
        if self.occupied == 0 {
            NEVER
        } else {
            now + Cycle::from(self.occupied.rotate_right(now as u32).trailing_zeros())
        }
    }

    #[inline(always)]
    pub fn take(&mut self, now: Cycle) -> Units {
        self.occupied &= !(1 << (now % SPAN));
        std::mem::take(&mut self.slots[(now % SPAN) as usize])
    }

    /// The units that have an alarm set.
    pub fn waiting(&self) -> Units {
        self.slots.iter().fold(0, |all, slot| all | slot)
    }
}

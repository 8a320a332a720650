//! How one part of a machine wakes another.

use std::cell::Cell;
use std::rc::Rc;

/// The units that must tick in the next cycle, a bit each.
#[derive(Clone, Default)]
pub struct Wakeups(Rc<Cell<u32>>);

impl Wakeups {
    pub fn bell(&self, units: u32) -> Bell {
        Bell { wakeups: self.clone(), units }
    }

    #[inline(always)]
    pub fn add(&self, units: u32) {
        self.0.set(self.0.get() | units);
    }

    #[inline(always)]
    pub fn get(&self) -> u32 {
        self.0.get()
    }

    #[inline(always)]
    pub fn take(&self) -> u32 {
        self.0.take()
    }
}

/// Makes some units tick in the next cycle. The default wakes nobody.
#[derive(Default)]
pub struct Bell {
    wakeups: Wakeups,
    units: u32,
}

impl Bell {
    #[inline(always)]
    pub fn ring(&self) {
        self.wakeups.add(self.units);
    }
}

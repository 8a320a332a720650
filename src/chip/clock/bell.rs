//! How one part of a machine wakes another.

use std::cell::Cell;
use std::rc::Rc;

/// A set of units, a bit each. Units may share a bit, since a needless tick changes nothing.
pub type Units = u64;

/// The units that must tick in the next cycle, a bit each.
#[derive(Clone, Default)]
pub struct Wakeups(Rc<Cell<Units>>);

impl Wakeups {
    pub fn bell(&self, units: Units) -> Bell {
        Bell { wakeups: self.clone(), units }
    }

    #[inline(always)]
    pub fn add(&self, units: Units) {
        self.0.set(self.0.get() | units);
    }

    #[inline(always)]
    pub fn get(&self) -> Units {
        self.0.get()
    }

    #[inline(always)]
    pub fn take(&self) -> Units {
        self.0.take()
    }
}

/// Makes some units tick in the next cycle. The default wakes nobody.
#[derive(Clone, Default)]
pub struct Bell {
    wakeups: Wakeups,
    units: Units,
}

impl Bell {
    #[inline(always)]
    pub fn ring(&self) {
        self.wakeups.add(self.units);
    }
}

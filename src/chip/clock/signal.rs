//! A registered wire from one stage to others.

use super::{Bell, Cycle, NEVER};

/// What is written in one cycle is read from the next.
pub struct Signal<T> {
    latest: T,
    /// The cycle of the last write, and the value at its start.
    written: Cycle,
    before: T,
    readers: Bell,
}

impl<T: Copy + Default> Signal<T> {
    pub fn new(readers: Bell) -> Self {
        Self { latest: T::default(), written: NEVER, before: T::default(), readers }
    }

    #[inline(always)]
    pub fn get(&self, now: Cycle) -> T {
        if self.written == now { self.before } else { self.latest }
    }

    /// What its writers have last set.
    pub fn latest(&self) -> T {
        self.latest
    }

    /// For a count that several stages add to.
    pub fn add(&mut self, now: Cycle, amount: T)
    where
        T: std::ops::Add<Output = T>,
    {
        self.set(now, self.latest + amount);
    }

    pub fn set(&mut self, now: Cycle, value: T) {
        self.before = self.get(now);
        self.latest = value;
        self.written = now;
        self.readers.ring();
    }
}

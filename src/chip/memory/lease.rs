//! Keeps a line in its cache until the operations that looked it up have used it.
//!
//! Hardware counts each line's waiting users. Operations start in order, so here a line only names its last one.

use super::port::Stall;
use crate::chip::clock::Cycle;

/// Of this many operations the end is remembered. An older one counts as ending with the oldest of them.
const REMEMBERED: u64 = 256;

pub struct Leases {
    /// The number of the operation in hand, from 1, and of the last one that has started.
    pub current: u64,
    started: u64,
    /// The first cycle in which each no longer needs its lines.
    ends: [Cycle; REMEMBERED as usize],
}

impl Leases {
    pub fn new() -> Self {
        Self { current: 1, started: 0, ends: [0; REMEMBERED as usize] }
    }

    /// The oldest operation starts.
    #[inline(always)]
    pub fn release(&mut self, end: Cycle) {
        self.started += 1;
        self.ends[(self.started % REMEMBERED) as usize] = end;
    }

    /// `None` until the operation has started.
    #[inline(always)]
    pub fn end(&self, lease: u64) -> Option<Cycle> {
        let oldest = self.started.saturating_sub(REMEMBERED - 1);
        (lease <= self.started).then(|| self.ends[(lease.max(oldest) % REMEMBERED) as usize])
    }

    #[inline(always)]
    pub fn get_past(&self, now: Cycle, lease: u64) -> Result<(), Stall> {
        if self.end(lease).is_some_and(|end| end <= now) { Ok(()) } else { Err(Stall::Lease(lease)) }
    }
}

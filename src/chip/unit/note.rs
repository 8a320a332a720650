//! What a pixel stage remembers of an operation until its turn comes.

use crate::chip::packet::{Entry, Quad};

bitflags::bitflags! {
    #[derive(Clone, Copy, Default)]
    pub struct Effects: u8 {
        /// It reads or writes its pixels; a piece of a clear stands for any.
        const READS = 1;
        const WRITES = 1 << 1;
        const ANYWHERE = 1 << 2;
        /// It is the last to need its primitive's entry.
        const RELEASES = 1 << 3;
        const TESTS_STENCIL = 1 << 4;
        const UPDATES_HIERARCHICAL_Z = 1 << 5;
    }
}

#[derive(Clone, Copy, Default)]
pub struct Note {
    pub entry: Entry,
    pub position: [u16; 2],
    pub lanes: u8,
    pub effects: Effects,
}

impl Note {
    #[inline(always)]
    pub fn of(quad: &Quad, effects: Effects) -> Self {
        Self { entry: quad.entry, position: [quad.x, quad.y], lanes: quad.covered, effects }
    }

    pub fn of_block(entry: Entry, effects: Effects) -> Self {
        Self { entry, effects: effects | Effects::ANYWHERE, ..Self::default() }
    }
}

impl Effects {
    #[inline(always)]
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}

//! Who has one pipe's tile buffers. A tile holds its buffers from the start of its load to the end of its store.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::chip::clock::{Bell, Cycle, Signal};
use crate::chip::config::Chip;
use crate::chip::packet::Tile;

/// The buffers for colour, or those for depth.
pub struct Pool {
    size: u64,
    taken: u64,
    freed: Signal<u64>,
}

impl Pool {
    /// Returns false if none is free.
    pub fn take(&mut self, now: Cycle) -> bool {
        let has_one = self.taken - self.freed.get(now) < self.size;
        self.taken += u64::from(has_one);
        has_one
    }

    pub fn free(&mut self, now: Cycle) {
        self.freed.add(now, 1);
    }
}

pub struct TileBuffers {
    pub color: Pool,
    pub depth: Pool,
    /// The tiles that wait to be stored, each with the cycle in which its last pixel was written.
    drawn: VecDeque<(Cycle, Rc<Tile>)>,
    bell: Bell,
}

impl TileBuffers {
    pub fn new(chip: &Chip, bell: Bell) -> Self {
        let pool = || Pool { size: chip.tile_buffers().into(), taken: 0, freed: Signal::new(bell.clone()) };
        Self { color: pool(), depth: pool(), drawn: VecDeque::new(), bell }
    }

    pub fn finish(&mut self, now: Cycle, tile: Rc<Tile>) {
        self.drawn.push_back((now, tile));
        self.bell.ring();
    }

    pub fn next_drawn(&mut self, now: Cycle) -> Option<Rc<Tile>> {
        self.drawn.pop_front_if(|(cycle, _)| *cycle < now).map(|(_, tile)| tile)
    }
}

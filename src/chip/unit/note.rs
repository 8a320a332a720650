//! What a pixel stage remembers of an operation until its turn comes.

use crate::chip::command::MAX_IMAGE_SIDE;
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
        /// It has looked up lines, which stay until it has used them.
        const HOLDS_LINES = 1 << 6;
    }
}

/// Effects, lanes, a quad's position and its entry in one word. The host stalls on copying what was written in parts.
#[derive(Clone, Copy, Default)]
pub struct Note(u64);

// The lowest bit of each field.
const LANES: u32 = 7;
const POSITION: u32 = LANES + 4;
const ENTRY: u32 = u64::BITS - Entry::BITS;
/// Of half of x or y.
const AXIS_BITS: u32 = (MAX_IMAGE_SIDE / 2).ilog2();
const _: () = assert!(POSITION + 2 * AXIS_BITS <= ENTRY);

impl Note {
    #[inline(always)]
    pub fn new(entry: Entry, effects: Effects) -> Self {
        Self(u64::from(entry.0) << ENTRY | u64::from(effects.bits()))
    }

    #[inline(always)]
    pub fn of(quad: &Quad, effects: Effects) -> Self {
        let position = u64::from(quad.y / 2) << AXIS_BITS | u64::from(quad.x / 2);
        Self(Self::new(quad.entry, effects).0 | position << POSITION | u64::from(quad.covered) << LANES)
    }

    pub fn of_block(entry: Entry, effects: Effects) -> Self {
        Self::new(entry, effects | Effects::ANYWHERE)
    }

    #[inline(always)]
    pub fn has(self, effects: Effects) -> bool {
        self.0 & u64::from(effects.bits()) != 0
    }

    #[inline(always)]
    pub fn add(&mut self, effects: Effects) {
        self.0 |= u64::from(effects.bits());
    }

    #[inline(always)]
    pub fn entry(self) -> Entry {
        Entry((self.0 >> ENTRY) as u32)
    }

    #[inline(always)]
    pub fn lanes(self) -> u32 {
        (self.0 >> LANES) as u32 & 0xf
    }

    #[inline(always)]
    pub fn shares_a_pixel_with(self, other: Note) -> bool {
        ((self.0 ^ other.0) >> POSITION).is_multiple_of(1 << (2 * AXIS_BITS)) && self.lanes() & other.lanes() != 0
    }
}

impl Effects {
    #[inline(always)]
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}

//! The table of the primitives whose quads are in one pixel pipe. A quad carries only its entry's number.
//!
//! Entries are taken in turn. Each counts its holders: the stage that filled it, and every quad that is still alive.

use std::rc::Rc;

use crate::chip::clock::{Bell, Cycle, NEVER};
use crate::chip::config::Chip;
use crate::chip::packet::{Entry, Primitive, Widths};

/// Of an entry's count of holders.
const COUNT_BITS: u64 = 12;

/// Deferred mode has a second table, for the primitives that are read again to be shaded.
#[derive(Clone, Copy)]
pub enum Bank {
    Walked,
    Visible,
}

#[derive(Clone)]
struct Slot {
    primitive: Rc<Primitive>,
    holders: u32,
    /// The first cycle in which those who have let go are done with it.
    free_at: Cycle,
}

pub struct PrimitiveTable {
    slots: Box<[Slot]>,
    size: usize,
    /// The entry that each bank fills next.
    next: [Entry; 2],
    /// Rung when an entry falls free that somebody waits for.
    bell: Bell,
    is_awaited: bool,
}

impl PrimitiveTable {
    pub fn new(chip: &Chip, bell: Bell) -> Self {
        let size = chip.setup.primitives as usize;
        let banks = if chip.is_deferred() { 2 } else { 1 };
        let empty = Slot { primitive: Rc::default(), holders: 0, free_at: 0 };
        let next = [0, size].map(|index| Entry::new(index, 0));
        Self { slots: vec![empty; size * banks].into(), size, next, bell, is_awaited: false }
    }

    /// Of one bank.
    pub fn bits(chip: &Chip, widths: &Widths) -> u64 {
        u64::from(chip.setup.primitives) * (widths.primitive + COUNT_BITS)
    }

    #[inline(always)]
    pub fn get(&self, entry: Entry) -> &Rc<Primitive> {
        &self.slots[entry.index()].primitive
    }

    /// `NEVER` until that is known; the bell then rings.
    fn all_free_at(&mut self, slots: std::ops::Range<usize>) -> Cycle {
        let free_at = |slot: &Slot| if slot.holders > 0 { NEVER } else { slot.free_at };
        let cycle = self.slots[slots].iter().map(free_at).max().unwrap_or(0);
        self.is_awaited |= cycle == NEVER;
        cycle
    }

    /// The first cycle in which the bank can take another primitive.
    pub fn room_at(&mut self, bank: Bank) -> Cycle {
        let next = self.next[bank as usize].index();
        self.all_free_at(next..next + 1)
    }

    /// The first cycle in which no quad of a walked primitive is left in the pipe. One in a tag buffer has left it.
    pub fn empty_at(&mut self) -> Cycle {
        self.all_free_at(0..self.size)
    }

    /// Only once there is room. The caller is its first holder.
    pub fn enter(&mut self, bank: Bank, primitive: Rc<Primitive>) -> Entry {
        let entry = self.next[bank as usize];
        let first = bank as usize * self.size;
        self.slots[entry.index()] = Slot { primitive, holders: 1, free_at: 0 };
        let index = if entry.index() + 1 == first + self.size { first } else { entry.index() + 1 };
        self.next[bank as usize] = Entry::new(index, entry.serial().wrapping_add(1));
        entry
    }

    #[inline(always)]
    pub fn hold(&mut self, entry: Entry) {
        self.slots[entry.index()].holders += 1;
    }

    /// One holder needs the entry no more after cycle `last`, which is not past.
    #[inline(always)]
    pub fn release(&mut self, entry: Entry, last: Cycle) {
        let slot = &mut self.slots[entry.index()];
        slot.holders -= 1;
        slot.free_at = slot.free_at.max(last + 1);
        if slot.holders == 0 && std::mem::take(&mut self.is_awaited) {
            self.bell.ring();
        }
    }
}

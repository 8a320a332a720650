//! What a packet needs of memory.

use super::cache::Cache;
use super::port::{Stall, Ticket};
use super::{Address, Layout};
use crate::chip::clock::Time;
use crate::chip::command::Rect;

/// One thing that a packet needs of memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Uses the line at `address`, through the client's cache.
    Line { address: Address, read: bool, write: bool },
    /// Drops a line from the cache.
    Discard(Address),
    /// Writes the cache back and empties it.
    Flush,
    /// Reads past the cache.
    Load { address: Address, bytes: u32 },
    /// Writes past the cache.
    Store { address: Address, bytes: u32, is_texture: bool },
    /// Writes from a tile buffer, which holds the data until the port takes it.
    Post { address: Address, bytes: u32 },
    /// Waits until the port has passed on every request.
    Drain,
}

/// What the packet in hand still needs, in order.
pub struct Accesses {
    pub(super) list: Vec<Access>,
    /// How many of them are done, and what the next one waits for.
    pub(super) issued: usize,
    pub(super) stall: Stall,
    /// Of the last packet that used memory. Packets start in order, so one that uses none can wait for the same.
    pub ticket: Ticket,
    pub line_shift: u32,
    /// What the lines that were filled for it cost the stage.
    pub fill_time: Time,
}

impl Accesses {
    pub(super) fn new(line_shift: u32) -> Self {
        Self { list: Vec::new(), issued: 0, stall: Stall::Read(0), ticket: 0, line_shift, fill_time: Time::ZERO }
    }

    /// Whether the next access waits for room in its port's queue, and not for a read.
    #[inline(always)]
    pub fn awaits_room(&self) -> bool {
        matches!(self.stall, Stall::Queue(_))
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    #[inline(always)]
    pub fn push(&mut self, access: Access) {
        self.list.push(access);
    }

    /// Uses the lines from that of `first` to that of `last`, but the first only if it was not the last one used.
    #[inline(always)]
    pub fn lines(&mut self, first: Address, last: Address, read: bool, write: bool) {
        for line in first >> self.line_shift..(last >> self.line_shift) + 1 {
            let access = Access::Line { address: line << self.line_shift, read, write };
            if self.list.last() != Some(&access) {
                self.list.push(access);
            }
        }
    }

    /// Uses the lines of a rectangle of pixels.
    pub fn rect(&mut self, layout: &Layout, rect: Rect, read: bool, write: bool) {
        layout.pieces(rect, |_, piece| self.lines(piece.first, piece.last, read, write));
    }

    /// Whether each quad of the layout lies in one line.
    #[inline(always)]
    pub fn holds_quads(&self, layout: &Layout) -> bool {
        layout.tile_shift[1] > 0 && layout.bytes_shift <= self.line_shift
    }

    #[cold]
    fn split_quad(&mut self, layout: &Layout, (x, y): (i32, i32), lanes: u32, read: bool, write: bool) {
        let has = |pair: u32| i32::from(lanes & pair != 0);
        let (low, high) = ([x + 1 - has(0b0101), y + 1 - has(0b0011)], [x + 1 + has(0b1010), y + 1 + has(0b1100)]);
        self.rect(layout, Rect::between(low, high), read, write);
    }
}

/// Uses lines at once for as long as they hit, and lists the rest.
pub struct CacheUser<'a> {
    pub(super) cache: &'a mut Cache,
    pub accesses: &'a mut Accesses,
}

impl CacheUser<'_> {
    #[inline(always)]
    pub fn line(&mut self, address: Address, read: bool, write: bool) {
        if !(self.accesses.is_empty() && self.cache.hit(address, read, write)) {
            self.accesses.push(Access::Line { address, read, write });
        }
    }

    /// Uses the lines of the `lanes` of the quad at (x, y).
    #[inline(always)]
    pub fn quad(&mut self, layout: &Layout, (x, y): (i32, i32), lanes: u32, read: bool, write: bool) {
        match self.accesses.holds_quads(layout) {
            true => self.line(layout.tile_address(x, y), read, write),
            false => self.accesses.split_quad(layout, (x, y), lanes, read, write),
        }
    }
}

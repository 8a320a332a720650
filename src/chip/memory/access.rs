//! What a packet needs of memory.

use super::cache::Cache;
use super::port::{Purpose, Stall, Ticket};
use super::{Address, Layout};
use crate::chip::clock::Time;
use crate::chip::command::Rect;

/// The lanes of a quad's rows and columns.
const BOTTOM: u32 = 0b0011;
const TOP: u32 = 0b1100;
const LEFT: u32 = 0b0101;
const RIGHT: u32 = 0b1010;

/// What is done to some bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Use {
    pub read: bool,
    pub write: bool,
    pub purpose: Purpose,
}

impl Use {
    pub const READ: Use = Use::new(true, false);
    pub const WRITE: Use = Use::new(false, true);

    pub const fn new(read: bool, write: bool) -> Self {
        Self { read, write, purpose: Purpose::Own }
    }
}

/// A use of one line of a cache.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LineUse {
    pub address: Address,
    pub read: bool,
    pub purpose: Purpose,
    /// A bit for each sector that is written.
    pub written: u64,
}

/// One thing that a packet needs of memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Goes through the client's cache.
    Line(LineUse),
    /// Drops a line from the cache.
    Discard(Address),
    /// Writes the cache back and empties it.
    Flush,
    /// A flush after a change to textures, with the count of such changes. The shared cache is emptied once for each.
    Invalidate(u64),
    /// In lockstep: waits for all reads, then writes back the lines that the last span did not use.
    NextSpan,
    /// Reads past the cache.
    Load { address: Address, bytes: u32, purpose: Purpose },
    /// Writes past the cache.
    Store { address: Address, bytes: u32, purpose: Purpose },
    /// Limits the rate of a transfer: waits until the time of the last `Pace` is up, and makes the next wait this long.
    Pace(Time),
    /// Waits until the port has passed on every request.
    Drain,
    /// Notes the reads so far, for a later `AwaitMark`.
    Mark,
    /// Waits for the reads before the oldest `Mark`, because the next address is in their data.
    AwaitMark,
}

impl Access {
    pub fn load(address: Address, bytes: u32) -> Self {
        Access::Load { address, bytes, purpose: Purpose::Own }
    }
}

/// What the packet in hand still needs, in order.
#[derive(Default)]
pub struct Accesses {
    pub(super) list: Vec<Access>,
    /// How many of them are done.
    pub(super) issued: usize,
    /// What the next one waits for.
    pub(super) stall: Stall,
    /// Of the last packet that used memory. Packets start in order, so one that uses none can wait for the same.
    pub ticket: Ticket,
    /// log₂ of the bytes of a line, and of the sectors in which it is dirty.
    pub line_shift: u32,
    pub(super) sector_shift: u32,
    /// The lines that it has looked up, and what those that were filled cost the stage.
    pub lookups: u32,
    pub fill_time: Time,
}

impl Accesses {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    #[inline(always)]
    pub fn push(&mut self, access: Access) {
        self.list.push(access);
    }

    /// The sectors from that of `first` to that of `last`, which lie in one line.
    #[inline(always)]
    fn sectors(&self, first: Address, last: Address) -> u64 {
        let sector = |address: Address| (address & ((1 << self.line_shift) - 1)) >> self.sector_shift;
        (u64::MAX << sector(first)) & (u64::MAX >> (63 - sector(last)))
    }

    /// Uses the bytes from `first` to `last`. A line that was also the last one used is looked up once.
    #[inline(always)]
    pub fn bytes(&mut self, first: Address, last: Address, Use { read, write, purpose }: Use) {
        for line in first >> self.line_shift..(last >> self.line_shift) + 1 {
            let address = line << self.line_shift;
            let end = address | ((1 << self.line_shift) - 1);
            let written = if write { self.sectors(first.max(address), last.min(end)) } else { 0 };
            match self.list.last_mut() {
                Some(Access::Line(previous)) if (previous.address, previous.read) == (address, read) => {
                    previous.written |= written
                }
                _ => self.list.push(Access::Line(LineUse { address, read, purpose, written })),
            }
        }
    }

    /// Uses a rectangle of pixels.
    pub fn rect(&mut self, layout: &Layout, rect: Rect, usage: Use) {
        layout.pieces(rect, |part, piece| {
            let is_contiguous = piece.last.wrapping_sub(piece.first) < piece.bytes;
            if is_contiguous {
                return self.bytes(piece.first, piece.last, usage);
            }
            for y in part.y..part.top() {
                self.bytes(layout.address(part.x, y), layout.last_address(part.right() - 1, y), usage);
            }
        });
    }

    /// Whether each quad of the layout lies in one line.
    #[inline(always)]
    pub fn holds_quads(&self, layout: &Layout) -> bool {
        layout.tile_shift[1] > 0 && layout.bytes_shift <= self.line_shift
    }

    /// Uses the box around some lanes of a quad.
    #[cold]
    fn lanes(&mut self, layout: &Layout, (x, y): (i32, i32), lanes: u32, usage: Use) {
        let has = |pair: u32| i32::from(lanes & pair != 0);
        let low = [x + 1 - has(LEFT), y + 1 - has(BOTTOM)];
        let high = [x + 1 + has(RIGHT), y + 1 + has(TOP)];
        self.rect(layout, Rect::between(low, high), usage);
    }
}

/// Uses lines at once for as long as they hit, and lists the rest.
pub struct CacheUser<'a> {
    pub(super) cache: &'a mut Cache,
    pub accesses: &'a mut Accesses,
}

impl CacheUser<'_> {
    #[inline(always)]
    fn line(&mut self, line: LineUse) {
        if self.accesses.is_empty() && self.cache.hit(line) {
            self.accesses.lookups += 1;
        } else {
            self.accesses.push(Access::Line(line));
        }
    }

    #[inline(always)]
    pub fn read(&mut self, address: Address) {
        self.line(LineUse { address, read: true, purpose: Purpose::Own, written: 0 });
    }

    pub fn holds(&self, address: Address) -> bool {
        self.cache.holds(address)
    }

    /// Reads and writes these lanes of the quad at (x, y). Pixels are written two at a time, under a byte mask.
    #[inline(always)]
    pub fn quad(&mut self, layout: &Layout, (x, y): (i32, i32), read: u32, written: u32, purpose: Purpose) {
        if !self.accesses.holds_quads(layout) {
            let usage = Use { read: read != 0, write: written != 0, purpose };
            return self.accesses.lanes(layout, (x, y), read | written, usage);
        }
        let address = layout.address(x, y);
        let bottom = self.accesses.sectors(address, address | (2 * layout.pixel_bytes() - 1));
        let row_bytes = layout.pixel_bytes() << layout.tile_shift[0];
        let top = bottom << (row_bytes >> self.accesses.sector_shift);
        let if_written = |row: u32, sectors: u64| if written & row != 0 { sectors } else { 0 };
        let dirty = if_written(BOTTOM, bottom) | if_written(TOP, top);
        self.line(LineUse { address, read: read != 0, purpose, written: dirty });
    }
}

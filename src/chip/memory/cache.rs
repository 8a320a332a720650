//! A set-associative write-back cache: tags only, with the least recently used line replaced.
//!
//! Tags change when a line is asked for, not when it arrives, so that later requests can run ahead of the data
//! (Igehy, Eldridge and Proudfoot, 1998). Writes carry byte masks and need no fill.

use super::Address;
use super::port::{Port, Stall, Ticket};
use crate::chip::clock::{Cycle, Time, counters};
use crate::chip::config::CacheShape;

counters! {
    CacheCounters {
        /// Accesses that found their line.
        hits,
        /// Accesses that did not.
        misses,
        /// Bytes that fast clears and compression kept off the bus.
        saved_bytes,
    }
}

/// The bytes that each line of one region takes in memory, where that is less than a line. 0 is a cleared line.
#[derive(Default)]
pub struct LineSizes {
    pub base: Address,
    pub bytes: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Line {
    tag: u32,
    /// When it was last used; 0 if it is empty.
    used: u64,
    filled: bool,
    dirty: bool,
}

const EMPTY: Line = Line { tag: u32::MAX, used: 0, filled: false, dirty: false };
/// Enough for the most ways that a set can have.
const WAY_BITS: u32 = 6;
const HINTS: usize = 1024;

#[inline(always)]
fn hint_of(tag: u32) -> usize {
    (tag.wrapping_mul(0x9e37_79b1) >> (32 - HINTS.ilog2())) as usize
}

pub struct Cache {
    lines: Box<[Line]>,
    /// The read that fills each line.
    tickets: Box<[Ticket]>,
    pub line_shift: u32,
    set_mask: u32,
    set_shift: u32,
    ways: usize,
    /// Where a tag was last found, by a hash of it. This only saves the host a search.
    hints: [u16; HINTS],
    /// Where a flush that ran out of room goes on.
    flushed: usize,
    /// All accesses so far, and those before the last flush.
    accesses: u64,
    flushed_accesses: u64,
    is_texture: bool,
    fill_time: Time,
    pub sizes: LineSizes,
    /// But for the hits, which are the other accesses.
    counters: CacheCounters,
}

impl Cache {
    pub fn new(shape: CacheShape, is_texture: bool) -> Self {
        let (lines, sets) = ((shape.size / shape.line) as usize, shape.size / shape.line / shape.ways);
        Self {
            lines: vec![EMPTY; lines].into(),
            tickets: vec![0; lines].into(),
            line_shift: shape.line.ilog2(),
            set_mask: sets - 1,
            set_shift: sets.ilog2(),
            ways: shape.ways as usize,
            hints: [0; HINTS],
            flushed: 0,
            accesses: 0,
            flushed_accesses: 0,
            is_texture,
            fill_time: Time::of_millionths(shape.fill_cycles.millionths),
            sizes: LineSizes::default(),
            counters: CacheCounters::default(),
        }
    }

    pub fn counters(&self) -> CacheCounters {
        CacheCounters { hits: self.accesses - self.counters.misses, ..self.counters }
    }

    /// The first line of the tag's set. Folding in higher bits keeps the rows of a power-of-two image apart.
    #[inline(always)]
    fn set_of(&self, tag: u32) -> usize {
        let above = tag >> self.set_shift;
        ((tag ^ above ^ above >> self.set_shift) & self.set_mask) as usize * self.ways
    }

    /// The line that has the tag, or else the least recently used of its set.
    #[inline(always)]
    fn search(&self, tag: u32) -> Result<usize, usize> {
        let set = self.set_of(tag);
        // One pass with no branch, since the host cannot predict the way. The line with the tag ranks first.
        let rank = |(way, line): (u64, &Line)| (u64::from(line.tag != tag) * (line.used + 1)) << WAY_BITS | way;
        let best_of = |lines: &[Line]| (0..).zip(lines).map(rank).fold(u64::MAX, u64::min);
        // With a constant count, the usual case needs no loop.
        let best =
            if self.ways == 4 { best_of(&self.lines[set..][..4]) } else { best_of(&self.lines[set..][..self.ways]) };
        let index = set + (best & ((1 << WAY_BITS) - 1)) as usize;
        if best >> WAY_BITS == 0 { Ok(index) } else { Err(index) }
    }

    /// Returns what a fill costs the stage. Fails, having changed nothing, if the port cannot take the requests now.
    #[inline(always)]
    pub fn access(
        &mut self,
        now: Cycle,
        port: &mut Port,
        address: Address,
        read: bool,
        write: bool,
    ) -> Result<Time, Stall> {
        let (tag, reads) = (address >> self.line_shift, port.issued);
        let found = self.search(tag);
        let (Ok(index) | Err(index)) = found;
        if found.is_err() || (read && !self.lines[index].filled) {
            self.miss(now, port, tag, index, read)?;
        }
        self.hints[hint_of(tag)] = index as u16;
        self.mark_used(index, write);
        Ok(if port.issued > reads { self.fill_time } else { Time::ZERO })
    }

    /// The quick way of [`Cache::access`]. Returns false, having changed nothing, unless it knows of a hit.
    #[inline(always)]
    pub fn hit(&mut self, address: Address, read: bool, write: bool) -> bool {
        let tag = address >> self.line_shift;
        let index = self.hints[hint_of(tag)] as usize;
        let is_hit = self.lines[index].tag == tag && (self.lines[index].filled || !read);
        if is_hit {
            self.mark_used(index, write);
        }
        is_hit
    }

    #[inline(always)]
    fn mark_used(&mut self, index: usize, write: bool) {
        self.accesses += 1;
        let line = &mut self.lines[index];
        line.used = self.accesses;
        line.dirty |= write;
    }

    #[inline(always)]
    fn miss(&mut self, now: Cycle, port: &mut Port, tag: u32, index: usize, read: bool) -> Result<(), Stall> {
        let old = self.lines[index];
        let evicts_dirty = old.tag != tag && old.dirty;
        if evicts_dirty {
            // A line cannot go out before it has come in and been written.
            port.get_past(now, Stall::Read(self.tickets[index]))?;
        }
        let fill_bytes = if read { self.stored_bytes(tag) } else { 0 };
        port.find_room(now, fill_bytes > 0, evicts_dirty)?;
        if evicts_dirty {
            self.write_back(port, index);
        }
        if read {
            self.counters.saved_bytes += u64::from((1 << self.line_shift) - fill_bytes);
        }
        if fill_bytes > 0 {
            port.read(tag << self.line_shift, fill_bytes, self.is_texture);
        }
        self.counters.misses += 1;
        self.lines[index] = Line { tag, filled: read, dirty: old.dirty && !evicts_dirty, ..old };
        self.tickets[index] = if fill_bytes > 0 { port.issued } else { 0 };
        Ok(())
    }

    #[inline(always)]
    fn stored_bytes(&self, tag: u32) -> u32 {
        let index = tag.wrapping_sub(self.sizes.base >> self.line_shift);
        self.sizes.bytes.get(index as usize).map_or(1 << self.line_shift, |&bytes| bytes.into())
    }

    #[inline(always)]
    fn write_back(&mut self, port: &mut Port, index: usize) {
        let (tag, line_bytes) = (self.lines[index].tag, 1 << self.line_shift);
        // Only a whole line can be compressed.
        let bytes =
            Some(self.stored_bytes(tag)).filter(|&bytes| bytes > 0 && self.lines[index].filled).unwrap_or(line_bytes);
        self.counters.saved_bytes += u64::from(line_bytes - bytes);
        self.lines[index].dirty = false;
        port.write(tag << self.line_shift, bytes, self.is_texture);
    }

    /// Forgets a line without writing it.
    pub fn discard(&mut self, address: Address) {
        if let Ok(index) = self.search(address >> self.line_shift) {
            self.lines[index] = EMPTY;
        }
    }

    /// Writes dirty lines back and empties the cache. Fails if the port fills first.
    pub fn flush(&mut self, now: Cycle, port: &mut Port) -> Result<(), Stall> {
        if self.accesses == self.flushed_accesses {
            return Ok(());
        }
        for index in self.flushed..self.lines.len() {
            if self.lines[index].dirty {
                self.flushed = index;
                port.get_past(now, Stall::Read(self.tickets[index]))?;
                port.find_room(now, false, true)?;
                self.write_back(port, index);
            }
        }
        self.lines.fill(EMPTY);
        (self.flushed_accesses, self.flushed) = (self.accesses, 0);
        Ok(())
    }
}

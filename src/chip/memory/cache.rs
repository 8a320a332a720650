//! A set-associative write-back cache: tags only.
//!
//! A miss takes its line at once, so that later requests can run ahead of the data, and the data needs no other buffer.
//! The line then stays until every operation that looked it up has used it. Writes carry byte masks and need no fill,
//! and only the sectors that they touched go back to memory. A sector is a DRAM burst, but a line has at most 64.

use super::access::LineUse;
use super::lease::Leases;
use super::port::{Port, Purpose, Stall, Ticket};
use super::replacement::{Random, Tree};
use super::{ADDRESS_BITS, Address, LineSizes};
use crate::chip::clock::{Cycle, Storage, Time, bits_for, counters};
use crate::chip::config::{CacheShape, Chip, Replacement, ReplacementPolicy};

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

#[derive(Clone, Copy)]
struct Line {
    tag: u32,
    /// Whether it has been read from memory. A line that has only been written has not.
    filled: bool,
    purpose: Purpose,
    /// When it was last used, or for first-in first-out when it came; 0 if it is empty.
    stamp: u64,
    /// The last operation that looked it up, and the read that fills it.
    lease: u64,
    ticket: Ticket,
    /// A bit for each sector.
    dirty: u64,
}

const EMPTY: Line =
    Line { tag: u32::MAX, filled: false, purpose: Purpose::Own, stamp: 0, lease: 0, ticket: 0, dirty: 0 };
/// Enough for the most ways that a set can have.
const WAY_BITS: u32 = 6;
const HINTS: usize = 1024;
/// Of the count of a line's waiting users.
const USER_BITS: u64 = 8;
/// Whether a line is valid, and whether it is filled.
const FLAG_BITS: u64 = 2;

/// Fibonacci hashing: the factor is near 2³² ÷ the golden ratio.
#[inline(always)]
fn hint_of(tag: u32) -> usize {
    (tag.wrapping_mul(0x9e37_79b1) >> (32 - HINTS.ilog2())) as usize
}

pub struct Cache {
    pub shape: CacheShape,
    lines: Box<[Line]>,
    pub line_shift: u32,
    pub sector_shift: u32,
    set_shift: u32,
    ways: usize,
    /// Where a tag was last found, by a hash of it. This only saves the host a search.
    hints: [u16; HINTS],
    /// Whether a hit needs no more than a new stamp.
    is_plain: bool,
    last_used: usize,
    random: Random,
    trees: Box<[Tree]>,
    /// A user's, in place of the key's.
    policy: Option<Box<dyn ReplacementPolicy>>,
    pub leases: Leases,
    /// The first operation of the last span, in lockstep.
    span: u64,
    /// Where a flush that had to wait goes on.
    flushed: usize,
    /// All accesses so far, and those before the last flush.
    accesses: u64,
    flushed_accesses: u64,
    /// What a fill costs the stage: for one of its own lines, and for a depth line in lockstep.
    fill_times: [Time; 2],
    pub sizes: Vec<LineSizes>,
    /// Hits are not counted here: they are the accesses that did not miss.
    counters: CacheCounters,
}

impl Cache {
    pub fn new(chip: &Chip, shape: CacheShape) -> Self {
        let lines = shape.size / shape.line;
        let line_shift = shape.line.ilog2();
        let least_sector_shift = line_shift.saturating_sub(u64::BITS.ilog2());
        let sets = lines / shape.ways;
        let trees = if shape.replacement == Replacement::PseudoLru { sets } else { 0 };
        let policy = chip.policies.replacement(shape.name, sets as usize, shape.ways as usize);
        Self {
            shape,
            lines: vec![EMPTY; lines as usize].into(),
            line_shift,
            sector_shift: chip.burst_bytes().ilog2().clamp(least_sector_shift, line_shift),
            set_shift: sets.ilog2(),
            ways: shape.ways as usize,
            hints: [0; HINTS],
            is_plain: shape.replacement == Replacement::Lru && shape.reuses_lines && policy.is_none(),
            policy,
            last_used: 0,
            random: Random::new(),
            trees: vec![Tree::default(); trees as usize].into(),
            leases: Leases::new(),
            span: 0,
            flushed: 0,
            accesses: 0,
            flushed_accesses: 0,
            fill_times: [shape.fill_cycles, chip.depth_cache.fill_cycles]
                .map(|cycles| Time::of_millionths(cycles.millionths)),
            sizes: Vec::new(),
            counters: CacheCounters::default(),
        }
    }

    pub fn counters(&self) -> CacheCounters {
        CacheCounters { hits: self.accesses - self.counters.misses, ..self.counters }
    }

    pub fn count_storage(&self, storage: &mut Storage) {
        let age = match self.shape.replacement {
            _ if self.policy.is_some() => 0,
            Replacement::Lru => bits_for(self.shape.ways),
            Replacement::Fifo | Replacement::PseudoLru => 1,
            Replacement::Random => 0,
        };
        let tag = ADDRESS_BITS - u64::from(self.line_shift + self.set_shift);
        let byte_mask = if self.shape.is_written { self.shape.line.into() } else { 0 };
        storage.caches += 8 * u64::from(self.shape.size);
        storage.cache_tags += self.lines.len() as u64 * (tag + FLAG_BITS + age + USER_BITS + byte_mask);
        storage.cache_tags += self.policy.as_ref().map_or(0, |policy| policy.bits());
    }

    /// The first line of the tag's set. Folding in higher bits keeps the rows of a power-of-two image apart.
    #[inline(always)]
    fn set_of(&self, tag: u32) -> usize {
        let above = tag >> self.set_shift;
        ((tag ^ above ^ above >> self.set_shift) & ((1 << self.set_shift) - 1)) as usize * self.ways
    }

    /// The line that has the tag, or else the one of its set with the oldest stamp.
    #[inline(always)]
    fn search(&self, tag: u32) -> Result<usize, usize> {
        let set = self.set_of(tag);
        // One pass with no branch, since the host cannot predict the way. The line with the tag ranks first.
        let rank = |(way, line): (u64, &Line)| (u64::from(line.tag != tag) * (line.stamp + 1)) << WAY_BITS | way;
        let best_of = |lines: &[Line]| (0..).zip(lines).map(rank).fold(u64::MAX, u64::min);
        // With a constant count, the usual case needs no loop.
        let best =
            if self.ways == 4 { best_of(&self.lines[set..][..4]) } else { best_of(&self.lines[set..][..self.ways]) };
        let index = set + (best & ((1 << WAY_BITS) - 1)) as usize;
        if best >> WAY_BITS == 0 { Ok(index) } else { Err(index) }
    }

    /// Corrects the result of a search for a cache that is not plain.
    #[cold]
    fn by_policy(&self, found: Result<usize, usize>) -> Result<usize, usize> {
        let first_way = |index: usize| index - index % self.ways;
        match (found, self.shape.replacement) {
            (Ok(index), _) if !self.shape.reuses_lines && index != self.last_used => Err(index),
            (Err(empty), _) if self.lines[empty].stamp == 0 => found,
            (Err(index), _) if let Some(policy) = &self.policy => {
                let way = policy.victim(index / self.ways);
                assert!(way < self.ways, "a replacement policy chose way {way} of {}", self.ways);
                Err(first_way(index) + way)
            }
            (Err(index), Replacement::Random) => Err(first_way(index) + self.random.way(self.ways)),
            (Err(index), Replacement::PseudoLru) => {
                Err(first_way(index) + self.trees[index / self.ways].way(self.ways))
            }
            _ => found,
        }
    }

    pub fn holds(&self, address: Address) -> bool {
        self.search(address >> self.line_shift).is_ok()
    }

    /// The read that brings the line which was used last.
    pub fn last_ticket(&self) -> Ticket {
        self.lines[self.last_used].ticket
    }

    /// Returns what a fill costs the stage. After a stall, it is called again with the same line.
    #[inline(always)]
    pub fn access(&mut self, now: Cycle, port: &mut Port, usage: LineUse) -> Result<Time, Stall> {
        let tag = usage.address >> self.line_shift;
        let reads_before = port.issued;
        let mut found = self.search(tag);
        if !self.is_plain {
            found = self.by_policy(found);
        }
        let (Ok(index) | Err(index)) = found;
        if found.is_err() {
            self.write_back(now, port, index)?;
        }
        if found.is_err() || (usage.read && !self.lines[index].filled) {
            self.fill(now, port, index, usage)?;
        }
        self.hints[hint_of(tag)] = index as u16;
        self.last_used = index;
        if !self.is_plain {
            self.note_use(index, found.is_err());
        }
        self.mark_used(index, usage.written, found.is_err() || self.shape.replacement != Replacement::Fifo);
        let has_read = port.issued > reads_before;
        Ok(if has_read { self.fill_times[usize::from(usage.purpose == Purpose::Depth)] } else { Time::ZERO })
    }

    /// The quick way of [`Cache::access`]. Returns false, having changed nothing, unless it knows of a hit.
    #[inline(always)]
    pub fn hit(&mut self, usage: LineUse) -> bool {
        let tag = usage.address >> self.line_shift;
        let index = self.hints[hint_of(tag)] as usize;
        let is_hit = self.is_plain && self.lines[index].tag == tag && (self.lines[index].filled || !usage.read);
        if is_hit {
            self.mark_used(index, usage.written, true);
        }
        is_hit
    }

    #[inline(always)]
    fn mark_used(&mut self, index: usize, written: u64, renews_stamp: bool) {
        self.accesses += 1;
        let line = &mut self.lines[index];
        line.stamp = if renews_stamp { self.accesses } else { line.stamp };
        line.lease = self.leases.current;
        line.dirty |= written;
    }

    #[cold]
    fn note_use(&mut self, index: usize, is_replaced: bool) {
        if let Some(tree) = self.trees.get_mut(index / self.ways) {
            tree.note_use(index % self.ways, self.ways);
        }
        if let Some(policy) = &mut self.policy {
            policy.used(index / self.ways, index % self.ways, self.lines[index].tag << self.line_shift, is_replaced);
        }
        if is_replaced {
            self.random.advance(self.ways);
        }
    }

    #[inline(always)]
    fn fill(&mut self, now: Cycle, port: &mut Port, index: usize, usage: LineUse) -> Result<(), Stall> {
        let tag = usage.address >> self.line_shift;
        let bytes = if usage.read { self.stored_bytes(tag).unwrap_or(self.shape.line) } else { 0 };
        if bytes > 0 {
            port.read(now, tag << self.line_shift, bytes, usage.purpose)?;
        }
        if usage.read {
            self.counters.saved_bytes += u64::from(self.shape.line - bytes);
        }
        self.counters.misses += 1;
        let ticket = if bytes > 0 { port.issued } else { 0 };
        self.lines[index] = Line { tag, filled: usage.read, purpose: usage.purpose, ticket, ..self.lines[index] };
        Ok(())
    }

    /// Fails until a line has come in, and all who looked it up have used it.
    #[inline(always)]
    fn wait_until_unused(&mut self, now: Cycle, port: &mut Port, index: usize) -> Result<(), Stall> {
        let Line { lease, ticket, .. } = self.lines[index];
        port.await_read(now, ticket)?;
        if lease != self.leases.current {
            return self.leases.get_past(now, lease);
        }
        // The operation in hand needs more lines than the set has. In its turn it spends a cycle on this one.
        self.leases.get_past(now, lease - 1)?;
        self.lines[index].lease = 0;
        Err(Stall::Until(now + 1))
    }

    /// `None` unless the line is of an image with [`LineSizes`].
    #[inline(always)]
    fn stored_bytes(&self, tag: u32) -> Option<u32> {
        let index = |sizes: &LineSizes| tag.wrapping_sub(sizes.base >> self.line_shift) as usize;
        self.sizes.iter().find_map(|sizes| sizes.bytes.get(index(sizes))).map(|&bytes| bytes.into())
    }

    /// Makes a line free for another tag, with a write for each run of dirty sectors.
    #[inline(always)]
    fn write_back(&mut self, now: Cycle, port: &mut Port, index: usize) -> Result<(), Stall> {
        self.wait_until_unused(now, port, index)?;
        while let Line { tag, dirty: dirty @ 1.., purpose, .. } = self.lines[index] {
            let address = tag << self.line_shift;
            if let Some(bytes) = self.stored_bytes(tag) {
                let bytes = if bytes == 0 { self.shape.line } else { bytes };
                port.write(now, address, bytes, purpose)?;
                self.counters.saved_bytes += u64::from(self.shape.line - bytes);
                self.lines[index].dirty = 0;
            } else {
                let first = dirty.trailing_zeros();
                let run = (dirty >> first).trailing_ones();
                port.write(now, address + (first << self.sector_shift), run << self.sector_shift, purpose)?;
                // The carry clears the run.
                self.lines[index].dirty &= dirty.wrapping_add(1 << first);
            }
        }
        Ok(())
    }

    /// Forgets a line without writing it.
    pub fn discard(&mut self, now: Cycle, port: &mut Port, address: Address) -> Result<(), Stall> {
        if let Ok(index) = self.search(address >> self.line_shift) {
            self.wait_until_unused(now, port, index)?;
            self.lines[index] = EMPTY;
        }
        Ok(())
    }

    /// See [`super::Access::NextSpan`]. Colour goes before depth.
    pub fn next_span(&mut self, now: Cycle, port: &mut Port) -> Result<(), Stall> {
        port.await_read(now, port.issued)?;
        for purpose in [Purpose::Own, Purpose::Depth] {
            for index in 0..self.lines.len() {
                let line = &self.lines[index];
                if line.dirty != 0 && line.purpose == purpose && line.lease < self.span {
                    self.write_back(now, port, index)?;
                }
            }
        }
        self.span = self.leases.current;
        Ok(())
    }

    /// Writes dirty lines back and empties the cache. Clean lines keep their place for those who wait for them.
    pub fn flush(&mut self, now: Cycle, port: &mut Port) -> Result<(), Stall> {
        if self.accesses == self.flushed_accesses {
            return Ok(());
        }
        for index in self.flushed..self.lines.len() {
            if self.lines[index].dirty != 0 {
                self.flushed = index;
                self.write_back(now, port, index)?;
            }
        }
        for line in &mut self.lines {
            *line = Line { lease: line.lease, ticket: line.ticket, ..EMPTY };
        }
        self.flushed_accesses = self.accesses;
        self.flushed = 0;
        Ok(())
    }
}

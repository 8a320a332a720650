//! A client's connection to memory: a bounded queue of requests out, and reads back in order.

use std::collections::VecDeque;

use super::Address;
use crate::chip::clock::{Cycle, NEVER, Units, counters};

counters! {
    Traffic {
        /// Bytes that the client read from memory.
        read_bytes,
        /// Bytes that the client wrote to memory.
        written_bytes,
    }
}

/// The number of reads that a port has issued. It is ready when that many have come back.
pub type Ticket = u64;

#[derive(Debug, Clone, Copy, Default)]
pub struct Request {
    pub address: Address,
    pub bytes: u32,
    /// The rest in one word, which the host copies at once: the tag above the port and two flags.
    label: u32,
}

const WRITE: u32 = 1 << 8;
const TEXTURE: u32 = 1 << 9;

impl Request {
    #[inline(always)]
    pub fn new(port: u8, address: Address, bytes: u32, ticket: Option<Ticket>, is_texture: bool) -> Self {
        let kind = ticket.map_or(WRITE, |ticket| (ticket as u32) << 16);
        Self { address, bytes, label: u32::from(port) | kind | (u32::from(is_texture) * TEXTURE) }
    }

    #[inline(always)]
    pub fn port(&self) -> u8 {
        self.label as u8
    }

    /// A write has no ticket.
    #[inline(always)]
    pub fn is_write(&self) -> bool {
        self.label & WRITE != 0
    }

    /// Whether it goes to texture memory, if that is separate.
    #[inline(always)]
    pub fn is_texture(&self) -> bool {
        self.label & TEXTURE != 0
    }

    /// The low bits of a read's ticket, which are enough to tell those under way apart.
    #[inline(always)]
    pub fn tag(&self) -> u16 {
        (self.label >> 16) as u16
    }
}

/// What must happen before an access is worth another try.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stall {
    /// This read comes back.
    Read(Ticket),
    /// At most this many requests are left in the port's queue.
    Queue(usize),
}

pub struct Port {
    index: u8,
    /// Perfect memory needs no requests.
    is_perfect: bool,
    pub requests: VecDeque<Request>,
    depth: usize,
    /// When each read under way comes back, if the DRAM has said, by the low bits of its ticket.
    arrivals: Box<[Cycle]>,
    most_reads: u64,
    /// The ticket of all reads so far, and of those that are back.
    pub issued: Ticket,
    returned: Ticket,
    /// Of the oldest read under way.
    pub next_arrival: Cycle,
    /// The units to wake when a request leaves the queue, and when the oldest read comes back.
    pub awaiting_room: Units,
    pub awaiting_read: Units,
    pub traffic: Traffic,
}

impl Port {
    pub fn new(index: u8, is_perfect: bool, depth: u32, most_reads: u32) -> Self {
        Self {
            index,
            is_perfect,
            requests: VecDeque::new(),
            depth: depth as usize,
            arrivals: vec![NEVER; most_reads.next_power_of_two() as usize].into(),
            most_reads: most_reads.into(),
            issued: 0,
            returned: 0,
            next_arrival: NEVER,
            awaiting_room: 0,
            awaiting_read: 0,
            traffic: Traffic::default(),
        }
    }

    #[inline(always)]
    fn arrival(&mut self, ticket: Ticket) -> &mut Cycle {
        &mut self.arrivals[ticket as usize & (self.arrivals.len() - 1)]
    }

    /// The last ticket that is ready.
    #[inline(always)]
    pub fn ready_through(&mut self, now: Cycle) -> Ticket {
        while self.next_arrival <= now {
            self.returned += 1;
            *self.arrival(self.returned) = NEVER;
            self.next_arrival = *self.arrival(self.returned + 1);
        }
        self.returned
    }

    /// When the oldest read that is not back by `now` arrives, if the DRAM has said.
    #[inline(always)]
    pub fn arrival_after(&mut self, now: Cycle) -> Cycle {
        self.ready_through(now);
        self.next_arrival
    }

    /// Fails with `stall` unless it is over.
    #[inline(always)]
    pub fn get_past(&mut self, now: Cycle, stall: Stall) -> Result<(), Stall> {
        let is_over = match stall {
            Stall::Read(ticket) => ticket <= self.returned || ticket <= self.ready_through(now),
            Stall::Queue(most) => self.requests.len() <= most,
        };
        if is_over { Ok(()) } else { Err(stall) }
    }

    /// Fails unless a read, a write or both can be issued.
    #[inline(always)]
    pub fn find_room(&mut self, now: Cycle, read: bool, write: bool) -> Result<(), Stall> {
        if read {
            self.get_past(now, Stall::Read((self.issued + 1).saturating_sub(self.most_reads)))?;
        }
        if read || write {
            self.get_past(now, Stall::Queue(self.depth - usize::from(read) - usize::from(write)))?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn read(&mut self, address: Address, bytes: u32, is_texture: bool) {
        self.traffic.read_bytes += u64::from(bytes);
        if !self.is_perfect {
            self.issued += 1;
            self.requests.push_back(Request::new(self.index, address, bytes, Some(self.issued), is_texture));
        }
    }

    #[inline(always)]
    pub fn write(&mut self, address: Address, bytes: u32, is_texture: bool) {
        self.traffic.written_bytes += u64::from(bytes);
        if !self.is_perfect {
            self.requests.push_back(Request::new(self.index, address, bytes, None, is_texture));
        }
    }

    #[inline(always)]
    pub fn set_arrival(&mut self, tag: u16, arrival: Cycle) {
        *self.arrival(tag.into()) = arrival;
        self.next_arrival = *self.arrival(self.returned + 1);
    }
}

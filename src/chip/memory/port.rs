//! A client's connection to memory: a bounded queue of requests out, and reads back in order.

use std::collections::VecDeque;

use super::{Address, Client};
use crate::chip::clock::{Cycle, NEVER, Schedule, Units, counters};
use crate::chip::config::Chip;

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

/// What a request is for, where that is not the client's usual business.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Own,
    /// Depth that a port for colour moves.
    Depth,
    /// Texels, which may have a memory to themselves.
    Texture,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Request {
    pub address: Address,
    pub bytes: u32,
    /// The rest in one word, which the host copies at once: the tag above the port and three flags.
    label: u32,
}

const WRITE: u32 = 1 << 8;
const TEXTURE: u32 = 1 << 9;
const DEPTH: u32 = 1 << 10;
const TAG_SHIFT: u32 = 16;

impl Request {
    #[inline(always)]
    pub fn new(port: u8, address: Address, bytes: u32, ticket: Option<Ticket>, purpose: Purpose) -> Self {
        let kind = ticket.map_or(WRITE, |ticket| (ticket as u32) << TAG_SHIFT);
        let purpose = match purpose {
            Purpose::Own => 0,
            Purpose::Texture => TEXTURE,
            Purpose::Depth => DEPTH,
        };
        Self { address, bytes, label: u32::from(port) | kind | purpose }
    }

    /// Its place in [`super::TRAFFIC`].
    pub fn traffic(&self) -> usize {
        Client::of_port(self.port()).0.traffic(self.label & DEPTH != 0)
    }

    pub fn part(self, address: Address, bytes: u32) -> Self {
        Self { address, bytes, ..self }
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
        (self.label >> TAG_SHIFT) as u16
    }
}

/// What must happen before an access is worth another try.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Stall {
    /// This read comes back.
    Read(Ticket),
    /// The port's queue has room.
    #[default]
    Full,
    /// The port's queue is empty.
    Drain,
    /// This operation has used its lines.
    Lease(u64),
    Until(Cycle),
}

/// A read under way, which channels may serve in parts.
#[derive(Clone, Copy)]
struct Read {
    bytes_left: u32,
    /// When the latest part so far comes back, and when all do; `NEVER` until that is known.
    latest: Cycle,
    arrival: Cycle,
}

pub struct Port {
    index: u8,
    /// Perfect memory needs no requests.
    is_perfect: bool,
    is_texture: bool,
    pub requests: VecDeque<Request>,
    pub depth: usize,
    /// The channels that have had their part of the first request.
    pub parts_sent: u32,
    /// By the low bits of their tickets.
    reads: Box<[Read]>,
    pub most_reads: u64,
    /// The ticket of all reads so far, and of those that are back.
    pub issued: Ticket,
    returned: Ticket,
    /// Of the oldest read under way.
    pub next_arrival: Cycle,
    request_cycles: Cycle,
    /// The first cycle for the next read, and for the next write.
    next_request: [Cycle; 2],
    /// Bytes asked for that the arbiter has not been told of.
    pub new_bytes: u64,
    /// The units to wake when a request leaves the queue, and when the oldest read comes back.
    pub awaiting_room: Units,
    pub awaiting_read: Units,
    /// Its own, and that of [`Purpose::Depth`].
    pub traffic: [Traffic; 2],
    /// When set, it gets each request with its cycle.
    pub log: Option<Vec<(Cycle, Request)>>,
}

impl Port {
    pub fn new(chip: &Chip, index: usize, most_reads: u32, is_texture: bool) -> Self {
        let unused = Read { bytes_left: 0, latest: 0, arrival: NEVER };
        Self {
            index: index as u8,
            is_perfect: chip.memory.perfect,
            is_texture,
            requests: VecDeque::new(),
            depth: chip.memory.client_queue as usize,
            parts_sent: 0,
            reads: vec![unused; most_reads.next_power_of_two() as usize].into(),
            most_reads: most_reads.into(),
            issued: 0,
            returned: 0,
            next_arrival: NEVER,
            request_cycles: chip.memory.request_cycles.into(),
            next_request: [0; 2],
            new_bytes: 0,
            awaiting_room: 0,
            awaiting_read: 0,
            traffic: Default::default(),
            log: None,
        }
    }

    #[inline(always)]
    fn under_way(&mut self, ticket: Ticket) -> &mut Read {
        &mut self.reads[ticket as usize & (self.reads.len() - 1)]
    }

    /// The last ticket that is ready.
    #[inline(always)]
    pub fn ready_through(&mut self, now: Cycle) -> Ticket {
        while self.next_arrival <= now {
            self.returned += 1;
            self.under_way(self.returned).arrival = NEVER;
            self.next_arrival = self.under_way(self.returned + 1).arrival;
        }
        self.returned
    }

    /// When the oldest read that is not back by `now` arrives, if the DRAM has said.
    #[inline(always)]
    pub fn arrival_after(&mut self, now: Cycle) -> Cycle {
        self.ready_through(now);
        self.next_arrival
    }

    #[inline(always)]
    pub fn await_read(&mut self, now: Cycle, ticket: Ticket) -> Result<(), Stall> {
        if ticket <= self.returned || ticket <= self.ready_through(now) { Ok(()) } else { Err(Stall::Read(ticket)) }
    }

    #[inline(always)]
    fn send(
        &mut self,
        now: Cycle,
        address: Address,
        bytes: u32,
        ticket: Option<Ticket>,
        purpose: Purpose,
    ) -> Result<(), Stall> {
        let next = &mut self.next_request[usize::from(ticket.is_none())];
        if *next > now {
            return Err(Stall::Until(*next));
        }
        if self.requests.len() >= self.depth {
            return Err(Stall::Full);
        }
        *next = now + self.request_cycles;
        self.new_bytes += u64::from(bytes);
        let purpose = if self.is_texture { Purpose::Texture } else { purpose };
        self.requests.push_back(Request::new(self.index, address, bytes, ticket, purpose));
        Ok(())
    }

    /// Fails, having changed nothing, if there is no room.
    #[inline(always)]
    pub fn read(&mut self, now: Cycle, address: Address, bytes: u32, purpose: Purpose) -> Result<(), Stall> {
        if !self.is_perfect {
            self.await_read(now, (self.issued + 1).saturating_sub(self.most_reads))?;
            self.send(now, address, bytes, Some(self.issued + 1), purpose)?;
            self.issued += 1;
            *self.under_way(self.issued) = Read { bytes_left: bytes, latest: 0, arrival: NEVER };
        }
        self.traffic[usize::from(purpose == Purpose::Depth)].read_bytes += u64::from(bytes);
        self.add_to_log(now, Request::new(self.index, address, bytes, Some(0), purpose));
        Ok(())
    }

    /// The same.
    #[inline(always)]
    pub fn write(&mut self, now: Cycle, address: Address, bytes: u32, purpose: Purpose) -> Result<(), Stall> {
        if !self.is_perfect {
            self.send(now, address, bytes, None, purpose)?;
        }
        self.traffic[usize::from(purpose == Purpose::Depth)].written_bytes += u64::from(bytes);
        self.add_to_log(now, Request::new(self.index, address, bytes, None, purpose));
        Ok(())
    }

    #[inline(always)]
    fn add_to_log(&mut self, now: Cycle, request: Request) {
        if let Some(log) = &mut self.log {
            std::hint::cold_path();
            log.push((now, request));
        }
    }

    /// Says when a read, or a part of one, comes back. Those who await the oldest read wake when it does.
    #[inline(always)]
    pub fn answer(&mut self, now: Cycle, part: &Request, arrival: Cycle, schedule: &mut Schedule) {
        let read = self.under_way(part.tag().into());
        read.bytes_left -= part.bytes;
        read.latest = read.latest.max(arrival);
        if read.bytes_left == 0 {
            read.arrival = read.latest;
        }
        self.next_arrival = self.under_way(self.returned + 1).arrival;
        if self.next_arrival != NEVER && self.awaiting_read != 0 {
            schedule.wake_at(now, self.next_arrival.max(now + 1), std::mem::take(&mut self.awaiting_read));
        }
    }
}

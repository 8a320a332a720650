//! A client's connection to memory: a bounded queue of requests out, and reads back in order.

use std::collections::VecDeque;

use super::Address;
use crate::clock::{Cycle, NEVER, counters};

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

#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub address: Address,
    pub bytes: u32,
    /// 0 for a write.
    pub ticket: Ticket,
    pub port: u8,
    /// Whether it goes to texture memory, if that is separate.
    pub is_texture: bool,
}

pub struct Port {
    index: u8,
    /// Perfect memory needs no requests.
    is_perfect: bool,
    pub requests: VecDeque<Request>,
    depth: usize,
    /// When each read under way comes back, if the DRAM has said.
    arrivals: VecDeque<Cycle>,
    most_reads: usize,
    /// The ticket of all reads so far, and of those that are back.
    pub issued: Ticket,
    returned: Ticket,
    /// Of the oldest read under way.
    next_arrival: Cycle,
    pub traffic: Traffic,
}

impl Port {
    pub fn new(index: u8, is_perfect: bool, depth: u32, most_reads: u32) -> Self {
        let (depth, most_reads) = (depth as usize, most_reads as usize);
        let (requests, arrivals, traffic) = Default::default();
        Self {
            index,
            is_perfect,
            requests,
            depth,
            arrivals,
            most_reads,
            issued: 0,
            returned: 0,
            next_arrival: NEVER,
            traffic,
        }
    }

    #[inline(always)]
    fn collect(&mut self, now: Cycle) {
        while self.next_arrival <= now {
            self.arrivals.pop_front();
            self.returned += 1;
            self.next_arrival = self.arrivals.front().copied().unwrap_or(NEVER);
        }
    }

    #[inline(always)]
    pub fn is_ready(&mut self, now: Cycle, ticket: Ticket) -> bool {
        if ticket > self.returned {
            self.collect(now);
        }
        ticket <= self.returned
    }

    /// When the oldest read that is not back by `now` arrives, if the DRAM has said.
    #[inline(always)]
    pub fn arrival_after(&mut self, now: Cycle) -> Cycle {
        self.collect(now);
        self.next_arrival
    }

    /// Whether a read, a write or both can be issued.
    #[inline]
    pub fn has_room(&mut self, now: Cycle, read: bool, write: bool) -> bool {
        self.collect(now);
        let requests = usize::from(read) + usize::from(write);
        (requests == 0 || self.requests.len() + requests <= self.depth)
            && !(read && self.arrivals.len() == self.most_reads)
    }

    pub fn read(&mut self, address: Address, bytes: u32, is_texture: bool) {
        self.traffic.read_bytes += u64::from(bytes);
        if !self.is_perfect {
            self.arrivals.push_back(NEVER);
            self.issued += 1;
            self.requests.push_back(Request { address, bytes, ticket: self.issued, port: self.index, is_texture });
        }
    }

    pub fn write(&mut self, address: Address, bytes: u32, is_texture: bool) {
        self.traffic.written_bytes += u64::from(bytes);
        if !self.is_perfect {
            self.requests.push_back(Request { address, bytes, ticket: 0, port: self.index, is_texture });
        }
    }

    pub fn set_arrival(&mut self, ticket: Ticket, arrival: Cycle) {
        self.arrivals[(ticket - self.returned - 1) as usize] = arrival;
        self.next_arrival = self.arrivals[0];
    }
}

//! The registers inside a pipelined stage.

use std::collections::VecDeque;

use super::{Cycle, NEVER};

/// Holds each packet for a fixed latency, and at most as many as its registers can.
pub struct Pipe<T> {
    packets: VecDeque<(Cycle, T)>,
    next_exit: Cycle,
    latency: Cycle,
    capacity: usize,
}

impl<T> Pipe<T> {
    /// `width` is the most packets that enter in a cycle.
    pub fn new(latency: u32, width: u32) -> Self {
        Self {
            packets: VecDeque::new(),
            next_exit: NEVER,
            latency: latency.into(),
            capacity: ((latency + 1) * width) as usize,
        }
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.packets.len() < self.capacity
    }

    #[inline(always)]
    pub fn push(&mut self, enters: Cycle, packet: T) {
        self.next_exit = self.next_exit.min(enters + self.latency);
        self.packets.push_back((enters + self.latency, packet));
    }

    /// When the oldest packet reaches the end.
    #[inline(always)]
    pub fn next_exit(&self) -> Cycle {
        self.next_exit
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.next_exit = self.packets.get(1).map_or(NEVER, |&(exit, _)| exit);
        self.packets.pop_front().map(|(_, packet)| packet)
    }
}

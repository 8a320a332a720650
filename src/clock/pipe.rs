//! The registers inside a pipelined stage.

use super::{Cycle, NEVER, Ring};

/// Holds each packet for a fixed latency, and at most as many as its registers can.
pub struct Pipe<T> {
    packets: Ring<(Cycle, T)>,
    /// When the oldest packet reaches the end.
    pub next_exit: Cycle,
    latency: Cycle,
}

impl<T> Pipe<T> {
    /// `width` is the most packets that enter in a cycle.
    pub fn new(latency: u32, width: u32) -> Self {
        // One more for the operation that ends in the cycle in which the next begins.
        Self { packets: Ring::new(((latency + 1) * width + 1) as usize), next_exit: NEVER, latency: latency.into() }
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.packets.has_room()
    }

    #[inline(always)]
    pub fn push(&mut self, enters: Cycle, packet: T) {
        self.next_exit = self.next_exit.min(enters + self.latency);
        self.packets.push((enters + self.latency, packet));
    }

    /// Only once `next_exit` has come.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let (_, packet) = self.packets.pop();
        self.next_exit = self.packets.front().map_or(NEVER, |&(exit, _)| exit);
        packet
    }
}

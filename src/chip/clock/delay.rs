//! The registers inside a pipelined stage.

use super::{Cycle, Ring};

/// Holds each packet for a fixed latency, and at most as many as its registers can.
pub struct Delay<T> {
    packets: Ring<Option<T>>,
    latency: Cycle,
}

impl<T> Delay<T> {
    /// `width` is the most packets that enter in a cycle.
    pub fn new(latency: u32, width: u32) -> Self {
        // One more for the operation that ends in the cycle in which the next begins.
        Self { packets: Ring::new(((latency + 1) * width + 1) as usize), latency: latency.into() }
    }

    pub fn capacity(&self) -> usize {
        self.packets.capacity()
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.packets.has_room()
    }

    #[inline(always)]
    pub fn push(&mut self, enters: Cycle, packet: T) {
        self.packets.push(enters + self.latency, Some(packet));
    }

    /// When the oldest packet reaches the end; `NEVER` if there is none.
    #[inline(always)]
    pub fn next_exit(&self) -> Cycle {
        self.packets.awaited
    }

    /// Only once `next_exit` has come.
    #[inline(always)]
    pub fn oldest(&self) -> &T {
        self.packets.oldest().as_ref().expect("a packet has reached the end")
    }

    /// The same.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        self.packets.pop().expect("a packet has reached the end")
    }
}

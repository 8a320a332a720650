//! The bounded FIFO between two stages.

use crossbeam_channel::{Receiver, Sender, bounded};

use super::Cycle;

/// Where a stage takes packets from.
pub trait Inlet<T> {
    fn pop(&mut self) -> Option<T>;
    /// Whether `pop` would give a packet.
    fn has_more(&self) -> bool;
}

/// Where a stage puts packets.
pub trait Outlet<T> {
    fn has_room(&self) -> bool;
    /// Only after `has_room`.
    fn push(&mut self, packet: T);
}

impl<T> Inlet<T> for Option<T> {
    fn pop(&mut self) -> Option<T> {
        self.take()
    }

    fn has_more(&self) -> bool {
        self.is_some()
    }
}

/// A FIFO's occupancy. It is kept beside the channel, because even a failed poll of the channel takes time.
#[derive(Debug, Clone, Default)]
pub struct Gauge {
    pub depth: u32,
    /// As of the last clock edge.
    pub level: u32,
    pub max: u32,
    pub total_pushed: u64,
    pub total_popped: u64,
    pushed: u32,
    popped: u32,
    /// The last cycle that was latched, and its pushes and pops.
    last: (Cycle, u32, u32),
    level_sum: u64,
}

impl Gauge {
    /// The clock's edge at the end of cycle `now`. Returns whether there were pushes, and whether a full FIFO got room.
    #[inline(always)]
    pub fn latch(&mut self, now: Cycle) -> (bool, bool) {
        let (pushed, popped) = (self.pushed, self.popped);
        let was_full = self.level + pushed == self.depth;
        self.level_sum = self.level_sum(now);
        self.level = self.level + pushed - popped;
        self.max = self.max.max(self.level);
        self.total_pushed += u64::from(pushed);
        self.total_popped += u64::from(popped);
        (self.pushed, self.popped, self.last) = (0, 0, (now, pushed, popped));
        (pushed > 0, (popped > 0) & was_full)
    }

    /// Whether anything has been pushed or popped since the last edge. If not, the edge may be left out.
    #[inline(always)]
    pub fn has_traffic(&self) -> bool {
        self.pushed | self.popped != 0
    }

    /// The sum of the levels at the ends of the first `cycles` cycles.
    pub fn level_sum(&self, cycles: Cycle) -> u64 {
        self.level_sum + u64::from(self.level) * (cycles - self.last.0)
    }

    /// The pushes and pops of `cycle`, which is the latest.
    pub fn traffic(&self, cycle: Cycle) -> (u32, u32) {
        if self.last.0 == cycle { (self.last.1, self.last.2) } else { (0, 0) }
    }
}

/// A register file: a packet pushed in one cycle can be popped from the next, and so with a freed slot.
pub struct Fifo<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
    pub gauge: Gauge,
    /// When set, it gets a copy of each packet that is pushed.
    pub tap: Option<Vec<T>>,
}

impl<T> Fifo<T> {
    pub fn new(depth: u32) -> Self {
        let (sender, receiver) = bounded(depth as usize);
        Self { sender, receiver, gauge: Gauge { depth, ..Gauge::default() }, tap: None }
    }
}

impl<T> Inlet<T> for Fifo<T> {
    #[inline(always)]
    fn pop(&mut self) -> Option<T> {
        if !self.has_more() {
            return None;
        }
        self.gauge.popped += 1;
        self.receiver.try_recv().ok()
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        self.gauge.popped < self.gauge.level
    }
}

impl<T: Clone> Outlet<T> for Fifo<T> {
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.gauge.level + self.gauge.pushed < self.gauge.depth
    }

    #[inline(always)]
    fn push(&mut self, packet: T) {
        self.gauge.pushed += 1;
        if let Some(tap) = &mut self.tap {
            tap.push(packet.clone());
        }
        assert!(self.sender.try_send(packet).is_ok(), "a stage pushed into a full FIFO");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The packets that get through in 1,000 cycles with an eager producer and consumer.
    fn throughput(depth: u32, consumer_first: bool) -> u64 {
        let mut fifo = Fifo::new(depth);
        for now in 0..1000 {
            for is_consumer in [consumer_first, !consumer_first] {
                if is_consumer {
                    fifo.pop();
                } else if fifo.has_room() {
                    fifo.push(now);
                }
            }
            fifo.gauge.latch(now);
        }
        fifo.gauge.total_popped
    }

    #[test]
    fn depth_one_passes_a_packet_every_second_cycle_in_either_order() {
        assert_eq!([throughput(1, true), throughput(1, false)], [500, 500]);
        assert_eq!([throughput(2, true), throughput(2, false)], [999, 999]);
    }

    #[test]
    fn the_mean_level_counts_cycles_with_no_traffic() {
        let mut fifo = Fifo::new(4);
        fifo.push(());
        fifo.push(());
        fifo.gauge.latch(10);
        fifo.pop();
        fifo.gauge.latch(15);
        assert_eq!((fifo.gauge.level_sum(20), fifo.gauge.max), (2 * 5 + 5, 2));
    }
}

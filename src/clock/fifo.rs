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

/// The packets that have passed one end of a FIFO.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub total: u64,
    /// The last cycle in which any did, and the total before it.
    cycle: Cycle,
    before: u64,
}

impl Tally {
    /// The total at the start of `now`: all that the other end can see during that cycle.
    #[inline(always)]
    pub fn before(&self, now: Cycle) -> u64 {
        if self.cycle == now { self.before } else { self.total }
    }

    #[inline(always)]
    pub fn during(&self, now: Cycle) -> u32 {
        (self.total - self.before(now)) as u32
    }

    #[inline(always)]
    fn count(&mut self, now: Cycle) {
        *self = Tally { total: self.total + 1, cycle: now, before: self.before(now) };
    }
}

/// A FIFO's occupancy. It is kept beside the channel, because even a failed poll of the channel takes time.
#[derive(Debug, Clone, Default)]
pub struct Gauge {
    pub depth: u32,
    pub pushed: Tally,
    pub popped: Tally,
    /// The highest level at the end of a cycle, and the sum of those levels. Both are complete when the FIFO is empty.
    pub max: u64,
    pub level_sum: u64,
}

impl Gauge {
    pub fn level(&self) -> u32 {
        (self.pushed.total - self.popped.total) as u32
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

/// A FIFO as its two stages see it during one cycle.
pub struct Port<'a, T> {
    fifo: &'a mut Fifo<T>,
    now: Cycle,
    /// Whether anything went through this port.
    pub was_used: bool,
}

impl<T> Fifo<T> {
    pub fn new(depth: u32) -> Self {
        let (sender, receiver) = bounded(depth as usize);
        Self { sender, receiver, gauge: Gauge { depth, ..Gauge::default() }, tap: None }
    }

    #[inline(always)]
    pub fn at(&mut self, now: Cycle) -> Port<'_, T> {
        Port { fifo: self, now, was_used: false }
    }
}

impl<T> Inlet<T> for Port<'_, T> {
    #[inline(always)]
    fn pop(&mut self) -> Option<T> {
        let gauge = &mut self.fifo.gauge;
        let visible = gauge.pushed.before(self.now) - gauge.popped.total;
        if visible == 0 {
            return None;
        }
        // Every peak is followed by a pop, and a packet adds to the sum from its push until its pop.
        (gauge.max, gauge.level_sum) = (gauge.max.max(visible), gauge.level_sum.wrapping_add(self.now));
        gauge.popped.count(self.now);
        self.was_used = true;
        self.fifo.receiver.try_recv().ok()
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        self.fifo.gauge.pushed.before(self.now) > self.fifo.gauge.popped.total
    }
}

impl<T: Clone> Outlet<T> for Port<'_, T> {
    #[inline(always)]
    fn has_room(&self) -> bool {
        let gauge = &self.fifo.gauge;
        gauge.pushed.total - gauge.popped.before(self.now) < u64::from(gauge.depth)
    }

    #[inline(always)]
    fn push(&mut self, packet: T) {
        #[cold]
        fn copy<T: Clone>(tap: &mut Vec<T>, packet: T) -> T {
            tap.push(packet.clone());
            packet
        }
        let Fifo { sender, gauge, tap, .. } = self.fifo;
        gauge.pushed.count(self.now);
        gauge.level_sum = gauge.level_sum.wrapping_sub(self.now);
        self.was_used = true;
        let packet = if let Some(tap) = tap { copy(tap, packet) } else { packet };
        if let Err(_refused) = sender.try_send(packet) {
            panic!("a stage pushed into a full FIFO");
        }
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
                let mut port = fifo.at(now);
                if is_consumer {
                    port.pop();
                } else if port.has_room() {
                    port.push(now);
                }
            }
        }
        fifo.gauge.popped.total
    }

    #[test]
    fn depth_one_passes_a_packet_every_second_cycle_in_either_order() {
        assert_eq!([throughput(1, true), throughput(1, false)], [500, 500]);
        assert_eq!([throughput(2, true), throughput(2, false)], [999, 999]);
    }

    #[test]
    fn the_mean_level_counts_cycles_with_no_traffic() {
        let mut fifo = Fifo::new(4);
        fifo.at(10).push(());
        fifo.at(10).push(());
        fifo.at(15).pop();
        fifo.at(20).pop();
        assert_eq!((fifo.gauge.level_sum, fifo.gauge.max), (2 * 5 + 5, 2));
    }
}

//! The bounded FIFO between two stages.

use std::hint::cold_path;

use crossbeam_channel::{Receiver, Sender, bounded};

use super::{Bell, Cycle};

/// Where a stage takes packets from.
pub trait Inlet<T> {
    fn pop(&mut self) -> Option<T>;
    /// Whether `pop` would give a packet in the next cycle.
    fn has_more(&self) -> bool;
}

/// Where a stage puts packets.
pub trait Outlet<T> {
    fn has_room(&self, packet: &T) -> bool;
    /// Only after `has_room`.
    fn push(&mut self, packet: T);
}

impl<T, O: Outlet<T>> Outlet<T> for &mut O {
    #[inline(always)]
    fn has_room(&self, packet: &T) -> bool {
        (**self).has_room(packet)
    }

    #[inline(always)]
    fn push(&mut self, packet: T) {
        (**self).push(packet);
    }
}

/// The packets that have passed one end of a FIFO.
#[derive(Debug, Clone, Copy, Default)]
pub struct End {
    pub total: u64,
    /// The last cycle in which that end was open, and the total before it.
    cycle: Cycle,
    before: u64,
}

impl End {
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
    fn open(&mut self, now: Cycle) {
        self.cycle = now;
        self.before = self.total;
    }
}

/// A FIFO's occupancy. It is kept beside the channel, because even a failed poll of the channel takes time.
#[derive(Debug, Clone, Default)]
pub struct Gauge {
    pub depth: u32,
    pub pushed: End,
    pub popped: End,
    /// The highest level at the end of a cycle, and the sum of those levels. Both are complete when the FIFO is empty.
    pub max: u64,
    pub level_sum: u64,
}

impl Gauge {
    #[inline(always)]
    pub fn level(&self) -> u32 {
        (self.pushed.total - self.popped.total) as u32
    }

    /// The sum of the levels at the ends of the cycles before `now`.
    pub fn level_sum_before(&self, now: Cycle) -> u64 {
        self.level_sum.wrapping_add(u64::from(self.level()) * now)
    }
}

/// A register file: a packet pushed in one cycle can be popped from the next, and so with a freed slot.
pub struct Fifo<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
    /// The output register. A packet that finds the FIFO empty waits here, and those behind it in the channel.
    front: Option<T>,
    /// Rung when the FIFO ceases to be full, and to be empty.
    producer: Bell,
    consumer: Bell,
    pub gauge: Gauge,
    /// When set, it gets a copy of each packet that is pushed, with its cycle.
    pub tap: Option<Vec<(Cycle, T)>>,
}

impl<T> Fifo<T> {
    pub fn new(depth: u32, producer: Bell, consumer: Bell) -> Self {
        let (sender, receiver) = bounded(depth as usize);
        let gauge = Gauge { depth, ..Gauge::default() };
        Self { sender, receiver, front: None, producer, consumer, gauge, tap: None }
    }

    /// The FIFO as its consumer sees it during a cycle. Call once a cycle at most.
    #[inline(always)]
    pub fn inlet(&mut self, now: Cycle) -> &mut Self {
        self.gauge.popped.open(now);
        self
    }

    /// The same for its producer.
    #[inline(always)]
    pub fn outlet(&mut self, now: Cycle) -> &mut Self {
        self.gauge.pushed.open(now);
        self
    }
}

impl<T> Inlet<T> for Fifo<T> {
    #[inline(always)]
    fn pop(&mut self) -> Option<T> {
        let gauge = &mut self.gauge;
        let now = gauge.popped.cycle;
        let visible = gauge.pushed.before(now) - gauge.popped.total;
        if visible == 0 {
            return None;
        }
        // Every peak is followed by a pop, and a packet adds to the sum from its push until its pop.
        if visible > gauge.max {
            cold_path();
            gauge.max = visible;
        }
        gauge.level_sum = gauge.level_sum.wrapping_add(now);
        if gauge.level() == gauge.depth {
            self.producer.ring();
        }
        gauge.popped.total += 1;
        if self.front.is_some() { self.front.take() } else { self.receiver.try_recv().ok() }
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        self.gauge.pushed.total > self.gauge.popped.total
    }
}

impl<T: Clone> Outlet<T> for Fifo<T> {
    #[inline(always)]
    fn has_room(&self, _: &T) -> bool {
        let gauge = &self.gauge;
        ((gauge.pushed.total - gauge.popped.before(gauge.pushed.cycle)) as u32) < gauge.depth
    }

    #[inline(always)]
    fn push(&mut self, packet: T) {
        #[cold]
        fn copy<T: Clone>(tap: &mut Vec<(Cycle, T)>, now: Cycle, packet: T) -> T {
            tap.push((now, packet.clone()));
            packet
        }
        let Fifo { sender, gauge, tap, .. } = self;
        let was_empty = gauge.pushed.total == gauge.popped.total;
        gauge.pushed.total += 1;
        gauge.level_sum = gauge.level_sum.wrapping_sub(gauge.pushed.cycle);
        let packet = if let Some(tap) = tap { copy(tap, gauge.pushed.cycle, packet) } else { packet };
        if was_empty {
            self.consumer.ring();
            // The register is empty; forgetting that spares the check for something to drop.
            std::mem::forget(self.front.replace(packet));
        } else if let Err(_refused) = sender.try_send(packet) {
            panic!("a stage pushed into a full FIFO");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chip::clock::Wakeups;

    /// The packets that get through in 1,000 cycles with an eager producer and consumer.
    fn throughput(depth: u32, consumer_first: bool) -> u64 {
        let mut fifo = Fifo::new(depth, Bell::default(), Bell::default());
        for now in 0..1000 {
            for is_consumer in [consumer_first, !consumer_first] {
                if is_consumer {
                    fifo.inlet(now).pop();
                } else if let outlet = fifo.outlet(now)
                    && outlet.has_room(&now)
                {
                    outlet.push(now);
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
    fn packets_keep_their_order_through_the_output_register_and_the_channel() {
        let mut fifo = Fifo::new(3, Bell::default(), Bell::default());
        let mut next = 0;
        let mut popped = Vec::new();
        for now in 0..200 {
            popped.extend(if now % 11 < 6 { fifo.inlet(now).pop() } else { None });
            if let outlet = fifo.outlet(now)
                && outlet.has_room(&next)
                && now % 7 < 4
            {
                outlet.push(next);
                next += 1;
            }
        }
        assert_eq!(fifo.gauge.max, 3);
        assert_eq!(popped, Vec::from_iter(0..next - fifo.gauge.level()));
    }

    #[test]
    fn it_wakes_its_consumer_when_no_longer_empty_and_its_producer_when_no_longer_full() {
        let wakeups = Wakeups::default();
        let mut fifo = Fifo::new(2, wakeups.bell(1), wakeups.bell(2));
        let woken = [true, true, false, false].into_iter().zip(0..).map(|(pushes, now)| {
            if pushes {
                fifo.outlet(now).push(())
            } else {
                fifo.inlet(now).pop().unwrap()
            }
            wakeups.take()
        });
        assert_eq!(woken.collect::<Vec<_>>(), [2, 0, 1, 0]);
    }

    #[test]
    fn the_mean_level_counts_cycles_with_no_traffic() {
        let mut fifo = Fifo::new(4, Bell::default(), Bell::default());
        let outlet = fifo.outlet(10);
        outlet.push(());
        outlet.push(());
        fifo.inlet(15).pop();
        fifo.inlet(20).pop();
        assert_eq!((fifo.gauge.level_sum, fifo.gauge.max), (2 * 5 + 5, 2));
    }
}

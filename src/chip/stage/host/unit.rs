//! What a packet on the bus costs.

use super::Counters;
use crate::chip::clock::{Counter, Cycle, Inlet, Time};
use crate::chip::command::Command;
use crate::chip::config::Chip;
use crate::chip::memory::Requests;
use crate::chip::packet::BusPacket;
use crate::chip::unit::{Spec, Step, Unit, period};

pub struct Ports<'a> {
    /// What the host offers next.
    pub offered: &'a mut Option<BusPacket>,
}

pub struct HostUnit {
    byte_time: Time,
    burst: u32,
    /// The data of the last write that has yet to cross.
    unsent: usize,
    counters: Counters,
}

impl Unit for HostUnit {
    type In = BusPacket;
    type Out = BusPacket;
    type Ports<'a> = Ports<'a>;

    fn new(chip: &Chip) -> (Self, Spec) {
        let unit = Self {
            byte_time: period(chip.host.rate),
            burst: chip.host.burst.0,
            unsent: 0,
            counters: Counters::default(),
        };
        (unit, Spec { fifo: 0, entry_bits: 0, period: Time::CYCLE, shortest: Time::CYCLE, latency: 0, memory: None })
    }

    fn step(&mut self, _: Cycle, _: &mut impl Inlet<Self::In>, ports: &mut Ports, _: &mut Requests) -> Step<Self::Out> {
        let packet = if self.unsent > 0 {
            let bytes = self.unsent.min(self.burst as usize);
            self.unsent -= bytes;
            BusPacket::Burst(bytes as u32)
        } else {
            let Some(packet) = ports.offered.take() else { return Step::Starved };
            packet
        };
        if let BusPacket::Command(numbered) = &packet
            && let Command::WriteBuffer { data, .. } | Command::WriteImage { data, .. } = &numbered.command
        {
            self.unsent = data.len();
        }
        self.counters.bytes += u64::from(packet.bytes());
        Step::Done((self.byte_time * packet.bytes()).max(Time::CYCLE), Some(packet))
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        true
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("host", into);
    }
}

//! What a packet on the bus costs.

use super::Counters;
use crate::chip::clock::{Counter, Cycle, Inlet, Time};
use crate::chip::command::Command;
use crate::chip::config::Chip;
use crate::chip::memory::Requests;
use crate::chip::packet::{BusPacket, Widths};
use crate::chip::unit::{Bits, Spec, Step, Unit, period};

pub struct Ports<'a> {
    /// What the host offers next.
    pub offered: &'a mut Option<BusPacket>,
}

pub struct HostUnit {
    byte_time: Time,
    burst: u32,
    /// If the host does the geometry, commands and vertices stay there, and only images cross here.
    has_host_geometry: bool,
    /// The data of the last write that has yet to cross.
    unsent: usize,
    counters: Counters,
}

impl HostUnit {
    fn next_packet(&mut self, offered: &mut Option<BusPacket>) -> Option<BusPacket> {
        if self.unsent > 0 {
            let bytes = self.unsent.min(self.burst as usize);
            self.unsent -= bytes;
            return Some(BusPacket::Burst(bytes as u32));
        }
        if let Some(BusPacket::Command(numbered, bytes)) = offered {
            if self.has_host_geometry {
                *bytes = 0;
            } else if *bytes > self.burst {
                *bytes -= self.burst;
                return Some(BusPacket::Part(self.burst));
            }
            self.unsent = match &numbered.command {
                Command::WriteImage { data, .. } => data.len(),
                Command::WriteBuffer { data, .. } if !self.has_host_geometry => data.len(),
                _ => 0,
            };
        }
        offered.take()
    }
}

impl Unit for HostUnit {
    type In = BusPacket;
    type Out = BusPacket;
    type Ports<'a> = Ports<'a>;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let unit = Self {
            byte_time: period(chip.host.rate),
            burst: chip.host.burst.0,
            has_host_geometry: chip.has_host_geometry(),
            unsent: 0,
            counters: Counters::default(),
        };
        (unit, Spec::new(0, Time::CYCLE, 0))
    }

    fn bits(&self, _: &Widths) -> Bits {
        Bits::default()
    }

    fn step(&mut self, _: Cycle, _: &mut impl Inlet<Self::In>, ports: &mut Ports, _: &mut Requests) -> Step<Self::Out> {
        let Some(packet) = self.next_packet(ports.offered) else { return Step::Starved };
        self.counters.bytes += u64::from(packet.bytes());
        Step::Done((self.byte_time * packet.bytes()).max(Time::CYCLE), Some(packet))
    }

    fn has_more(&self) -> bool {
        true
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("host", into);
    }
}

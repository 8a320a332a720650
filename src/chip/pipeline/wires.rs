//! All that the list of stages can connect a unit to, and the two ends of the pixel pipes.

use std::rc::Rc;
use std::sync::Arc;

use super::socket::Receiver;
use super::{Front, Pipe};
use crate::chip::clock::{Bell, Cycle, Outlet, Schedule, Signal, Units};
use crate::chip::command::RegisterFile;
use crate::chip::config::Chip;
use crate::chip::memory::Store;
use crate::chip::microcode::Firmware;
use crate::chip::number::lanes::Level;
use crate::chip::packet::{BusPacket, Packet, Primitive, Retired};
use crate::chip::signal::{Display, Finished, HierarchicalZ, Queries};
use crate::chip::stage::command::Processor;

/// What outlasts a frame.
pub struct Machine {
    pub processor: Processor,
    pub store: Store,
    pub queries: Queries,
    /// The host's vector instructions. They change no result.
    pub vectors: Level,
}

impl Machine {
    pub fn new(chip: &Chip, firmware: Arc<Firmware>, registers: RegisterFile, store: Store) -> Self {
        let processor = Processor::new(chip, firmware, registers);
        Self { processor, store, queries: Queries::default(), vectors: Level::detect() }
    }
}

/// Wakes the stages that name a port. `ports` are those of a chain whose first stage has `first_bit`.
fn bell(schedule: &Schedule, ports: &[&[&str]], first_bit: Units, port: &str) -> Bell {
    let users = (0..).zip(ports).filter(|(_, ports)| ports.contains(&port));
    schedule.bell(users.map(|(place, _)| first_bit << place).sum())
}

pub struct Signals {
    pub offered: Option<BusPacket>,
    pub fetched: Signal<u32>,
    pub binned: Signal<u32>,
    pub finished: Finished,
    pub display: Signal<Display>,
}

impl Signals {
    pub fn new(schedule: &Schedule, pipes: usize) -> Self {
        let bell = |port| bell(schedule, Front::PORTS, 1, port);
        Self {
            offered: None,
            fetched: Signal::new(bell("fetched")),
            binned: Signal::new(bell("binned")),
            finished: Finished::new(pipes, bell("finished")),
            display: Signal::new(bell("display")),
        }
    }
}

/// Those of one pixel pipe.
pub struct PipeSignals {
    pub hierarchical_z: HierarchicalZ,
    pub late_markers: Signal<u64>,
}

impl PipeSignals {
    pub fn new(chip: &Chip, schedule: &Schedule, first_bit: Units) -> Self {
        let bell = |port| bell(schedule, Pipe::PORTS, first_bit, port);
        Self { hierarchical_z: HierarchicalZ::new(chip), late_markers: Signal::new(bell("late_markers")) }
    }
}

pub struct SharedWires<'a> {
    pub machine: &'a mut Machine,
    pub signals: &'a mut Signals,
}

pub struct PipeWires<'a> {
    pub machine: &'a mut Machine,
    pub pipe: &'a mut PipeSignals,
}

pub struct PixelPipe {
    pub stages: Pipe,
    pub signals: PipeSignals,
    /// The number of its first stage's bit.
    pub shift: u32,
}

impl Receiver<Packet<Rc<Primitive>>> for &mut [PixelPipe] {
    #[inline(always)]
    fn outlet(&mut self, now: Cycle) -> impl Outlet<Packet<Rc<Primitive>>> {
        self[0].stages.raster.input.outlet(now)
    }
}

/// Takes what leaves one pipe, and tells the command processor.
pub struct Retirement<'a> {
    pub finished: &'a mut Finished,
    pub pipe: usize,
    pub now: Cycle,
}

impl Receiver<Retired> for Retirement<'_> {
    #[inline(always)]
    fn outlet(&mut self, _: Cycle) -> impl Outlet<Retired> {
        self
    }
}

impl Outlet<Retired> for Retirement<'_> {
    #[inline(always)]
    fn has_room(&self) -> bool {
        true
    }

    #[inline(always)]
    fn push(&mut self, packet: Retired) {
        if packet.job != 0 {
            self.finished.retired[self.pipe].set(self.now, packet.job);
            if packet.is_flushed {
                self.finished.flushed[self.pipe].set(self.now, packet.job);
            }
        }
    }
}

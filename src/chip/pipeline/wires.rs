//! All that the list of stages can connect a unit to.

use std::sync::Arc;

use super::{Front, Pipe};
use crate::chip::clock::{Bell, Schedule, Signal, Time, Units};
use crate::chip::command::RegisterFile;
use crate::chip::config::Chip;
use crate::chip::memory::Store;
use crate::chip::microcode::Firmware;
use crate::chip::number::lanes::Level;
use crate::chip::packet::BusPacket;
use crate::chip::signal::{Display, Finished, HierarchicalZ, PrimitiveTable, Queries, TileBuffers};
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
    pub stored_tiles: Signal<u64>,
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
            stored_tiles: Signal::new(bell("stored_tiles")),
        }
    }
}

/// Those of one pixel pipe.
pub struct PipeSignals {
    pub primitives: PrimitiveTable,
    pub hierarchical_z: HierarchicalZ,
    pub tile_buffers: TileBuffers,
    pub late_markers: Signal<u64>,
    pub stencil_tests: Signal<(u64, Time)>,
    pub walked_tiles: Signal<u64>,
}

impl PipeSignals {
    /// `dealer` is the stage that feeds the pipes.
    pub fn new(chip: &Chip, schedule: &Schedule, first_bit: Units, dealer: Units) -> Self {
        let bell = |port| bell(schedule, Pipe::PORTS, first_bit, port);
        Self {
            primitives: PrimitiveTable::new(chip, bell("primitives")),
            hierarchical_z: HierarchicalZ::default(),
            tile_buffers: TileBuffers::new(chip, bell("tile_buffers")),
            late_markers: Signal::new(bell("late_markers")),
            stencil_tests: Signal::new(bell("stencil_tests")),
            walked_tiles: Signal::new(schedule.bell(dealer)),
        }
    }
}

pub struct SharedWires<'a> {
    pub machine: &'a mut Machine,
    pub signals: &'a mut Signals,
}

pub struct PipeWires<'a> {
    pub machine: &'a mut Machine,
    pub signals: &'a mut Signals,
    pub pipe: &'a mut PipeSignals,
}

pub struct PixelPipe {
    pub stages: Pipe,
    pub signals: PipeSignals,
    /// The number of its first stage's bit.
    pub shift: u32,
}

//! The stages of the pipeline.
//!
//! Each has a datapath, which is plain functions on packets, and a [`Unit`], which says what each packet costs and
//! needs of memory. A [`Shell`] around the unit keeps the time. [`untimed`] calls the same datapaths with no shells.

pub mod binner;
pub mod clip;
pub mod command;
mod context;
pub mod depth;
mod expander;
pub mod fragment;
pub mod framebuffer;
pub mod host;
mod job;
mod lighting;
mod pace;
mod packet;
pub mod raster;
pub mod scanout;
pub mod setup;
mod shell;
mod stencil;
pub mod untimed;
pub mod vertex;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use job::{Job, Work};
pub use packet::{Flush, Marker, Packet, PixelPacket, Pixels, Quad, lanes_of};
pub use shell::{Shell, Unit};

use crate::chip::clock::{Counter, Signal};
use crate::chip::command::RegisterFile;
use crate::chip::config::Chip;
use crate::chip::memory::{Address, MemorySystem, Store};
use crate::chip::microcode::Firmware;
use crate::chip::number::lanes::Level;
use crate::error::Error;

/// An error, and the command that caused it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub number: u64,
    pub line: Option<u32>,
    pub error: Error,
}

/// How far work has got, for the stages that wait on others. Jobs count from 1 in each frame.
#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    /// The last job whose vertices have all been read.
    pub fetched: u32,
    /// The last job that no longer needs its state context.
    pub retired: u32,
    /// The last job whose pixels have all gone out to memory.
    pub flushed: u32,
    /// The markers that the late depth unit has taken.
    pub late_markers: u64,
    /// The address and bytes of the picture on display.
    pub display: Option<(Address, u32)>,
}

macro_rules! all_counters {
    ($($unit:ident: $type:ty,)*) => {
        /// The counters of every unit.
        #[derive(Default)]
        pub struct Counters { $(pub $unit: $type,)* }

        impl Counters {
            pub fn list(&self, into: &mut Vec<Counter>) {
                $(self.$unit.list(stringify!($unit), into);)*
            }
        }
    };
}

all_counters! {
    host: host::Counters,
    command: command::Counters,
    vertex: vertex::Counters,
    clip: clip::Counters,
    setup: setup::Counters,
    binner: binner::Counters,
    raster: raster::Counters,
    depth: depth::Counters,
    stencil: stencil::Counters,
    fragment: fragment::Counters,
    texture: fragment::TextureCounters,
    framebuffer: framebuffer::Counters,
    scanout: scanout::Counters,
}

/// What outlasts a frame, and all that the datapaths need.
pub struct Machine {
    pub processor: command::Processor,
    pub store: Store,
    pub counters: Counters,
    /// The samples that passed, by query.
    pub queries: BTreeMap<u32, u64>,
    /// The host's vector instructions. They change no result.
    pub vectors: Level,
}

impl Machine {
    pub fn new(chip: &Chip, firmware: Arc<Firmware>, registers: RegisterFile, store: Store) -> Self {
        let processor = command::Processor::new(chip, firmware, registers);
        Self { processor, store, counters: Counters::default(), queries: BTreeMap::new(), vectors: Level::detect() }
    }
}

/// What the timed stages share during one frame.
pub struct Wires {
    pub memory: MemorySystem,
    pub progress: Signal<Progress>,
    pub depth_summary: depth::Summary,
    pub spares: packet::Spares,
    pub fault: Option<Fault>,
}

impl Wires {
    pub fn new(chip: &Chip) -> Self {
        let (memory, depth_summary) = (MemorySystem::new(chip), depth::Summary::new(chip));
        Self { memory, progress: Signal::default(), depth_summary, spares: packet::Spares::default(), fault: None }
    }
}

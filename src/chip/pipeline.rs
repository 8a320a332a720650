//! The one list of stages and FIFOs. The wiring, the ticks, the views, the taps and the storage all come from it.
//!
//! ```text
//! host ▸ command ▸ vertex ▸ clip ▸ setup ▸ [binner] ▸ raster ▸ early_z ▸ fragment ▸ late_z ▸ framebuffer    scanout
//! ```
//!
//! Each `▸` is a FIFO, named after the stage that it feeds. A line gives a stage's name, its unit, and all that it may
//! touch besides its FIFOs and its memory port.

mod chain;
mod clocking;
mod socket;
mod storage;
mod views;
mod wires;

use chain::chain;
pub use clocking::Pipeline;
pub use views::{FifoView, JobView, StageView};
pub use wires::Machine;
use wires::{PipeWires, SharedWires};

use super::config::{Chip, RasterMode};
use super::stage::*;

chain! {
    /// The stages that stand once.
    Front(SharedWires) {
        host: host::HostUnit { signals.offered };
        command: command::CommandUnit {
            machine.processor, machine.store, signals.fetched, signals.binned, signals.finished, signals.display
        };
        vertex: vertex::VertexUnit { machine.store, signals.fetched };
        clip: clip::ClipUnit {};
        setup: setup::SetupUnit {};
        binner if is_tiled: binner::BinnerUnit { signals.binned };
    }
    beside {
        scanout: scanout::ScanoutUnit { signals.display };
    }
}

chain! {
    /// The stages of one pixel pipe.
    Pipe(PipeWires) {
        raster: raster::RasterUnit { machine.vectors, pipe.hierarchical_z, pipe.late_markers };
        early_z: depth::EarlyDepthUnit {
            machine.vectors, machine.store, machine.queries, pipe.hierarchical_z, pipe.late_markers
        };
        fragment: fragment::FragmentUnit { machine.vectors, machine.store };
        late_z: depth::LateDepthUnit {
            machine.vectors, machine.store, machine.queries, pipe.hierarchical_z, pipe.late_markers
        };
        framebuffer: framebuffer::FramebufferUnit { machine.vectors, machine.store };
    }
    beside {}
}

fn is_tiled(chip: &Chip) -> bool {
    chip.raster.mode == RasterMode::Tiled
}

//! The one list of stages and FIFOs. The wiring, the ticks, the views, the taps and the storage all come from it.
//!
//! ```text
//! host ▸ command ▸ vertex ▸ clip ▸ setup ▸ [binner] ─┬▸ raster ▸ early_z ▸ [tag_buffer] ▸ fragment ▸ late_z ▸ framebuffer
//!                                                    └▸ further pixel pipes
//! ```
//!
//! Each `▸` is a FIFO, named after the stage that it feeds. A line gives a stage's name, its unit, and all that it may
//! touch besides its FIFOs and its memory port.

mod chain;
mod clocking;
mod dealer;
mod socket;
mod storage;
mod views;
mod wires;

use chain::chain;
pub use clocking::Pipeline;
pub use socket::Tap;
pub use storage::storage_bits;
pub use views::{FifoView, StageView};
pub use wires::Machine;
use wires::{PipeWires, SharedWires};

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
        binner if is_tiled: binner::BinnerUnit { signals.binned, signals.stored_tiles };
    }
    beside {
        scanout: scanout::ScanoutUnit { signals.display };
    }
}

chain! {
    /// The stages of each pixel pipe.
    Pipe(PipeWires) {
        raster: raster::RasterUnit {
            machine.vectors, pipe.primitives, pipe.hierarchical_z, pipe.late_markers, pipe.walked_tiles
        };
        early_z: depth::EarlyDepthUnit {
            machine.vectors, machine.store, machine.queries, pipe.primitives, pipe.hierarchical_z, pipe.tile_buffers,
            pipe.late_markers, pipe.stencil_tests
        };
        tag_buffer if is_deferred: tag_buffer::TagBufferUnit { pipe.primitives };
        fragment: fragment::FragmentUnit { machine.vectors, machine.store, pipe.primitives };
        late_z: depth::LateDepthUnit {
            machine.vectors, machine.store, machine.queries, pipe.primitives, pipe.hierarchical_z, pipe.tile_buffers,
            pipe.late_markers, pipe.stencil_tests
        };
        framebuffer: framebuffer::FramebufferUnit {
            machine.vectors, machine.store, pipe.primitives, pipe.tile_buffers, signals.finished
        };
    }
    beside {
        stencil: stencil::StencilUnit { pipe.stencil_tests };
        tile_store if is_tiled: tile_store::TileStoreUnit { machine.store, pipe.tile_buffers, signals.stored_tiles };
    }
}

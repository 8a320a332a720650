//! What stages share besides packets: the wires that run back up the pipe, and the tables that two of them use.

mod hierarchical_z;
mod primitives;
mod progress;
mod queries;
mod tile_buffers;

pub use hierarchical_z::{BLOCK, Binding, HierarchicalZ, TileVisit, Update};
pub use primitives::{Bank, PrimitiveTable};
pub use progress::{Finished, Progress};
pub use queries::Queries;
pub use tile_buffers::TileBuffers;

use crate::chip::memory::View;

/// The surface on display, and the bytes of it that make one picture.
pub type Display = Option<(View, u32)>;

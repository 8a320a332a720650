//! What stages share besides packets: the wires that run back up the pipe, and the tables that two of them use.

mod hierarchical_z;
mod primitives;
mod progress;
mod tile_buffers;

pub use hierarchical_z::{BLOCK, Binding, HierarchicalZ, Update};
pub use primitives::{Bank, PrimitiveTable};
pub use progress::{Finished, Progress};
pub use tile_buffers::TileBuffers;

use crate::chip::memory::View;

/// The surface on display, and the bytes of it that make one picture.
pub type Display = Option<(View, u32)>;

/// The samples that passed, by occlusion query.
#[derive(Default)]
pub struct Queries(pub std::collections::BTreeMap<u32, u64>);

impl Queries {
    /// Query 0 is none.
    #[inline(always)]
    pub fn count(&mut self, query: u32, samples: u32) {
        if query != 0 {
            self.add(query, samples);
        }
    }

    #[cold]
    fn add(&mut self, query: u32, samples: u32) {
        *self.0.entry(query).or_default() += u64::from(samples.count_ones());
    }
}

//! What stages share besides packets: the wires that run back up the pipe, and the tables that two of them use.

mod hierarchical_z;
mod progress;

pub use hierarchical_z::{BLOCK, HierarchicalZ};
pub use progress::{Finished, Progress};

use crate::chip::memory::Address;

/// The address and bytes of the picture on display.
pub type Display = Option<(Address, u32)>;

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

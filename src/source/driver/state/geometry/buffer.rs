//! Buffer objects. Each lives in video memory, with a copy on the host for finding the range of its indices.

use crate::chip::command::Handle;
use crate::source::driver::device::{Allocation, HostCopy};
use crate::source::driver::state::table::Key;

#[derive(Default)]
pub struct Buffer {
    pub storage: Option<Allocation>,
    pub copy: Option<HostCopy>,
    /// The address at which the program has it mapped.
    pub mapped_at: Option<u64>,
    /// A buffer with its present bytes, for the display lists that were compiled from them.
    pub frozen: Option<Key>,
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        self.copy.as_ref().map_or(&[], |copy| &copy.bytes)
    }

    pub fn handle(&self) -> Handle {
        self.storage.as_ref().map_or(Handle::NONE, |storage| storage.handle)
    }
}

pub struct Mapping {
    pub buffer: Key,
    /// The byte of the buffer that lies at the mapping's address.
    pub offset: u64,
}

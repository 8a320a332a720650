//! Buffer objects. Each lives in video memory, with a copy on the host for finding the range of its indices.

use std::collections::BTreeMap;

use crate::chip::command::Handle;
use crate::source::driver::device::{Allocation, HostCopy};

pub struct Buffer {
    pub storage: Allocation,
    pub copy: HostCopy,
}

/// Where the program saw a buffer.
pub struct Mapping {
    pub buffer: u32,
    pub address: u64,
    /// The byte of the buffer that lies at `address`.
    pub offset: u64,
}

#[derive(Default)]
pub struct BufferObjects {
    pub named: BTreeMap<u32, Buffer>,
}

impl BufferObjects {
    pub fn bytes(&self, name: u32) -> &[u8] {
        self.named.get(&name).map_or(&[], |buffer| &buffer.copy.bytes)
    }

    pub fn handle(&self, name: u32) -> Handle {
        self.named.get(&name).map_or(Handle::NONE, |buffer| buffer.storage.handle)
    }
}

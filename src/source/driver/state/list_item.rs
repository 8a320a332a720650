//! What a display list is made of.

use super::geometry::batch::{Batch, VertexOp};
use super::pixel::store::PixelStore;
use crate::error::Result;
use crate::source::apitrace::Call;
use crate::source::driver::device::Share;

pub enum Item {
    Vertex(VertexOp),
    Batch(Box<Batch>),
    Call(Box<StoredCall>),
}

pub struct StoredCall {
    pub call: Call,
    /// Pixels are unpacked by the settings at the time of compiling.
    pub unpack: PixelStore,
}

/// What a list holds on the host, and its share of the memory that all lists may hold.
pub struct Items {
    pub all: Vec<Item>,
    pub share: Share,
}

impl Items {
    pub fn push(&mut self, item: Item) -> Result<()> {
        let boxed = match &item {
            Item::Vertex(_) => 0,
            Item::Batch(batch) => batch.bytes(),
            Item::Call(stored) => size_of::<StoredCall>() + stored.call.heap_bytes(),
        };
        self.share.grow(size_of::<Item>() + boxed)?;
        self.all.push(item);
        Ok(())
    }
}

//! Video memory. [`Store`] holds the data; [`MemorySystem`] holds tags and time, and never a byte of data.
//!
//! The store keeps every image in plain rows whatever the chip's layout keys say, and [`Layout`] gives the address
//! that the chip would use. So a fast-forwarded store serves chips with any layout.

mod access;
pub mod accumulation;
mod allocator;
mod bytes;
mod cache;
mod client;
pub mod compression;
mod dram;
mod endpoint;
mod image;
mod layout;
mod lease;
mod log;
mod mapping;
mod port;
mod replacement;
mod request_queue;
pub mod s3tc;
mod shared_cache;
mod store;
mod system;
pub mod texel;

pub use access::{Access, Accesses, CacheUser, Use};
pub use client::{Client, MemoryPort, PortId, Requests, TRAFFIC};
pub use compression::LineSizes;
pub use image::{View, word};
pub use layout::Layout;
pub use log::{Issued, MemoryLog, Served};
pub use port::{Purpose, Ticket};
pub use store::{BufferView, Slot, Store};
pub use system::{CACHES, MemorySystem};

/// A byte address, as caches and DRAM see it.
pub type Address = u32;
pub const ADDRESS_BITS: u64 = Address::BITS as u64;
/// Of a request without its data: an address, and 16 bits for the rest, such as its length and its tag.
const REQUEST_BITS: u64 = ADDRESS_BITS + 16;

//! Video memory. [`Store`] holds the data; [`MemorySystem`] holds tags and time, and never a byte of data.
//!
//! The store keeps every image in plain rows whatever the chip's layout keys say, and [`Layout`] gives the address
//! that the chip would use. So a fast-forwarded store serves chips with any layout.

mod access;
pub mod accumulation;
mod cache;
mod client;
pub mod compression;
mod dram;
mod endpoint;
mod image;
mod layout;
mod port;
mod request_queue;
pub mod s3tc;
mod store;
mod system;
pub mod texel;

pub use access::{Access, Accesses, CacheUser};
pub use cache::LineSizes;
pub use client::{MemoryPort, Requests};
pub use image::{View, word};
pub use layout::Layout;
pub use port::Ticket;
pub use store::{BufferView, Slot, Store};
pub use system::{Client, MemorySystem};

/// A byte address, as caches and DRAM see it.
pub type Address = u32;

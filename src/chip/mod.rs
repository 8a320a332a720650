//! The hardware. It has no floating point, reads no files and knows no OpenGL. Start at `pipeline.rs`.

pub mod clock;
pub mod command;
pub mod config;
mod counts;
mod gpu;
pub mod memory;
pub mod microcode;
pub mod number;
mod packet;
mod picture;
mod pipeline;
pub mod rehearsal;
mod signal;
mod stage;
mod state;
#[cfg(test)]
mod tests;
mod unit;
mod untimed;

pub use clock::Activity;
pub use counts::{Counts, FifoCounts, StageCounts, kind_of, pipe_of};
pub use gpu::{Checkpoint, Frame, Gpu};
pub use packet::Tapped;
pub use picture::Picture;
pub use pipeline::{FifoView, JobView, StageView, storage_bits};
pub use stage::command::Fault;

/// Raised whenever the same trace and keys may count other cycles or bits, so that a published figure can name its model.
pub const TIMING_MODEL: u32 = 2;

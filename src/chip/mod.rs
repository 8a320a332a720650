//! The hardware. It has no floating point, reads no files and knows no OpenGL. Start at `pipeline.rs`.

mod alone;
pub mod clock;
pub mod command;
pub mod config;
mod counts;
mod gpu;
mod job_view;
pub mod memory;
pub mod microcode;
pub mod number;
pub mod packet;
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
pub mod vectors;
mod watch;

pub use alone::Alone;
pub use clock::Activity;
pub use counts::{Counts, FRONT_END, FifoCounts, StageCounts, kind_of, pipe_of};
pub use gpu::{Checkpoint, Frame, Gpu};
pub use job_view::JobView;
pub use picture::{Buffer, Picture};
pub use pipeline::{FifoView, StageView, Tap, storage_bits};
pub use stage::command::Fault;
pub use watch::Watch;

/// Raised whenever the same trace and keys may count other cycles or bits, so that a published figure can name its model.
pub const TIMING_MODEL: u32 = 2;

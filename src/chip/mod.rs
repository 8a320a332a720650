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
pub use counts::{Counts, FifoCounts, StageCounts};
pub use gpu::{Checkpoint, Frame, Gpu};
pub use packet::Tapped;
pub use picture::Picture;
pub use pipeline::{FifoView, JobView, StageView};
pub use stage::command::Fault;

//! A cycle-level emulator of a fixed-function graphics chip.
//!
//! A [`Trace`] is a recording of an OpenGL program, a command trace or a model. Replayed on a [`Chip`], it yields
//! [`Frame`]s: what the chip drew, and the [`Stats`] of what that cost.
//!
//! ```
//! use fillrate::{Chip, Trace};
//!
//! let trace = Trace::open("demo")?.frames("0")?;
//! let mut chip = Chip::load("default")?;
//! let before = trace.replay(&chip)?.next().expect("frame 0 was chosen")?;
//!
//! chip.set("fifo.depth", "1")?;
//! let after = trace.replay(&chip)?.next().expect("frame 0 was chosen")?;
//!
//! // Shallow FIFOs cost cycles, and change no pixel.
//! assert!(after.stats.cycles() > before.stats.cycles());
//! assert_eq!(after.picture.rgb, before.picture.rgb);
//! # Ok::<(), fillrate::Error>(())
//! ```
//!
//! An unoptimised fillrate is about a hundred times slower, so put this in your `Cargo.toml`:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 2
//! ```
//!
//! To build a frame in code, use [`Commands`]. To time the same frames on many chips, use [`Trace::prepare`]. To run a
//! cycle at a time and look into the FIFOs, use [`Replay::step`], and to run one stage alone, [`stage::Datapaths`].
//!
//! The Cargo features `recordings`, `pictures`, `scenes` and `cli` are on by default. Without them the crate has
//! the chip, text and binary traces, and PNG. The feature `insta` adds macros for snapshot tests.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the chip and the sources keep what only the tools above them call")
)]

#[deny(clippy::float_arithmetic)]
mod chip;
#[cfg(feature = "cli")]
mod cli;
mod commands;
mod error;
#[cfg(feature = "cli")]
mod experiment;
#[cfg(all(feature = "cli", any(fuzzing, test)))]
#[doc(hidden)]
pub mod fuzzing;
mod interrupt;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod profile;
#[cfg(test)]
mod reference;
mod replay;
#[cfg(feature = "insta")]
#[doc(hidden)]
pub mod snapshot;
mod source;
mod text;

pub use chip::config::Chip;
pub use chip::{Activity, Buffer, FifoView, Picture, StageView, TIMING_MODEL};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as cli_main;
pub use commands::{Commands, Mesh, Texture};
pub use error::{Error, Result};
#[cfg(feature = "cli")]
pub use experiment::sweep::{Sweep, SweepPoint, SweepResults};
pub use replay::{Frame, Replay, Stats, Step, Trace, Workload};
pub use source::Caveats;

/// The choices that [`Commands`] takes.
pub mod state {
    pub use crate::commands::{BlendFactor, Compare, Filter, StencilOp, Topology, Wrap};
}

/// What [`Stats::summary`] gives: the figures of `stats.json`.
pub mod stats {
    pub use crate::replay::Limit;
    pub use crate::replay::summary::{FifoSummary, Named, Phases, Pipes, StageSummary, Summary, TrafficSummary};
}

/// One stage at a time, on packets of your own.
pub mod stage {
    pub use crate::replay::datapaths::{Datapaths, Primitive, Quad, Shape, Vertex};
}

/// Your own ideas for a cache, the DRAM scheduler or the pixel pipes, which a [`Chip`] takes in place of its keys'.
pub mod policy {
    pub use crate::chip::config::{DealingPolicy, ReplacementPolicy, SchedulingPolicy, WaitingRequest};
}

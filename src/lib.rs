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
//! To time the same frames on many chips, use [`Trace::prepare`]. To run a cycle at a time and look into the FIFOs,
//! use [`Replay::step`].
//!
//! The Cargo features `recordings`, `pictures`, `scenes` and `cli` are all on by default. Without them the crate has
//! the chip, text and binary traces, and PNG.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the chip and the sources keep what only the tools above them call")
)]

#[deny(clippy::float_arithmetic)]
mod chip;
#[cfg(feature = "cli")]
mod cli;
mod error;
#[cfg(feature = "cli")]
mod experiment;
mod interrupt;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod profile;
#[cfg(test)]
mod reference;
mod replay;
mod source;
mod text;

pub use chip::config::Chip;
pub use chip::{Activity, FifoView, Picture, StageView};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as cli_main;
pub use error::{Error, Result};
pub use replay::{Frame, Replay, Stats, Step, Trace, Workload};
pub use source::Caveats;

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

#[deny(clippy::float_arithmetic)]
mod chip;
mod cli;
mod error;
mod experiment;
mod interrupt;
mod output;
mod profile;
#[cfg(test)]
mod reference;
mod replay;
mod source;
mod text;

pub use chip::config::Chip;
pub use chip::{Activity, FifoView, Picture, StageView};
#[doc(hidden)]
pub use cli::main as cli_main;
pub use error::{Error, Result};
pub use replay::{Frame, Replay, Stats, Step, Trace, Workload};
pub use source::Caveats;

//! A cycle-level emulator of a fixed-function graphics chip.

mod command;
#[deny(clippy::float_arithmetic)]
mod config;
mod error;
#[deny(clippy::float_arithmetic)]
mod gpu;
#[deny(clippy::float_arithmetic)]
mod number;

pub use config::Chip;
pub use error::{Error, Result};

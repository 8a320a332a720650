//! A cycle-level emulator of a fixed-function graphics chip.

mod apitrace;
mod cli;
#[deny(clippy::float_arithmetic)]
mod clock;
mod command;
#[deny(clippy::float_arithmetic)]
mod config;
mod driver;
mod error;
#[deny(clippy::float_arithmetic)]
mod gpu;
mod interrupt;
#[deny(clippy::float_arithmetic)]
mod memory;
#[deny(clippy::float_arithmetic)]
mod microcode;
#[deny(clippy::float_arithmetic)]
mod number;
mod output;
#[cfg(test)]
mod reference;
mod scene;
#[deny(clippy::float_arithmetic)]
mod stage;
mod text;

#[doc(hidden)]
pub use cli::main as cli_main;
pub use config::Chip;
pub use error::{Error, Result};

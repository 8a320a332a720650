//! A cycle-level emulator of a fixed-function graphics chip.

mod apitrace;
mod cli;
mod command;
#[deny(clippy::float_arithmetic)]
mod config;
mod driver;
mod error;
#[deny(clippy::float_arithmetic)]
mod gpu;
mod interrupt;
#[deny(clippy::float_arithmetic)]
mod microcode;
#[deny(clippy::float_arithmetic)]
mod number;
mod output;
#[cfg(test)]
mod reference;
mod scene;
mod text;

#[doc(hidden)]
pub use cli::main as cli_main;
pub use config::Chip;
pub use error::{Error, Result};

//! The command processor's micro-engine, its assembler, and the firmware that it runs.

mod assembler;
mod engine;
mod firmware;
mod instruction;
mod symbols;
#[cfg(test)]
mod tests;

pub use engine::{Engine, Step};
pub use firmware::Firmware;
pub use instruction::Kick;

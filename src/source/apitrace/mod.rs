//! Reads apitrace's recordings, a call at a time.
//!
//! One [`Call`] is filled again and again, and its values lie flat in two vectors. A tree of boxed values would be
//! simpler, but costs an allocation for each of the millions of numbers in a game's recording.

mod call;
mod container;
mod input;
mod parser;
mod snappy;
mod spell;
mod tags;
#[cfg(test)]
mod tests;
#[cfg(test)]
pub mod writer;

pub use call::{Call, Value};
pub use container::copy_start;
pub use parser::{LATER_ENUMS, Parser};

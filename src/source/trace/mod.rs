//! Command traces: the files that store commands, as text or as bytes.

pub mod binary;
#[cfg(test)]
mod round_trip;
mod stored;
pub mod text;

pub use stored::{INTERLUDE_BEGIN, INTERLUDE_END, Writer};

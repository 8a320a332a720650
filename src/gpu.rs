//! Wires the stages and runs the clock.

mod counts;

pub use counts::{Counter, Counts, FifoCounts, StageCounts};

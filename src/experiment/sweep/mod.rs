//! Runs every combination of some keys' values on some traces, keeping each result as it comes.

mod axis;
mod picture_error;
mod plan;
mod results;
mod runner;
pub mod slurm;
mod store;
mod tables;

pub use axis::Axis;
pub use plan::{Plan, Shard};
pub use results::Results;
pub use runner::run_points;
pub use store::Store;

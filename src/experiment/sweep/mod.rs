//! Runs every combination of some keys' values on some traces, keeping each result as it comes.

mod axis;
mod folder;
mod in_code;
mod pareto;
mod picture_error;
mod plan;
mod results;
mod runner;
pub mod slurm;
mod tables;

pub use axis::Axis;
pub use folder::SweepFolder;
pub use in_code::{Sweep, SweepPoint, SweepResults};
pub use pareto::Cost;
pub use plan::{Plan, Shard};
pub use results::Results;
pub use runner::run_points;

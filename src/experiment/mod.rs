//! Many runs that answer one question: sweeps, the search for a bottleneck, FIFO sizing, and calibration.

pub mod calibrate;
pub mod explain;
mod features;
pub mod fifo_sizing;
mod millionths;
pub mod sweep;
mod what_ifs;

use crate::error::{Error, Result};
use crate::replay::STACK_BYTES;

/// Runs `work` with `jobs` threads for its parallel iterators; 0 is one for each core.
pub fn with_jobs<T: Send>(jobs: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).build();
    pool.map_err(|cause| Error::new(format_args!("cannot start threads: {cause}")))?.install(work)
}

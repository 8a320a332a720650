//! From a file to frames: picks the reader, feeds the chip, and decides which frames are timed.

mod blank;
mod cut;
pub mod datapaths;
mod energy;
mod feed;
mod fingerprint;
mod interlude;
mod jobs;
mod limit;
mod player;
mod probe;
mod selection;
mod skip;
mod snapshot;
mod stats;
pub mod summary;
mod trace;
mod workload;

pub use cut::Cut;
pub use jobs::Finished;
pub use limit::{Limit, PIXEL_STAGES};
pub use player::{Frame, Replay, Step};
pub use probe::{Events, Needs, Place, Probe, Sample, interval_at};
pub use selection::{Selection, parse_range};
pub use snapshot::Snapshot;
pub use stats::{Stats, share, trimmed};
pub use trace::Trace;
pub use workload::Workload;

/// The stack of each thread that decodes or runs a trace: a main thread's, since nested values and display lists recurse.
pub const STACK_BYTES: usize = 8 << 20;

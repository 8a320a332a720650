//! From a file to frames: picks the reader, feeds the chip, and decides which frames are timed.

mod cut;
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
mod trace;
mod workload;

pub use cut::Cut;
pub use jobs::Finished;
pub use limit::{Limit, PIXEL_STAGES};
pub use player::{Frame, Replay, Step};
pub use probe::{Probe, Sample};
pub use selection::{Selection, parse_range};
pub use snapshot::DepthStencil;
pub use stats::{Stats, share};
pub use trace::Trace;
pub use workload::Workload;

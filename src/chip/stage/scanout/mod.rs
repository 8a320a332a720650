//! Scan-out: reads the displayed picture at the pace of the beam, and so takes a share of the memory's bandwidth.
//!
//! The reads are spread evenly over the refresh period, with no blanking.

mod unit;

pub use unit::ScanoutUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Reads made for the display.
        bursts,
        /// Reads that went out a whole interval late or more, which a real display would show.
        late_bursts,
    }
}

//! The host bus, which carries commands to the chip at a limited rate.

mod unit;

pub use unit::HostUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Bytes that crossed the host bus.
        bytes,
    }
}

//! The parts of a clocked machine. Nothing here knows graphics.
//!
//! Whatever one stage does in a cycle, others see only after the clock's edge, in FIFOs and signals alike.
//! That is why the order in which stages tick changes nothing.

mod bell;
mod counters;
mod delay;
mod fifo;
mod meter;
mod ring;
mod schedule;
mod signal;
mod storage;
mod throttle;
mod time;
pub mod watchdog;
mod wheel;

use bell::Wakeups;
pub use bell::{Bell, Units};
pub(crate) use counters::counters;
pub use counters::{Counter, merge};
pub use delay::Delay;
pub use fifo::{Fifo, Gauge, Inlet, Outlet};
pub use meter::{Activity, Meter};
pub use ring::Ring;
pub use schedule::Schedule;
pub use signal::Signal;
pub use storage::{Storage, bits_for};
pub use throttle::Throttle;
pub use time::Time;

/// A count of clock cycles from the start of the frame.
pub type Cycle = u64;
pub const NEVER: Cycle = Cycle::MAX;

/// The numbers of the bits that are set, from the lowest up.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

//! A place for one packet that a unit has taken from its FIFO, and has then found that it cannot work on yet.

use super::Step;
use crate::chip::clock::{Activity, Cycle, Inlet};

pub struct SkidBuffer<T>(Option<T>);

impl<T> SkidBuffer<T> {
    pub const EMPTY: Self = Self(None);

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The packet that it holds, or else the FIFO's next.
    #[inline(always)]
    pub fn next(&mut self, input: &mut impl Inlet<T>) -> Option<T> {
        self.0.take().or_else(|| input.pop())
    }

    pub fn hold(&mut self, packet: T) {
        debug_assert!(self.is_empty());
        self.0 = Some(packet);
    }

    /// Holds the packet, and has the unit wait until that cycle or until a signal changes.
    pub fn stall<Out>(&mut self, packet: T, activity: Activity, until: Cycle) -> Step<Out> {
        self.hold(packet);
        Step::Wait(activity, until)
    }
}

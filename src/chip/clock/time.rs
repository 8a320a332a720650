//! Time in exact fractions of a cycle.

use std::ops::{Add, AddAssign, Mul};

use super::Cycle;

/// A time or a duration in fractions of a cycle.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub(super) u64);

/// Of a cycle. Every number up to 16 divides this, and 1024 too, so the usual rates are exact.
pub(super) const PARTS: u64 = 720_720 * 64;

impl Time {
    pub const ZERO: Time = Time(0);
    pub const CYCLE: Time = Time(PARTS);
    pub const NEVER: Time = Time(u64::MAX);
    /// The steps of a cycle that [`Time::fine`] counts.
    pub const FINE: u64 = 256;

    #[inline(always)]
    pub const fn cycles(cycles: Cycle) -> Time {
        Time(cycles * PARTS)
    }

    /// `cycles` ÷ `count`, rounded up.
    pub fn ratio(cycles: u64, count: u64) -> Time {
        Time((u128::from(cycles) * u128::from(PARTS)).div_ceil(count.into()) as u64)
    }

    pub fn of_millionths(millionths: u64) -> Time {
        Time::ratio(millionths, 1_000_000)
    }

    /// The cycle in which this moment lies.
    #[inline(always)]
    pub fn floor(self) -> Cycle {
        self.0 / PARTS
    }

    #[inline(always)]
    pub fn ceil(self) -> Cycle {
        Time(self.0 + (PARTS - 1)).floor()
    }

    /// In 256ths of a cycle.
    pub fn fine(self) -> u64 {
        self.0 / (PARTS / Self::FINE)
    }

    pub fn quarter(self) -> Time {
        Time(self.0 / 4)
    }

    pub fn saturating_sub(self, other: Time) -> Time {
        Time(self.0.saturating_sub(other.0))
    }

    /// How many operations of this length can start in one cycle.
    pub fn width(self) -> u32 {
        PARTS.div_ceil(self.0.max(1)) as u32
    }

    /// Millionths of an operation of this length in a cycle.
    pub fn millionths_a_cycle(self) -> u64 {
        (PARTS * 1_000_000 + self.0 / 2) / self.0.max(1)
    }
}

impl Add for Time {
    type Output = Time;
    #[inline(always)]
    fn add(self, other: Time) -> Time {
        Time(self.0 + other.0)
    }
}

impl AddAssign for Time {
    #[inline(always)]
    fn add_assign(&mut self, other: Time) {
        self.0 += other.0;
    }
}

impl Mul<u32> for Time {
    type Output = Time;
    #[inline(always)]
    fn mul(self, count: u32) -> Time {
        Time(self.0 * u64::from(count))
    }
}

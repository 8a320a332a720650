//! Turns rate keys into the time that one packet takes.

use std::hint::cold_path;

use crate::chip::clock::Time;
use crate::chip::command::Rect;
use crate::chip::config::{Chip, Decimal, Rate};
use crate::chip::packet::{Quad, lane_count};

/// The time of one packet, or one byte.
pub fn period(rate: Rate) -> Time {
    Time::ratio(Decimal::ONE, rate.0.millionths)
}

pub fn duration(cycles: Decimal) -> Time {
    Time::of_millionths(cycles.millionths)
}

/// The rate of a stage that takes quads.
#[derive(Clone, Copy)]
pub struct QuadRate {
    pixel: Time,
    quad: Time,
    cleared_pixel: Time,
    /// A chip that walks rows spends time on covered pixels only, not on whole quads.
    by_pixel: bool,
    keep_masked: bool,
}

impl QuadRate {
    pub fn new(chip: &Chip, rate: Rate) -> Self {
        let pixel = |rate: Rate| Time::ratio(Decimal::ONE, 4 * rate.0.millionths);
        Self {
            pixel: pixel(rate),
            quad: pixel(rate) * 4,
            cleared_pixel: pixel(chip.framebuffer.clear_rate),
            by_pixel: chip.walks_rows(),
            keep_masked: chip.keeps_masked(),
        }
    }

    /// The time of the smallest packet.
    pub fn shortest(&self) -> Time {
        if self.by_pixel { self.pixel } else { self.quad }
    }

    /// The pixels that a quad is charged for.
    #[inline(always)]
    pub fn charged_pixels(&self, quad: &Quad) -> u32 {
        if self.by_pixel {
            cold_path();
            return lane_count(quad.covered.into());
        }
        4
    }

    #[inline(always)]
    pub fn quad(&self, quad: &Quad) -> Time {
        self.lanes(quad.covered.into())
    }

    /// The time of a quad that covers these lanes.
    #[inline(always)]
    pub fn lanes(&self, covered: u32) -> Time {
        if self.by_pixel { self.pixel * lane_count(covered) } else { self.quad }
    }

    /// The time of this many of the smallest packets.
    pub fn steps(&self, count: u32) -> Time {
        self.shortest() * count
    }

    pub fn block(&self, block: Rect) -> Time {
        self.cleared_pixel * block.area() as u32
    }

    #[inline(always)]
    pub fn goes_on(&self, quad: &Quad) -> bool {
        quad.mask != 0 || self.keep_masked
    }

    /// The lanes that read memory.
    #[inline(always)]
    pub fn reading_lanes(&self, quad: &Quad) -> u32 {
        if self.keep_masked { quad.covered.into() } else { quad.live_lanes() }
    }
}

//! Turns rate keys into the time that one packet takes.

use super::packet::{Quad, lane_count};
use crate::clock::Time;
use crate::command::Rect;
use crate::config::{Chip, Decimal, RasterOrder, Rate};

/// The time of one packet, or one byte.
pub fn period(rate: Rate) -> Time {
    Time::ratio(Decimal::ONE, rate.0.millionths)
}

pub fn duration(cycles: Decimal) -> Time {
    Time::of_millionths(cycles.millionths)
}

/// The pace of a stage that takes quads.
#[derive(Clone, Copy)]
pub struct PixelPace {
    pixel: Time,
    cleared_pixel: Time,
    /// A chip that walks scanlines spends time on covered pixels only, not on whole quads.
    by_pixel: bool,
    keep_masked: bool,
}

impl PixelPace {
    pub fn new(chip: &Chip, rate: Rate) -> Self {
        let pixel = |rate: Rate| Time::ratio(Decimal::ONE, 4 * rate.0.millionths);
        Self {
            pixel: pixel(rate),
            cleared_pixel: pixel(chip.framebuffer.clear_rate),
            by_pixel: chip.raster.order == RasterOrder::Scanline,
            keep_masked: chip.raster.keep_masked,
        }
    }

    /// The time of the smallest packet.
    pub fn shortest(&self) -> Time {
        self.pixel * if self.by_pixel { 1 } else { 4 }
    }

    /// The pixels that a quad is charged for.
    #[inline(always)]
    pub fn charged_pixels(&self, quad: &Quad) -> u32 {
        if self.by_pixel { lane_count(quad.covered.into()) } else { 4 }
    }

    #[inline(always)]
    pub fn quad(&self, quad: &Quad) -> Time {
        self.pixel * self.charged_pixels(quad)
    }

    pub fn block(&self, block: Rect) -> Time {
        self.cleared_pixel * block.area() as u32
    }

    /// The lanes that read memory. If none do, the quad goes no further.
    #[inline(always)]
    pub fn reading_lanes(&self, quad: &Quad) -> u32 {
        if self.keep_masked { quad.covered.into() } else { quad.live_lanes() }
    }
}

//! Linear functions of the pixel.
//!
//! The fields name their formats. Results are the bits of that format, which is what vectors hold.

use fixed::FixedI64;
use fixed::types::extra::LeEqU64;

use crate::chip::command::Rect;
use crate::chip::number::lanes::{Longs, Simd};

/// A fixed-point format of 64 bits.
pub trait Format: Copy {
    fn of_bits(bits: i64) -> Self;
    fn bits(self) -> i64;
}

impl<Fraction: LeEqU64> Format for FixedI64<Fraction> {
    #[inline(always)]
    fn of_bits(bits: i64) -> Self {
        Self::from_bits(bits)
    }

    #[inline(always)]
    fn bits(self) -> i64 {
        self.to_bits()
    }
}

/// A function of the pixel, taken at its centre. Arithmetic wraps: only values near the primitive need to fit.
#[derive(Debug, Clone, Copy, Default)]
pub struct Plane<T> {
    pub dx: T,
    pub dy: T,
    pub constant: T,
}

impl<T: Format> Plane<T> {
    #[inline(always)]
    pub fn from_bits([dx, dy, constant]: [i64; 3]) -> Self {
        Plane { dx: T::of_bits(dx), dy: T::of_bits(dy), constant: T::of_bits(constant) }
    }

    pub fn to_bits(self) -> [i64; 3] {
        [self.dx.bits(), self.dy.bits(), self.constant.bits()]
    }

    /// The plane that has `value` at pixel (x, y).
    #[inline(always)]
    pub fn through((x, y): (i32, i32), value: i64, dx: i64, dy: i64) -> Self {
        Self::from_bits([dx, dy, value.wrapping_sub(Self::from_bits([dx, dy, 0]).at(x, y))])
    }

    #[inline(always)]
    pub fn at(&self, x: i32, y: i32) -> i64 {
        let (across, up) = (self.dx.bits().wrapping_mul(x.into()), self.dy.bits().wrapping_mul(y.into()));
        self.constant.bits().wrapping_add(across).wrapping_add(up)
    }

    /// The values of the quad whose lane 0 is at (x, y).
    #[inline(always)]
    pub fn quad(&self, x: i32, y: i32) -> [i64; 4] {
        let low = self.at(x, y);
        let high = low.wrapping_add(self.dy.bits());
        [low, low.wrapping_add(self.dx.bits()), high, high.wrapping_add(self.dx.bits())]
    }

    /// How much more the value is at a sample, given in sixteenths of a pixel from the centre.
    #[inline(always)]
    pub fn toward(&self, [x, y]: [i8; 2]) -> i64 {
        (self.dx.bits() * i64::from(x) + self.dy.bits() * i64::from(y)) >> 4
    }

    /// The lowest and highest value in a rectangle: at its pixel centres, or for `whole_pixels` anywhere.
    #[inline(always)]
    pub fn range(&self, rect: Rect, whole_pixels: bool) -> [i64; 2] {
        let corner = self.at(rect.x, rect.y);
        let (dx, dy) = (self.dx.bits(), self.dy.bits());
        let (across, up) = (dx * i64::from(rect.width - 1), dy * i64::from(rect.height - 1));
        let margin = if whole_pixels { (dx.abs() + dy.abs()) / 2 + 1 } else { 0 };
        [corner + across.min(0) + up.min(0) - margin, corner + across.max(0) + up.max(0) + margin]
    }
}

/// A plane, ready for whole quads.
#[derive(Clone, Copy, Default)]
pub struct QuadPlane<T> {
    pub plane: Plane<T>,
    /// How much more the value is at each lane than at lane 0.
    offsets: [i64; 4],
}

impl<T: Format> From<Plane<T>> for QuadPlane<T> {
    #[inline(always)]
    fn from(plane: Plane<T>) -> Self {
        Self { plane, offsets: Plane { constant: T::of_bits(0), ..plane }.quad(0, 0) }
    }
}

impl<T: Format> QuadPlane<T> {
    /// The values of the quad whose lane 0 is at (x, y).
    #[inline(always)]
    pub fn lanes<S: Simd>(&self, simd: S, x: i32, y: i32) -> Longs<S> {
        Longs::new(simd, self.offsets) + self.plane.at(x, y)
    }
}

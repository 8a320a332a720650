//! A point, line or triangle as the pixel stages see it: a box, up to four edges, and planes to interpolate with.
//!
//! Attributes have no planes of their own. Three planes give each pixel its barycentric weights, corrected for
//! perspective, and every attribute is mixed with those. That keeps setup short and needs no scaling per attribute.

use std::cell::Cell;

use smallvec::SmallVec;

use super::plane::{Plane, QuadPlane};
use crate::chip::command::Rect;
use crate::chip::memory::Address;
use crate::chip::number::lanes::{Lanes, Longs, Simd, halves, low_words};
use crate::chip::number::{Area, Color, Depth, Real, Subpixels, Weight, Whole};

const HALF_A_DEPTH_STEP: i64 = 1 << (Depth::FRAC_NBITS - 1);

/// A value at the first vertex, and how much more it is at the second and at the third.
pub type Gradient<T> = [T; 3];

#[derive(Default)]
pub struct Primitive {
    pub bounds: Rect,
    /// The box that the walker searches, if that is more than `bounds`.
    pub loose_box: Option<Rect>,
    /// Its address in the parameter buffer, in tiled mode.
    pub record: Cell<Address>,
    /// A sample is inside where none is negative. Unused edges are 0.
    pub edges: [Plane<Area>; 4],
    pub depth: QuadPlane<Depth>,
    /// The plane is clamped to this, since a sliver's is not exact.
    pub depth_range: [Depth; 2],
    /// λ₁/w₁, λ₂/w₂ and the sum of all three, at a common scale.
    pub weights: [QuadPlane<Weight>; 3],
    /// Primary and secondary.
    pub colors: [Gradient<Color>; 2],
    /// Whether each of them differs between the vertices.
    pub is_shaded: [bool; 2],
    pub varyings: SmallVec<[Gradient<Real>; 5]>,
    /// Whether any of them rises by 2²⁹ or more.
    pub has_steep_varyings: bool,
    /// Whether it has varyings or more than one colour. If not, `weights` is not set.
    pub has_gradients: bool,
    pub is_back: bool,
    pub smoothing: Smoothing,
    pub stipple: Stipple,
}

/// How an antialiased primitive's alpha falls off toward its rim.
#[derive(Default)]
pub enum Smoothing {
    #[default]
    None,
    /// An edge's value ÷ `pixel` is a distance in pixels, and so is `length` ÷ `pixel`.
    Line {
        pixel: Area,
        length: Area,
    },
    Point {
        centre: [Subpixels; 2],
        radius: Subpixels,
    },
}

#[derive(Default)]
pub enum Stipple {
    #[default]
    None,
    Polygon,
    /// The stipple counter.
    Line(Plane<Whole>),
}

impl Primitive {
    /// One that covers a rectangle and has no attributes.
    pub fn rectangle(bounds: Rect) -> Self {
        Self { bounds, ..Self::default() }
    }

    /// The pixels that it is binned and walked by.
    #[inline(always)]
    pub fn reach(&self) -> Rect {
        self.loose_box.unwrap_or(self.bounds)
    }

    /// The 24-bit depth for a value of the depth plane.
    #[inline(always)]
    pub fn round_depth(&self, value: i64) -> i32 {
        let clamped = value.max(self.depth_range[0].to_bits()).min(self.depth_range[1].to_bits());
        ((clamped + HALF_A_DEPTH_STEP) >> Depth::FRAC_NBITS) as i32
    }

    /// The same for each lane.
    #[inline(always)]
    pub fn round_depths<S: Simd>(&self, values: Longs<S>) -> Lanes<S> {
        let clamped = values.max(self.depth_range[0].to_bits()).min(self.depth_range[1].to_bits());
        halves(low_words([(clamped + HALF_A_DEPTH_STEP) >> Depth::FRAC_NBITS; 2]))[0]
    }

    #[inline(always)]
    pub fn add_varying(&mut self, gradient: Gradient<Real>) {
        let rises = gradient[1].to_bits().unsigned_abs() | gradient[2].to_bits().unsigned_abs();
        self.has_steep_varyings |= rises >> (Real::FRAC_NBITS + 29) != 0;
        self.varyings.push(gradient);
    }

    /// Whether the edges leave anything of a rectangle.
    #[inline(always)]
    pub fn may_cover(&self, rect: Rect, whole_pixels: bool) -> bool {
        self.edges.iter().all(|edge| edge.range(rect, whole_pixels)[1] >= 0)
    }
}

/// Where the samples of a pixel lie, in sixteenths from its centre: the patterns that Direct3D and Vulkan prescribe.
pub fn sample_positions(samples: u32) -> &'static [[i8; 2]] {
    match samples {
        2 => &[[4, 4], [-4, -4]],
        4 => &[[-2, -6], [6, -2], [-6, 2], [2, 6]],
        8 => &[[1, -3], [-1, 3], [5, 1], [-3, -5], [-5, 5], [-7, -1], [3, 7], [7, -7]],
        _ => &[[0, 0]],
    }
}

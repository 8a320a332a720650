//! A point, line or triangle as the pixel stages see it: a box, up to four edges, and planes to interpolate with.
//!
//! Attributes have no planes of their own. Three planes give each pixel its barycentric weights, corrected for
//! perspective, and every attribute is mixed with those. That keeps setup short and needs no scaling per attribute.

use smallvec::SmallVec;

use super::state::{DEPTH_FRACTION_BITS, PIXEL};
use crate::chip::command::Rect;
use crate::chip::number::lanes::{Lanes, Longs, Simd, halves, low_words};
use crate::chip::stage::lighting::Color;

/// A function of the pixel, taken at its centre. Arithmetic wraps: only values near the primitive need to fit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Plane {
    pub dx: i64,
    pub dy: i64,
    pub constant: i64,
}

impl Plane {
    /// The plane that has `value` at pixel (x, y).
    #[inline(always)]
    pub fn through((x, y): (i32, i32), value: i64, dx: i64, dy: i64) -> Plane {
        Plane { dx, dy, constant: value.wrapping_sub(Plane { dx, dy, constant: 0 }.at(x, y)) }
    }

    #[inline(always)]
    pub fn at(&self, x: i32, y: i32) -> i64 {
        self.constant.wrapping_add(self.dx.wrapping_mul(x.into())).wrapping_add(self.dy.wrapping_mul(y.into()))
    }

    /// The values of the quad whose lane 0 is at (x, y).
    #[inline(always)]
    pub fn quad(&self, x: i32, y: i32) -> [i64; 4] {
        let low = self.at(x, y);
        let high = low.wrapping_add(self.dy);
        [low, low.wrapping_add(self.dx), high, high.wrapping_add(self.dx)]
    }

    /// How much more the value is at a sample, given in sixteenths of a pixel from the centre.
    #[inline(always)]
    pub fn toward(&self, [x, y]: [i8; 2]) -> i64 {
        (self.dx * i64::from(x) + self.dy * i64::from(y)) >> 4
    }

    /// The lowest and highest value in a rectangle: at its pixel centres, or for `whole_pixels` anywhere.
    #[inline(always)]
    pub fn range(&self, rect: Rect, whole_pixels: bool) -> [i64; 2] {
        let corner = self.at(rect.x, rect.y);
        let (across, up) = (self.dx * i64::from(rect.width - 1), self.dy * i64::from(rect.height - 1));
        let margin = if whole_pixels { (self.dx.abs() + self.dy.abs()) / 2 + 1 } else { 0 };
        [corner + across.min(0) + up.min(0) - margin, corner + across.max(0) + up.max(0) + margin]
    }
}

/// A plane, ready for whole quads.
#[derive(Debug, Clone, Copy, Default)]
pub struct QuadPlane {
    pub plane: Plane,
    /// How much more the value is at each lane than at lane 0.
    offsets: [i64; 4],
}

impl From<Plane> for QuadPlane {
    #[inline(always)]
    fn from(plane: Plane) -> Self {
        Self { plane, offsets: Plane { constant: 0, ..plane }.quad(0, 0) }
    }
}

impl QuadPlane {
    /// The values of the quad whose lane 0 is at (x, y).
    #[inline(always)]
    pub fn lanes<S: Simd>(&self, simd: S, x: i32, y: i32) -> Longs<S> {
        Longs::new(simd, self.offsets) + self.plane.at(x, y)
    }
}

/// `a`·x + `b`·y + `c`, of a position in sub-pixels. It is exact.
#[derive(Debug, Clone, Copy, Default)]
pub struct Linear {
    pub a: i64,
    pub b: i64,
    pub c: i64,
}

impl Linear {
    /// Zero on the line from `from` to `to`, and positive to its left.
    pub fn left_of(from: [i64; 2], to: [i64; 2]) -> Linear {
        Linear::rising_from(from, [from[1] - to[1], to[0] - from[0]])
    }

    /// Zero at `origin`, with this gradient.
    pub fn rising_from(origin: [i64; 2], [a, b]: [i64; 2]) -> Linear {
        Linear { a, b, c: -a * origin[0] - b * origin[1] }
    }

    pub fn plus(self, constant: i64) -> Linear {
        Linear { c: self.c + constant, ..self }
    }

    pub fn negated(self) -> Linear {
        Linear { a: -self.a, b: -self.b, c: -self.c }
    }

    pub fn plane(self) -> Plane {
        Plane { dx: self.a * PIXEL, dy: self.b * PIXEL, constant: self.c + (self.a + self.b) * (PIXEL / 2) }
    }

    /// The edge whose inside is where this is positive. A point right on it belongs to left and bottom edges only,
    /// which is Mesa's rule: so an edge that two primitives share is covered once.
    pub fn edge(self) -> Plane {
        let owns_its_points = self.a > 0 || (self.a == 0 && self.b > 0);
        self.plus(if owns_its_points { 0 } else { -1 }).plane()
    }
}

/// A value at the first vertex, and how much more it is at the second and at the third.
pub type Gradient<T> = [T; 3];

#[derive(Default)]
pub struct Primitive {
    pub bounds: Rect,
    /// A sample is inside where none is negative. Unused edges are 0.
    pub edges: [Plane; 4],
    pub depth: QuadPlane,
    /// The plane is clamped to this, since a sliver's is not exact.
    pub depth_range: [i64; 2],
    /// λ₁/w₁, λ₂/w₂ and the sum of all three, at a common scale.
    pub weights: [QuadPlane; 3],
    /// Primary and secondary.
    pub colors: [Gradient<Color>; 2],
    /// Whether each of them differs between the vertices.
    pub is_shaded: [bool; 2],
    /// The bits of `Real`s.
    pub varyings: SmallVec<[Gradient<i64>; 5]>,
    /// Whether any of them rises by 2⁶¹ or more.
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
    Line { pixel: i64, length: i64 },
    /// In sub-pixels.
    Point { centre: [i64; 2], radius: i64 },
}

#[derive(Default)]
pub enum Stipple {
    #[default]
    None,
    Polygon,
    /// The stipple counter.
    Line(Plane),
}

impl Primitive {
    /// One that covers a rectangle and has no attributes.
    pub fn rectangle(bounds: Rect) -> Self {
        Self { bounds, ..Self::default() }
    }

    /// The 24-bit depth for a value of the depth plane.
    #[inline(always)]
    pub fn round_depth(&self, value: i64) -> i32 {
        ((value.max(self.depth_range[0]).min(self.depth_range[1]) + (1 << (DEPTH_FRACTION_BITS - 1)))
            >> DEPTH_FRACTION_BITS) as i32
    }

    /// The same for each lane.
    #[inline(always)]
    pub fn round_depths<S: Simd>(&self, values: Longs<S>) -> Lanes<S> {
        let clamped = values.max(self.depth_range[0]).min(self.depth_range[1]);
        halves(low_words([(clamped + (1 << (DEPTH_FRACTION_BITS - 1))) >> DEPTH_FRACTION_BITS; 2]))[0]
    }

    #[inline(always)]
    pub fn add_varying(&mut self, gradient: Gradient<i64>) {
        self.has_steep_varyings |= (gradient[1].unsigned_abs() | gradient[2].unsigned_abs()) >> 61 != 0;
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

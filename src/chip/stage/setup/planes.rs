//! The perspective divide, and the planes that all three kinds of primitive share.

use super::linear::Linear;
use crate::chip::command::Rect;
use crate::chip::number::{self, Channel, Color, Depth, Divisor, Weight, bit_length, color_bits};
use crate::chip::packet::{Plane, Primitive, Vertex};
use crate::chip::state::Context;
use crate::chip::state::raster::{PIXEL, RasterState, SUBPIXEL_BITS};

/// The fraction bits of normalised device coordinates.
const DEVICE_BITS: i32 = 46;
const MAX_POSITION: i64 = PIXEL << 16;
/// A depth slope of this much a pixel is already four times the whole range.
const MAX_DEPTH_SLOPE: i64 = 1 << 46;

/// A vertex in window space.
#[derive(Clone, Copy)]
pub struct Corner<'a> {
    /// In sub-pixels.
    pub at: [i64; 2],
    pub depth: i64,
    /// The exponent includes that of the position.
    inverse_w: Divisor,
    pub vertex: &'a Vertex,
}

impl<'a> Corner<'a> {
    /// `None` for a vertex at the eye itself, which has no place in the window.
    #[inline]
    pub fn project(state: &RasterState, vertex: &'a Vertex) -> Option<Self> {
        let [x, y, z, w] = vertex.position.parts;
        if w <= 0 {
            return None;
        }
        let divisor = Divisor::new(w);
        let dropped_bits = SUBPIXEL_BITS - state.subpixel_bits;
        let window = |clip: i64, [centre, half]: [number::Real; 2]| {
            let from_centre = i128::from(divisor.divide(clip, DEVICE_BITS)) * i128::from(half.to_bits());
            let exact = centre.to_bits().saturating_add(number::saturate(from_centre >> DEVICE_BITS));
            let snapped = ((exact >> (31 - state.subpixel_bits)) + 1) >> 1;
            (snapped << dropped_bits).clamp(-MAX_POSITION, MAX_POSITION)
        };
        let device_z = divisor.divide(z, DEVICE_BITS).clamp(-1 << DEVICE_BITS, 1 << DEVICE_BITS);
        let [centre, half] = state.depth_range;
        Some(Self {
            at: [window(x, state.viewport[0]), window(y, state.viewport[1])],
            depth: centre + ((i128::from(device_z) * i128::from(half)) >> DEVICE_BITS) as i64,
            inverse_w: Divisor { exponent: divisor.exponent - vertex.position.exponent, ..divisor },
            vertex,
        })
    }
}

/// The pixels that have a sample in a box of sub-pixels.
#[inline]
pub fn pixels_within(low: [i64; 2], high: [i64; 2], samples: u32) -> Rect {
    let reach = if samples > 1 { PIXEL / 2 - 1 } else { 0 };
    let first = low.map(|low| ((low - reach + PIXEL / 2 - 1) >> SUBPIXEL_BITS) as i32);
    Rect::between(first, high.map(|high| ((high + reach + PIXEL / 2) >> SUBPIXEL_BITS) as i32))
}

/// The pixels whose corners a box of sub-pixels rounds to, with all of `bounds`, within the window.
pub fn loose_box(low: [i64; 2], high: [i64; 2], bounds: Rect, window: Rect) -> Rect {
    let nearest = |position: i64| ((position + PIXEL / 2) >> SUBPIXEL_BITS) as i32;
    let mut first = low.map(nearest);
    let end = high.map(|high| nearest(high) + 1);
    if !bounds.is_empty() {
        first = [first[0].min(bounds.x), first[1].min(bounds.y)];
    }
    Rect::between(first, end).intersect(window)
}

/// Barycentric coordinates: `shares[n]` ÷ `total` is the weight of corner n, before perspective.
pub struct Frame<'a> {
    pub corners: [Corner<'a>; 3],
    pub shares: [Linear; 3],
    pub total: i64,
}

impl Frame<'_> {
    /// The slopes of depth, a pixel, in x and y.
    #[inline]
    pub fn depth_slopes(&self) -> [i64; 2] {
        let rises = [1, 2].map(|corner| i128::from(self.corners[corner].depth - self.corners[0].depth));
        if rises == [0, 0] {
            return [0, 0];
        }
        let [_, first, second] = self.shares;
        let total = Divisor::new(self.total);
        [(first.a, second.a), (first.b, second.b)].map(|(first, second)| {
            let rise = rises[0] * i128::from(first) + rises[1] * i128::from(second);
            total.divide_wide(rise, SUBPIXEL_BITS as i32).clamp(-MAX_DEPTH_SLOPE, MAX_DEPTH_SLOPE)
        })
    }

    /// Sets the depth, weights, colours and varyings of a primitive that has its bounds and its facing.
    #[inline]
    pub fn fill_in(
        &self,
        context: &Context,
        provoking: Option<&Vertex>,
        slopes: [i64; 2],
        depth_offset: i64,
        primitive: &mut Primitive,
    ) {
        let corners = &self.corners;
        let origin = (primitive.bounds.x, primitive.bounds.y);
        let to_origin =
            |axis: usize, pixel: i32| i128::from(i64::from(pixel) * PIXEL + PIXEL / 2 - corners[0].at[axis]);
        let rise = (i128::from(slopes[0]) * to_origin(0, origin.0) + i128::from(slopes[1]) * to_origin(1, origin.1))
            >> SUBPIXEL_BITS;
        let rise = number::saturate(rise).clamp(-1 << 61, 1 << 61);
        primitive.depth = Plane::through(origin, corners[0].depth + depth_offset + rise, slopes[0], slopes[1]).into();
        let [nearest, farthest] = context.raster.depth_limits;
        let [a, b, c] = [0, 1, 2].map(|corner| (corners[corner].depth + depth_offset).clamp(nearest, farthest));
        primitive.depth_range = [a.min(b).min(c), a.max(b).max(c)].map(Depth::from_bits);

        let side = usize::from(primitive.is_back && context.lighting.vertex_sides() == 2);
        for (which, gradient) in primitive.colors.iter_mut().enumerate() {
            let [first, second, third] =
                [0, 1, 2].map(|corner| provoking.unwrap_or(corners[corner].vertex).colors[side][which]);
            let rise = |to: Color| std::array::from_fn(|channel| Channel::wrapping_sub(to[channel], first[channel]));
            *gradient = [first, rise(second), rise(third)];
        }
        let [first, second, third] =
            [0, 1, 2].map(|corner| &corners[corner].vertex.varyings[..context.varyings.interpolated]);
        for ((first, second), third) in first.iter().zip(second).zip(third) {
            primitive.add_varying([*first, second.saturating_sub(*first), third.saturating_sub(*first)]);
        }
        primitive.is_shaded = primitive
            .colors
            .each_ref()
            .map(|[_, second, third]| [color_bits(*second), color_bits(*third)] != [[0; 4]; 2]);
        primitive.has_gradients = primitive.is_shaded != [false; 2] || !primitive.varyings.is_empty();
        if primitive.has_gradients {
            primitive.weights = self.weight_planes(context.raster.perspective, primitive.bounds).map(Into::into);
        }
    }

    /// Scales 1/w so that the planes fill 61 bits within two pixels of `bounds`, and no more.
    fn weight_planes(&self, perspective: bool, bounds: Rect) -> [Plane<Weight>; 3] {
        let top_exponent = self.corners.iter().map(|corner| corner.inverse_w.exponent).fold(i32::MIN, i32::max);
        let inverse_w = |corner: &Corner| match perspective {
            true => corner.inverse_w.mantissa >> (top_exponent - corner.inverse_w.exponent).min(60),
            false => 1 << 62,
        };
        let shares = self.shares.map(Linear::plane);
        let values = shares.each_ref().map(|share| share.at(bounds.x, bounds.y));
        let reach = |corner: usize| {
            values[corner].abs()
                + shares[corner].dx.to_bits().abs() * i64::from(bounds.width + 2)
                + shares[corner].dy.to_bits().abs() * i64::from(bounds.height + 2)
        };
        let excess = (bit_length((reach(0) | reach(1) | reach(2)).into()) + 1) & 63;
        let [first, second, third] = [0, 1, 2].map(|corner| {
            let inverse_w = i128::from(inverse_w(&self.corners[corner]));
            [values[corner], shares[corner].dx.to_bits(), shares[corner].dy.to_bits()]
                .map(|term| ((i128::from(term) * inverse_w) >> excess) as i64)
        });
        let mut sum: [i64; 3] = std::array::from_fn(|term| first[term] + second[term] + third[term]);
        if self.corners.iter().all(|corner| inverse_w(corner) == inverse_w(&self.corners[0])) {
            // The sum's slopes are then 0 but for rounding.
            sum[1] = 0;
            sum[2] = 0;
        }
        [second, third, sum].map(|[value, dx, dy]| Plane::through((bounds.x, bounds.y), value, dx, dy))
    }
}

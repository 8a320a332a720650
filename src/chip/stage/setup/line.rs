//! Lines: a parallelogram whose ends follow the diamond-exit rule, or a rectangle when smooth or multisampled.

use super::linear::Linear;
use super::planes::{Corner, Frame, pixels_within};
use crate::chip::command::{RasterFlags, Rect};
use crate::chip::number::{Area, Real};
use crate::chip::packet::{Plane, Primitive, Smoothing, Stipple};
use crate::chip::state::raster::{PIXEL, RasterState, SUBPIXEL_BITS, subpixels};

/// The outline of a line, and its frame. `stipple_counter` moves on by the pixels of its length.
pub fn outline<'a>(
    state: &RasterState,
    [from, to]: [Corner<'a>; 2],
    stipple_counter: &mut u32,
) -> Option<(Primitive, Frame<'a>)> {
    let along = [to.at[0] - from.at[0], to.at[1] - from.at[1]];
    let square_length = along[0] * along[0] + along[1] * along[1];
    if square_length == 0 {
        return None;
    }
    let progress = Linear::rising_from(from.at, along);
    let frame = Frame {
        corners: [from, to, from],
        shares: [progress.negated().plus(square_length), progress, Linear::default()],
        total: square_length,
    };

    let major = usize::from(along[1].abs() > along[0].abs());
    let step = along[major].signum() as i32;
    let [first, end] = [from.at, to.at].map(|point| first_column_not_left(point, major, step));
    let is_smooth = state.flags.contains(RasterFlags::LINE_SMOOTH);
    let mut primitive = if is_smooth || state.samples > 1 {
        rectangle(state, [from.at, to.at], &frame, is_smooth && state.samples == 1)
    } else {
        parallelogram(state, [from.at, to.at], major, if step > 0 { [first, end] } else { [end + 1, first + 1] })
    };
    if let Some([_, repeat]) = state.line_stipple {
        let mut slopes = [0, 0];
        slopes[major] = step.into();
        primitive.stipple =
            Stipple::Line(Plane::through((first, first), (*stipple_counter).into(), slopes[0], slopes[1]));
        *stipple_counter = (*stipple_counter + first.abs_diff(end)) % (16 * repeat);
    }
    Some((primitive, frame))
}

/// A line draws a pixel when it leaves that pixel's diamond. This is the first column along the major axis whose
/// diamond a line going by `step` has not left at `point`.
fn first_column_not_left(point: [i64; 2], major: usize, step: i32) -> i32 {
    let from_centre = point.map(|coordinate| (coordinate & (PIXEL - 1)) - PIXEL / 2);
    let is_outside = from_centre[0].abs() + from_centre[1].abs() >= PIXEL / 2;
    let is_past = from_centre[major] * i64::from(step) > 0;
    (point[major] >> SUBPIXEL_BITS) as i32 + if is_outside && is_past { step } else { 0 }
}

fn parallelogram(state: &RasterState, [from, to]: [[i64; 2]; 2], major: usize, columns: [i32; 2]) -> Primitive {
    let half_width = subpixels(state.line_width.round().max(Real::ONE)) / 2;
    let across = Linear::left_of(from, to);
    let rim = half_width * (to[major] - from[major]).abs();
    let minor = 1 - major;
    let reach = half_width + PIXEL;
    let (mut low, mut high) = ([columns[0]; 2], [columns[1]; 2]);
    low[minor] = ((from[minor].min(to[minor]) - reach) >> SUBPIXEL_BITS) as i32;
    high[minor] = ((from[minor].max(to[minor]) + reach) >> SUBPIXEL_BITS) as i32 + 1;
    let edges = [across.plus(rim).edge(), across.negated().plus(rim).edge(), Plane::default(), Plane::default()];
    Primitive { bounds: Rect::between(low, high), edges, ..Primitive::default() }
}

/// A smooth line reaches half a pixel further all round, where its coverage falls to 0.
fn rectangle(state: &RasterState, [from, to]: [[i64; 2]; 2], frame: &Frame, is_smooth: bool) -> Primitive {
    let length = frame.total.isqrt();
    let fringe = if is_smooth { PIXEL / 2 } else { 0 };
    let half_width = subpixels(state.line_width) / 2 + fringe;
    let across = Linear::left_of(from, to);
    let [before_end, after_start, _] = frame.shares;
    let edges = [(across, half_width), (across.negated(), half_width), (after_start, fringe), (before_end, fringe)];
    let reach = half_width + fringe + 1;
    let low = [0, 1].map(|axis| from[axis].min(to[axis]) - reach);
    Primitive {
        bounds: pixels_within(low, [0, 1].map(|axis| from[axis].max(to[axis]) + reach), state.samples),
        edges: edges.map(|(line, distance)| line.plus(distance * length).edge()),
        smoothing: if is_smooth {
            Smoothing::Line { pixel: Area::from_bits(length * PIXEL), length: Area::from_bits(frame.total) }
        } else {
            Smoothing::None
        },
        ..Primitive::default()
    }
}

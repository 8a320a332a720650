//! Points: a square, which may be a sprite, or a disc when smooth.

use super::linear::Linear;
use super::planes::{Corner, Frame, pixels_within};
use crate::chip::command::RasterFlags;
use crate::chip::number::{self, Real, Subpixels, mul};
use crate::chip::packet::{Primitive, Smoothing, Vertex};
use crate::chip::state::Context;
use crate::chip::state::raster::{MAX_WIDTH, PIXEL, RasterState, subpixels};

fn size(state: &RasterState, vertex: &Vertex) -> Real {
    let mut size = vertex.point_size.unwrap_or(state.point_size);
    let eye_depth = vertex.eye_depth;
    if state.attenuates_points() {
        let divisor = number::dot(&state.point_attenuation, &[Real::ONE, eye_depth, mul(eye_depth, eye_depth)]);
        size = number::div(size, number::sqrt(divisor));
    }
    size.max(state.point_range[0]).min(state.point_range[1]).clamp(Real::ZERO, MAX_WIDTH)
}

/// The outline of a point, and its frame, whose second and third weights run from 0 to 1 across and up.
pub fn outline<'a>(state: &RasterState, corner: Corner<'a>) -> Option<(Primitive, Frame<'a>)> {
    let size = size(state, corner.vertex);
    let is_sprite = state.flags.contains(RasterFlags::POINT_SPRITE);
    let is_smooth = state.flags.contains(RasterFlags::POINT_SMOOTH) && !is_sprite;
    let (side, low) = if is_sprite || is_smooth || state.samples > 1 {
        // A smaller disc could fall between the pixels. As in Mesa, only distance may shrink it further.
        let smallest = match (is_smooth, state.attenuates_points()) {
            (true, true) => 0,
            (true, false) => 2 * PIXEL,
            (false, _) => PIXEL,
        };
        let side = subpixels(size).max(smallest);
        (side, corner.at.map(|centre| centre - side / 2))
    } else {
        // As in Mesa, a half rounds down.
        let side = ((subpixels(size) + PIXEL / 2 - 1) & !(PIXEL - 1)).max(PIXEL);
        (side, corner.at.map(|centre| (centre - side / 2 + PIXEL / 2) & !(PIXEL - 1)))
    };
    if side == 0 {
        return None;
    }
    let [across, up] = [[1, 0], [0, 1]].map(|gradient| Linear::rising_from(low, gradient));
    let primitive = Primitive {
        bounds: pixels_within(low, low.map(|low| low + side), state.samples),
        edges: [across, up, across.negated().plus(side), up.negated().plus(side)].map(Linear::edge),
        smoothing: if is_smooth {
            Smoothing::Point {
                centre: corner.at.map(Subpixels::from_bits),
                radius: Subpixels::from_bits((side / 2).max(1)),
            }
        } else {
            Smoothing::None
        },
        ..Primitive::default()
    };
    let rest = Linear::rising_from(low, [-1, -1]).plus(side);
    Some((primitive, Frame { corners: [corner; 3], shares: [rest, across, up], total: side }))
}

/// Gives a sprite's texture units coordinates that run across it.
pub fn replace_coordinates(context: &Context, primitive: &mut Primitive) {
    const ONE: Real = Real::ONE;
    const ZERO: Real = Real::ZERO;
    let t =
        if context.raster.flags.contains(RasterFlags::SPRITE_UPWARD) { [ZERO, ZERO, ONE] } else { [ONE, ZERO, -ONE] };
    for (unit, &(first, count)) in context.texturing.units.iter().zip(&context.varyings.texture) {
        if context.raster.sprite_units >> unit.index & 1 == 1 {
            primitive.varyings[first..first + count]
                .copy_from_slice(&[[ZERO, ONE, ZERO], t, [ZERO; 3], [ONE, ZERO, ZERO]][..count]);
        }
    }
}

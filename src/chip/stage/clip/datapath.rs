//! Cuts primitives by planes.

use std::collections::VecDeque;
use std::rc::Rc;

use smallvec::SmallVec;

use super::Counters;
use crate::chip::clock::ones;
use crate::chip::number::{Channel, Divisor, Real, bit_length};
use crate::chip::packet::{Assembled, Shape, Vertex};
use crate::chip::state::Context;

/// Planes are numbered: ±x, ±y and ±z of the view volume, ±x and ±y of the guard band, then the user's.
const VIEW_SIDES: u32 = 0b1111;
const GUARD: u32 = 6;
const GUARD_SIDES: u32 = VIEW_SIDES << GUARD;
const USER: u32 = 10;

/// The view volume is wider by 2⁻²³, so that what a program puts on a plane in 32-bit floats counts as inside.
const SLACK_SHIFT: u32 = 23;

/// How far inside a plane a vertex is, with the vertex's position brought to `exponent`.
fn distance(context: &Context, plane: u32, vertex: &Vertex, exponent: i32) -> i128 {
    if plane >= USER {
        return vertex.varyings[context.varyings.interpolated + (plane - USER) as usize].to_bits().into();
    }
    let position = vertex.position.parts_at(exponent);
    let (axis, w) = ((plane % GUARD / 2) as usize, position[3]);
    let limit = match plane < GUARD {
        true => (w + (w >> SLACK_SHIFT)).into(),
        false => (i128::from(w) * i128::from(context.raster.guard_band[axis].to_bits())) >> Real::FRAC_NBITS,
    };
    if plane.is_multiple_of(2) { limit - i128::from(position[axis]) } else { limit + i128::from(position[axis]) }
}

fn is_outside(context: &Context, plane: u32, vertex: &Vertex) -> bool {
    distance(context, plane, vertex, vertex.position.exponent) < 0
}

/// A bit for each plane that the vertex is outside.
#[inline]
fn outcode(context: &Context, vertex: &Vertex) -> u32 {
    let [x, y, z, w] = vertex.position.parts;
    let beyond = |planes: std::ops::Range<u32>| {
        planes.map(|plane| u32::from(is_outside(context, plane, vertex)) << plane).sum::<u32>()
    };
    let is_in_view = x.abs().max(y.abs()).max(z.abs()) <= w;
    beyond(if is_in_view { USER } else { 0 }..USER + context.geometry.clip_planes.len() as u32)
}

fn intersect(context: &Context, plane: u32, inside: &Vertex, outside: &Vertex) -> Rc<Vertex> {
    let exponent = inside.position.exponent.max(outside.position.exponent);
    let (before, after) = (distance(context, plane, inside, exponent), distance(context, plane, outside, exponent));
    let excess = (bit_length(before - after) - 62).max(0);
    let fraction =
        Divisor::new(((before - after) >> excess) as i64).divide_wide(before >> excess, 62).clamp(0, 1 << 62);
    let mix = |from: i64, to: i64| {
        (i128::from(from) + (((i128::from(to) - i128::from(from)) * i128::from(fraction) + (1 << 61)) >> 62)) as i64
    };
    let mix_real = |from: &Real, to: &Real| Real::from_bits(mix(from.to_bits(), to.to_bits()));
    let mut colors = inside.colors;
    for (channel, &to) in
        colors.as_flattened_mut().as_flattened_mut().iter_mut().zip(outside.colors.as_flattened().as_flattened())
    {
        *channel = Channel::from_bits(mix(channel.to_bits().into(), to.to_bits().into()) as i32);
    }
    Rc::new(Vertex {
        position: inside.position.toward(&outside.position, fraction),
        colors,
        eye_depth: mix_real(&inside.eye_depth, &outside.eye_depth),
        starts_edge: true,
        varyings: inside.varyings.iter().zip(&outside.varyings).map(|(from, to)| mix_real(from, to)).collect(),
    })
}

/// Appends what is left of a primitive to `results`, and returns how many planes cut it.
pub fn clip(
    context: &Context,
    primitive: Assembled,
    results: &mut VecDeque<Assembled>,
    counters: &mut Counters,
) -> u32 {
    let (vertices, ignored) = match &primitive.shape {
        Shape::Point(vertex) => (std::slice::from_ref(vertex), GUARD_SIDES),
        Shape::Line { ends, .. } => (&ends[..], GUARD_SIDES),
        // Outlines are lines and points, which are not held inside the viewport later.
        Shape::Triangle { corners, .. } => {
            (&corners[..], if context.raster.has_outlines() { GUARD_SIDES } else { VIEW_SIDES })
        }
    };
    let (any, all) = vertices
        .iter()
        .map(|vertex| outcode(context, vertex))
        .fold((0, !0), |(any, all), code| (any | code, all & code));
    let cutting = any & !ignored;
    if all != 0 {
        counters.rejected += 1;
        return 0;
    }
    if cutting == 0 {
        results.push_back(primitive);
        return 0;
    }
    counters.cut += 1;
    let mut emit = |shape| results.push_back(Assembled { shape, provoking: primitive.provoking.clone() });
    match primitive.shape {
        Shape::Point(_) => {}
        Shape::Line { ends, restarts_stipple } => {
            cut_line(context, cutting, ends).into_iter().for_each(|ends| emit(Shape::Line { ends, restarts_stipple }));
        }
        Shape::Triangle { corners, outline } => {
            let polygon = cut_triangle(context, cutting, corners, outline);
            for last in 2..polygon.len() {
                let fan = [&polygon[0], &polygon[last - 1], &polygon[last]];
                let outline = u8::from(fan[0].1 && last == 2)
                    | u8::from(fan[1].1) << 1
                    | u8::from(fan[2].1 && last + 1 == polygon.len()) << 2;
                emit(Shape::Triangle { corners: fan.map(|corner| corner.0.clone()), outline });
            }
        }
    }
    cutting.count_ones()
}

fn cut_line(context: &Context, cutting: u32, mut ends: [Rc<Vertex>; 2]) -> Option<[Rc<Vertex>; 2]> {
    for plane in ones(cutting.into()).map(|plane| plane as u32) {
        match ends.each_ref().map(|end| is_outside(context, plane, end)) {
            [true, true] => return None,
            [true, false] => ends[0] = intersect(context, plane, &ends[1], &ends[0]),
            [false, true] => ends[1] = intersect(context, plane, &ends[0], &ends[1]),
            [false, false] => {}
        }
    }
    Some(ends)
}

/// Corners, each with whether the edge from it is part of the outline.
type Polygon = SmallVec<[(Rc<Vertex>, bool); 8]>;

fn cut_triangle(context: &Context, cutting: u32, corners: [Rc<Vertex>; 3], outline: u8) -> Polygon {
    let mut polygon: Polygon =
        corners.into_iter().enumerate().map(|(index, corner)| (corner, outline >> index & 1 == 1)).collect();
    for plane in ones(cutting.into()).map(|plane| plane as u32) {
        let mut kept = Polygon::new();
        for (index, (corner, is_outline)) in polygon.iter().enumerate() {
            let next = &polygon[(index + 1) % polygon.len()].0;
            match (is_outside(context, plane, corner), is_outside(context, plane, next)) {
                (false, false) => kept.push((corner.clone(), *is_outline)),
                // As in Mesa, the cut of a user plane is outlined, and that of the view volume is not.
                (false, true) => kept
                    .extend([(corner.clone(), *is_outline), (intersect(context, plane, corner, next), plane >= USER)]),
                (true, false) => kept.push((intersect(context, plane, next, corner), *is_outline)),
                (true, true) => {}
            }
        }
        polygon = kept;
    }
    polygon
}

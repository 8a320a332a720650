//! Cuts primitives by planes.

use std::collections::VecDeque;
use std::rc::Rc;

use smallvec::SmallVec;

use super::Counters;
use crate::chip::clock::ones;
use crate::chip::command::RasterFlags;
use crate::chip::number::{Channel, Divisor, Real, bit_length};
use crate::chip::packet::{Assembled, Shape, Vertex};
use crate::chip::state::Context;

/// Planes are numbered: ±x, ±y and ±z of the view volume, ±x and ±y of the guard band, then the user's.
const VIEW_SIDES: u32 = 0b1111;
const NEAR_AND_FAR: u32 = 0b11_0000;
const GUARD: u32 = 6;
const GUARD_SIDES: u32 = VIEW_SIDES << GUARD;
const USER: u32 = 10;

/// The view volume is wider by 2⁻²³, so that what a program puts on a plane in 32-bit floats counts as inside.
const SLACK_SHIFT: u32 = 23;

/// Of the share of an edge that lies inside a plane.
const FRACTION_BITS: i32 = 62;

/// How far inside a plane a vertex is, with the vertex's position brought to `exponent`.
fn distance(context: &Context, plane: u32, vertex: &Vertex, exponent: i32) -> i128 {
    if plane >= USER {
        return vertex.varyings[context.varyings.interpolated + (plane - USER) as usize].to_bits().into();
    }
    let position = vertex.position.parts_at(exponent);
    let along = i128::from(position[(plane % GUARD / 2) as usize]);
    let limit = limit(context, plane, position[3]);
    if plane.is_multiple_of(2) { limit - along } else { limit + along }
}

/// How far from the middle a plane of the view volume or the guard band lies.
#[inline(always)]
fn limit(context: &Context, plane: u32, w: i64) -> i128 {
    if plane < GUARD {
        return (w + (w >> SLACK_SHIFT)).into();
    }
    (i128::from(w) * i128::from(context.raster.guard_band[(plane % GUARD / 2) as usize].to_bits())) >> Real::FRAC_NBITS
}

fn is_outside(context: &Context, plane: u32, vertex: &Vertex) -> bool {
    distance(context, plane, vertex, vertex.position.exponent) < 0
}

/// A bit for each plane that the vertex is outside.
#[inline]
fn outcode(context: &Context, vertex: &Vertex) -> u32 {
    let [x, y, z, w] = vertex.position.parts;
    let user_planes = USER..USER + context.geometry.clip_planes.len() as u32;
    let beyond_user = user_planes.map(|plane| u32::from(is_outside(context, plane, vertex)) << plane).sum::<u32>();
    if x.abs().max(y.abs()).max(z.abs()) <= w {
        return beyond_user;
    }
    let pair = |plane: u32, along: i64| {
        let limit = limit(context, plane, w);
        (u32::from(i128::from(along) > limit) | u32::from(i128::from(-along) > limit) << 1) << plane
    };
    beyond_user | pair(0, x) | pair(2, y) | pair(4, z) | pair(GUARD, x) | pair(GUARD + 2, y)
}

fn intersect(context: &Context, plane: u32, inside: &Vertex, outside: &Vertex) -> Rc<Vertex> {
    let exponent = inside.position.exponent.max(outside.position.exponent);
    let before = distance(context, plane, inside, exponent);
    let after = distance(context, plane, outside, exponent);
    let excess = (bit_length(before - after) - 62).max(0);
    let whole = Divisor::new(((before - after) >> excess) as i64);
    let fraction = whole.divide_wide(before >> excess, FRACTION_BITS).clamp(0, 1 << FRACTION_BITS);
    let mix = |from: i64, to: i64| {
        let rise = (i128::from(to) - i128::from(from)) * i128::from(fraction);
        (i128::from(from) + ((rise + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS)) as i64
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
        point_size: inside.point_size,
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
    // With depth clamp the near and far planes only divide a primitive, and setup flattens the parts beyond them.
    let clamped = if context.raster.flags.contains(RasterFlags::DEPTH_CLAMP) { NEAR_AND_FAR } else { 0 };
    let cutting = any & !ignored & !clamped;
    let dividing = any & !all & clamped;
    if all & !clamped != 0 {
        counters.rejected += 1;
        return 0;
    }
    if cutting | dividing == 0 {
        results.push_back(primitive);
        return 0;
    }
    counters.cut += 1;
    let mut emit = |shape| results.push_back(Assembled { shape, provoking: primitive.provoking.clone() });
    match primitive.shape {
        Shape::Point(_) => {}
        Shape::Line { ends, restarts_stipple } => {
            let parts = cut_line(context, cutting, ends).map(|ends| divide_line(context, dividing, ends));
            for (index, ends) in parts.into_iter().flatten().enumerate() {
                emit(Shape::Line { ends, restarts_stipple: restarts_stipple && index == 0 });
            }
        }
        Shape::Triangle { corners, outline } => {
            let mut polygon = cut_triangle(context, cutting, corners, outline);
            for plane in ones(dividing.into()).map(|plane| plane as u32) {
                triangles(&cut_polygon(context, plane, &polygon, true)).for_each(&mut emit);
                polygon = cut_polygon(context, plane, &polygon, false);
            }
            triangles(&polygon).for_each(emit);
        }
    }
    (cutting | dividing).count_ones()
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

/// The parts of a line on each side of some planes, from its start on.
fn divide_line(context: &Context, dividing: u32, ends: [Rc<Vertex>; 2]) -> impl Iterator<Item = [Rc<Vertex>; 2]> {
    let mut points = SmallVec::<[Rc<Vertex>; 4]>::from_iter(ends);
    for plane in ones(dividing.into()).map(|plane| plane as u32) {
        let is_beyond = |index: usize| is_outside(context, plane, &points[index]);
        if let Some(after) = (1..points.len()).find(|&index| is_beyond(index - 1) != is_beyond(index)) {
            let (inside, outside) = if is_beyond(after) { (after - 1, after) } else { (after, after - 1) };
            points.insert(after, intersect(context, plane, &points[inside], &points[outside]));
        }
    }
    (1..points.len()).map(move |index| [points[index - 1].clone(), points[index].clone()])
}

/// Corners, each with whether the edge from it is part of the outline.
type Polygon = SmallVec<[(Rc<Vertex>, bool); 8]>;

fn cut_triangle(context: &Context, cutting: u32, corners: [Rc<Vertex>; 3], outline: u8) -> Polygon {
    let polygon = corners.into_iter().enumerate().map(|(index, corner)| (corner, outline >> index & 1 == 1)).collect();
    ones(cutting.into()).fold(polygon, |polygon, plane| cut_polygon(context, plane as u32, &polygon, false))
}

/// The part inside a plane, or the part outside it. Both get the same new corners.
fn cut_polygon(context: &Context, plane: u32, polygon: &Polygon, keeps_outside: bool) -> Polygon {
    let mut kept = Polygon::new();
    for (index, (corner, is_outline)) in polygon.iter().enumerate() {
        let next = &polygon[(index + 1) % polygon.len()].0;
        let is_corner_outside = is_outside(context, plane, corner);
        let is_kept = is_corner_outside == keeps_outside;
        if is_kept {
            kept.push((corner.clone(), *is_outline));
        }
        if is_corner_outside != is_outside(context, plane, next) {
            let (inside, outside) = if is_corner_outside { (next, corner) } else { (corner, next) };
            // As in Mesa, the cut of a user plane is outlined, and that of the view volume is not.
            kept.push((intersect(context, plane, inside, outside), if is_kept { plane >= USER } else { *is_outline }));
        }
    }
    kept
}

/// A polygon as a fan.
fn triangles(polygon: &Polygon) -> impl Iterator<Item = Shape> {
    (2..polygon.len()).map(|last| {
        let fan = [&polygon[0], &polygon[last - 1], &polygon[last]];
        let outline = u8::from(fan[0].1 && last == 2)
            | u8::from(fan[1].1) << 1
            | u8::from(fan[2].1 && last + 1 == polygon.len()) << 2;
        Shape::Triangle { corners: fan.map(|corner| corner.0.clone()), outline }
    })
}

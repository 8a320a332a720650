//! Vertices, and the primitives that setup makes of them.

use std::rc::Rc;

use serde::Serialize;

use super::numbers;
use crate::chip::number::{Real, color_bits};
use crate::chip::packet::{Assembled, Primitive, Shape, Smoothing, Stipple, Vertex};

/// A point, line or triangle in clip space.
#[derive(Serialize)]
pub struct ShapeVector {
    vertices: Vec<VertexVector>,
    outline: u8,
    restarts_stipple: bool,
}

#[derive(Serialize)]
struct VertexVector {
    position: [i64; 4],
    exponent: i32,
    colors: [[[i32; 4]; 2]; 2],
    varyings: Vec<i64>,
    eye_depth: i64,
    point_size: Option<i64>,
}

impl ShapeVector {
    pub fn of(assembled: &Assembled) -> Self {
        let plain = |vertex: &Rc<Vertex>| VertexVector {
            position: vertex.position.parts,
            exponent: vertex.position.exponent,
            colors: assembled.provoking.as_ref().unwrap_or(vertex).colors.map(|side| side.map(color_bits)),
            varyings: vertex.varyings.iter().map(|varying| varying.to_bits()).collect(),
            eye_depth: vertex.eye_depth.to_bits(),
            point_size: vertex.point_size.map(Real::to_bits),
        };
        Self {
            vertices: assembled.shape.vertices().iter().map(plain).collect(),
            outline: if let Shape::Triangle { outline, .. } = assembled.shape { outline } else { 0 },
            restarts_stipple: matches!(assembled.shape, Shape::Line { restarts_stipple: true, .. }),
        }
    }
}

#[derive(Serialize)]
pub struct PrimitiveVector {
    bounds: [i64; 4],
    back: bool,
    edges: [[i64; 3]; 4],
    depth: [i64; 3],
    weights: [[i64; 3]; 3],
    colors: [[[i32; 4]; 3]; 2],
    varyings: Vec<[i64; 3]>,
    depth_range: [i64; 2],
    polygon_stipple: bool,
    line_stipple: Option<[i64; 3]>,
    smooth_line: Option<[i64; 2]>,
    smooth_point: Option<[i64; 3]>,
}

impl PrimitiveVector {
    pub fn of(primitive: &Primitive) -> Self {
        let (smooth_line, smooth_point) = match primitive.smoothing {
            Smoothing::None => (None, None),
            Smoothing::Line { pixel, length } => (Some([pixel, length].map(|it| it.to_bits())), None),
            Smoothing::Point { centre: [x, y], radius } => (None, Some([x, y, radius].map(|it| it.to_bits()))),
        };
        Self {
            bounds: numbers(primitive.bounds),
            back: primitive.is_back,
            edges: primitive.edges.map(|edge| edge.to_bits()),
            depth: primitive.depth.plane.to_bits(),
            weights: primitive.weights.map(|weight| weight.plane.to_bits()),
            colors: primitive.colors.map(|gradient| gradient.map(color_bits)),
            varyings: primitive.varyings.iter().map(|gradient| gradient.map(Real::to_bits)).collect(),
            depth_range: primitive.depth_range.map(|depth| depth.to_bits()),
            polygon_stipple: matches!(primitive.stipple, Stipple::Polygon),
            line_stipple: if let Stipple::Line(counter) = primitive.stipple { Some(counter.to_bits()) } else { None },
            smooth_line,
            smooth_point,
        }
    }
}

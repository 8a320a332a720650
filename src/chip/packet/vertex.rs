//! Transformed vertices, and the points, lines and triangles that they form.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::chip::number::{Color, Real, Scaled};

#[derive(Clone, Default)]
pub struct Vertex {
    pub position: Scaled,
    /// The primary and secondary colour of the front, then of the back if lighting is two-sided.
    pub colors: [[Color; 2]; 2],
    /// Its distance in front of the eye, where anything needs that.
    pub eye_depth: Real,
    /// Its own size as a point, if the draw has a stream of those.
    pub point_size: Option<Real>,
    /// Whether the polygon's edge from here is drawn in outline.
    pub starts_edge: bool,
    /// In the order of [`crate::chip::state::context::Varyings`].
    pub varyings: SmallVec<[Real; 8]>,
}

#[derive(Clone)]
pub struct Assembled {
    pub shape: Shape,
    /// The vertex whose colours the whole primitive takes, in flat shading.
    pub provoking: Option<Rc<Vertex>>,
}

#[derive(Clone)]
pub enum Shape {
    Point(Rc<Vertex>),
    Line {
        ends: [Rc<Vertex>; 2],
        restarts_stipple: bool,
    },
    Triangle {
        corners: [Rc<Vertex>; 3],
        /// Bit n is set if the edge from corner n is part of the polygon's outline.
        outline: u8,
    },
}

impl Shape {
    #[inline(always)]
    pub fn vertices(&self) -> &[Rc<Vertex>] {
        match self {
            Shape::Point(vertex) => std::slice::from_ref(vertex),
            Shape::Line { ends, .. } => ends,
            Shape::Triangle { corners, .. } => corners,
        }
    }
}

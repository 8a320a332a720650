//! Surfaces over the unit square, for traces that need many triangles and few lines.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use crate::chip::command::choices;

choices! {
    Shape { Grid "grid", Sphere "sphere", Torus "torus", Knot "knot" }
}

/// The distance in u and v over which slopes are measured.
const STEP: f64 = 1e-4;

pub struct Surface {
    pub shape: Shape,
    /// The radius of the tube of a torus or a knot.
    pub thickness: f64,
}

impl Surface {
    /// Position, normal, u, v and tangent.
    pub fn vertex(&self, u: f64, v: f64) -> [f32; 11] {
        // At a pole the slope along u is zero, so it is taken just beside it.
        let inside = if self.shape == Shape::Sphere { v.clamp(STEP, 1.0 - STEP) } else { v };
        let tangent = (self.point(u + STEP, inside) - self.point(u - STEP, inside)).normalize_or_zero();
        let normal = tangent.cross(self.point(u, v + STEP) - self.point(u, v - STEP)).normalize_or_zero();
        let point = self.point(u, v);
        [point.x, point.y, point.z, normal.x, normal.y, normal.z, u, v, tangent.x, tangent.y, tangent.z]
            .map(|number| number as f32)
    }

    fn point(&self, u: f64, v: f64) -> DVec3 {
        match self.shape {
            Shape::Grid => DVec3::new(2.0 * u - 1.0, 2.0 * v - 1.0, 0.0),
            Shape::Sphere => {
                let (sin, cos) = libm::sincos(TAU * u);
                let (radius, depth) = libm::sincos(PI * v);
                DVec3::new(radius * sin, -depth, radius * cos)
            }
            Shape::Torus => self.tube(u, v, |along| ring(along, 1.0, 0.0)),
            Shape::Knot => self.tube(u, v, |along| {
                let (sin, cos) = libm::sincos(3.0 * TAU * along);
                ring(2.0 * along, (2.0 + cos) / 3.0, sin / 3.0)
            }),
        }
    }

    /// A tube around a closed path that never runs along z.
    fn tube(&self, u: f64, v: f64, path: impl Fn(f64) -> DVec3) -> DVec3 {
        let ahead = (path(u + STEP) - path(u - STEP)).normalize();
        let outward = ahead.cross(DVec3::Z).normalize();
        let (sin, cos) = libm::sincos(TAU * v);
        path(u) + self.thickness * (cos * outward + sin * outward.cross(ahead))
    }
}

fn ring(turns: f64, radius: f64, z: f64) -> DVec3 {
    let (sin, cos) = libm::sincos(TAU * turns);
    DVec3::new(radius * cos, radius * sin, z)
}

/// Two anticlockwise triangles for each cell of a grid of (columns + 1) × (rows + 1) vertices.
pub fn triangles(columns: u32, rows: u32) -> impl Iterator<Item = u32> {
    let corners = (0..rows).flat_map(move |row| (0..columns).map(move |column| row * (columns + 1) + column));
    corners.flat_map(move |corner| [0, 1, columns + 2, 0, columns + 2, columns + 1].map(|offset| corner + offset))
}

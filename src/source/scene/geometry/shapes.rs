//! The built-in shapes. Closed ones face outward.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec2, dvec3};

use super::{Attributes, Corner, Mesh};

impl Mesh {
    /// Adds columns × rows quads of a surface that gives a position and a normal for u and v from 0 to 1.
    pub fn add_grid(&mut self, [columns, rows]: [u32; 2], repeats: Vec2, surface: impl Fn(DVec2) -> (DVec3, DVec3)) {
        let mut corners = Vec::new();
        for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
            let uv = DVec2::new(f64::from(column) / f64::from(columns), f64::from(row) / f64::from(rows));
            let (position, normal) = surface(uv);
            let attributes = Attributes { normal: normal.as_vec3(), uv: uv.as_vec2() * repeats, ..Attributes::NONE };
            corners.push(Corner { position: self.positions.len() as u32, attributes });
            // Rounding lets the two sides of a seam, and the corners at a pole, weld.
            self.positions.push((position * 1e9).round() / 1e9);
        }
        for first in (0..rows).flat_map(|row| (0..columns).map(move |column| row * (columns + 1) + column)) {
            self.add_face(0, [0, 1, columns + 2, columns + 1].map(|step| corners[(first + step) as usize]));
        }
    }

    /// Turns an outline about y. It gives the radius and height, and the normal, from the bottom up.
    fn add_revolved(&mut self, size: [u32; 2], repeats: Vec2, outline: impl Fn(f64) -> (DVec2, DVec2)) {
        self.add_grid(size, repeats, |uv| {
            let turn = -circle(uv.x);
            let (point, normal) = outline(uv.y);
            let turned = |vector: DVec2| dvec3(vector.x * turn.y, vector.y, vector.x * turn.x);
            (turned(point), turned(normal))
        });
    }
}

fn circle(turns: f64) -> DVec2 {
    DVec2::new(libm::cos(turns * TAU), libm::sin(turns * TAU))
}

pub fn sphere(detail: u32) -> Mesh {
    let mut mesh = Mesh::default();
    let outline = |v: f64| (circle(v / 2.0 - 0.25), circle(v / 2.0 - 0.25));
    mesh.add_revolved([2 * detail.max(2), detail.max(2)], Vec2::new(2.0, 1.0), outline);
    mesh
}

pub fn torus(detail: u32) -> Mesh {
    let mut mesh = Mesh::default();
    let outline = |v: f64| (DVec2::X * 0.68 + circle(v + 0.5) * 0.32, circle(v + 0.5));
    mesh.add_revolved([2 * detail.max(3), detail.max(3)], Vec2::new(3.0, 1.0), outline);
    mesh
}

/// A cylinder if `top_radius` is 1, and a cone if it is 0.
pub fn frustum(detail: u32, top_radius: f64) -> Mesh {
    let mut mesh = Mesh::default();
    let outline = [(0.0, -1.0), (1.0, -1.0), (top_radius, 1.0), (0.0, 1.0)].map(DVec2::from);
    for pair in outline.windows(2) {
        let normal = -(pair[1] - pair[0]).perp().normalize_or_zero();
        mesh.add_revolved([2 * detail.max(2), 1], Vec2::new(3.0, 1.0), |v| (pair[0].lerp(pair[1], v), normal));
    }
    mesh
}

/// A square from −1 to 1 that faces up.
pub fn plane(detail: u32) -> Mesh {
    let mut mesh = Mesh::default();
    mesh.add_grid([detail; 2], Vec2::ONE, |uv| (dvec3(2.0 * uv.x - 1.0, 0.0, 1.0 - 2.0 * uv.y), DVec3::Y));
    mesh
}

pub fn cube() -> Mesh {
    let mut mesh = Mesh::default();
    for out in [DVec3::Z, DVec3::X, DVec3::NEG_Z, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y] {
        let across = if out.y == 0.0 { DVec3::Y.cross(out) } else { DVec3::X };
        let point = |uv: DVec2| out + across * (2.0 * uv.x - 1.0) + out.cross(across) * (2.0 * uv.y - 1.0);
        mesh.add_grid([1, 1], Vec2::ONE, |uv| (point(uv), DVec3::ZERO));
    }
    mesh.weld();
    mesh
}

pub fn tetrahedron() -> Mesh {
    deltahedron(vec![DVec3::ONE, dvec3(1.0, -1.0, -1.0), dvec3(-1.0, 1.0, -1.0), dvec3(-1.0, -1.0, 1.0)])
}

pub fn octahedron() -> Mesh {
    deltahedron(DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).collect())
}

pub fn icosahedron() -> Mesh {
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let rectangle = [(1.0, golden), (1.0, -golden), (-1.0, golden), (-1.0, -golden)];
    deltahedron(
        rectangle.into_iter().flat_map(|(a, b)| [dvec3(0.0, a, b), dvec3(a, b, 0.0), dvec3(b, 0.0, a)]).collect(),
    )
}

/// The solid whose faces are all triples of nearest neighbours.
fn deltahedron(positions: Vec<DVec3>) -> Mesh {
    let side = positions[1..].iter().map(|other| other.distance(positions[0])).fold(f64::INFINITY, f64::min);
    let count = positions.len();
    let mut mesh = Mesh { positions, ..Mesh::default() };
    for triple in (0..count).flat_map(|a| (a + 1..count).flat_map(move |b| (a + 1..count).map(move |c| [a, b, c]))) {
        let [a, b, c] = triple.map(|index| mesh.positions[index]);
        if [a - b, b - c, c - a].iter().all(|edge| edge.length() < side * 1.01) && (b - a).cross(c - a).dot(a) > 0.0 {
            mesh.add_face(0, triple.map(|index| Corner { position: index as u32, attributes: Attributes::NONE }));
        }
    }
    mesh
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::{Edges, Model};
    use super::*;

    #[test]
    fn closed_shapes_enclose_their_known_volumes() {
        let shapes = [
            (sphere(64), 4.0 / 3.0 * PI),
            (torus(64), 2.0 * PI * PI * 0.68 * 0.32 * 0.32),
            (frustum(64, 1.0), 2.0 * PI),
            (frustum(64, 0.0), 2.0 * PI / 3.0),
            (cube(), 8.0),
            (tetrahedron(), 8.0 / 3.0),
            (octahedron(), 4.0 / 3.0),
            (icosahedron(), 10.0 / 3.0 * (3.0 + 5f64.sqrt())),
        ];
        for (mut mesh, known) in shapes {
            mesh.weld();
            assert!(Edges::of_mesh(&mesh).is_closed());
            let model = Model::new(mesh, 45.0);
            let cones = model.triangles.iter().map(|triangle| model.points(triangle));
            let volume: f64 = cones.map(|[a, b, c]| a.cross(b).dot(c) / 6.0).sum();
            assert!((volume / known - 1.0).abs() < 0.003, "{volume} is not {known}");
        }
    }
}

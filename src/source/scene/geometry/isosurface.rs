//! Meshes a distance field by dual contouring: a vertex in each cell of a grid that the surface passes through, and a
//! quad across each edge that it cuts. Marching cubes would need its table of cases, and would bevel sharp edges.

use std::collections::HashMap;

use glam::{DVec3, UVec3};

use super::field::Field;
use super::{Attributes, Corner, Mesh};
use crate::error::{Result, bail};

const MAX_DETAIL: u32 = 256;
/// The cosine of the most that a corner's normal may differ from its face's. Past it the corner is on a sharp edge.
const SMOOTH: f64 = 0.85;

/// The field's values on a grid that reaches half a cell past the unit sphere, so that the mesh is closed.
struct Samples<'a> {
    field: &'a Field,
    /// Points a side.
    side: u32,
    spacing: f64,
    values: Vec<f32>,
}

/// `detail` cells span the unit sphere.
pub fn mesh(field: &Field, detail: u32) -> Result<Mesh> {
    if detail > MAX_DETAIL {
        bail!("a field takes a --detail of at most {MAX_DETAIL}");
    }
    let mut samples = Samples { field, side: detail + 2, spacing: 2.0 / f64::from(detail), values: Vec::new() };
    samples.values = samples.points().map(|point| field.distance(samples.position(point)) as f32).collect();
    let mut mesh = Mesh::default();
    let mut vertex_of_cell = HashMap::new();
    for point in samples.points().filter(|point| point.max_element() <= detail) {
        for axis in (0..3).filter(|&axis| samples.is_cut(point, axis)) {
            let (across, up) = (UVec3::AXES[(axis + 1) % 3], UVec3::AXES[(axis + 2) % 3]);
            let mut quad = [point, point - across, point - across - up, point - up].map(|cell| {
                *vertex_of_cell.entry(cell).or_insert_with(|| {
                    mesh.positions.push(samples.vertex(cell));
                    mesh.positions.len() as u32 - 1
                })
            });
            if samples.value(point) >= 0.0 {
                quad.reverse();
            }
            add_quad(&mut mesh, field, quad);
        }
    }
    if mesh.faces.is_empty() {
        bail!("the field is empty, or too thin for a --detail of {detail}");
    }
    Ok(mesh)
}

/// Cuts it along the diagonal that keeps nearer to the surface.
fn add_quad(mesh: &mut Mesh, field: &Field, [a, b, c, d]: [u32; 4]) {
    let place = |vertex: u32| mesh.positions[vertex as usize];
    let error = |from, to| field.distance(place(from).midpoint(place(to))).abs();
    let triangles = if error(a, c) <= error(b, d) { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] };
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        let facing = (b - a).cross(c - a).normalize_or_zero();
        let corners = triangle.map(|position| {
            let point = mesh.positions[position as usize];
            let mut normal = field.normal(point);
            if normal.dot(facing) < SMOOTH {
                normal = field.normal((a + b + c) / 3.0);
            }
            Corner { position, attributes: Attributes { normal: normal.as_vec3(), ..Attributes::NONE } }
        });
        mesh.add_face(0, corners);
    }
}

impl Samples<'_> {
    fn points(&self) -> impl Iterator<Item = UVec3> + use<> {
        let side = self.side;
        (0..side.pow(3)).map(move |index| UVec3::new(index % side, index / side % side, index / side / side))
    }

    fn position(&self, point: UVec3) -> DVec3 {
        (point.as_dvec3() - 0.5) * self.spacing - 1.0
    }

    fn value(&self, point: UVec3) -> f64 {
        self.values[((point.z * self.side + point.y) * self.side + point.x) as usize].into()
    }

    /// Whether the surface crosses the edge that leaves `point` along `axis`.
    fn is_cut(&self, point: UVec3, axis: usize) -> bool {
        (self.value(point) < 0.0) != (self.value(point + UVec3::AXES[axis]) < 0.0)
    }

    fn crossing(&self, point: UVec3, axis: usize) -> DVec3 {
        let is_inside = self.value(point) < 0.0;
        let (mut near, mut far) = (self.position(point), self.position(point + UVec3::AXES[axis]));
        for _ in 0..12 {
            let middle = near.midpoint(far);
            if (self.field.distance(middle) < 0.0) == is_inside { near = middle } else { far = middle }
        }
        near.midpoint(far)
    }

    /// Where the tangent planes at the cell's crossings come nearest to meeting, which finds edges and corners.
    fn vertex(&self, cell: UVec3) -> DVec3 {
        let mut planes = Vec::new();
        for axis in 0..3 {
            let (across, up) = (UVec3::AXES[(axis + 1) % 3], UVec3::AXES[(axis + 2) % 3]);
            for start in [cell, cell + across, cell + up, cell + across + up] {
                if self.is_cut(start, axis) {
                    let crossing = self.crossing(start, axis);
                    planes.push((crossing, self.field.normal(crossing)));
                }
            }
        }
        let count = planes.len() as f64;
        let mut vertex = planes.iter().map(|(crossing, _)| crossing).sum::<DVec3>() / count;
        // Descent and not a solver, so that the vertex stays near the mean wherever the planes leave it free.
        for _ in 0..40 {
            let pull: DVec3 = planes.iter().map(|&(crossing, normal)| normal * normal.dot(crossing - vertex)).sum();
            vertex = (vertex + pull / count).clamp(self.position(cell), self.position(cell + 1));
        }
        let on_surface = vertex - self.field.normal(vertex) * self.field.distance(vertex);
        on_surface.clamp_length_max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::Edges;
    use super::*;
    use crate::source::scene::parse;

    /// That of the closed mesh, in units of the field's bounding radius.
    fn volume(terms: &[&str], detail: u32) -> f64 {
        let terms: Vec<_> = terms.iter().map(|term| parse::field_term(term).unwrap()).collect();
        let mesh = mesh(&Field::new(&terms).unwrap(), detail).unwrap();
        assert!(Edges::of_mesh(&mesh).is_closed());
        mesh.faces.iter().map(|face| mesh.area_normal(face).dot(mesh.position(&mesh.corners_of(face)[0])) / 6.0).sum()
    }

    #[test]
    fn meshes_have_the_volumes_of_the_formulas() {
        let ball = 4.0 / 3.0 * PI;
        // A lens of two unit balls whose centres are 1 apart.
        let lens = 5.0 / 12.0 * PI;
        for (terms, detail, expected) in [
            (&["sphere:3:7,0,1"][..], 32, ball),
            (&["sphere:1"], 33, ball),
            (&["box:2,3,6"], 32, 8.0 * 36.0 / 343.0),
            (&["torus:0.7,0.3"], 48, 2.0 * PI * PI * 0.7 * 0.09),
            (&["sphere:1", "intersection:sphere:1:1,0,0"], 48, lens),
            (&["sphere:1", "difference:sphere:1:1,0,0"], 48, ball - lens),
            (&["sphere:1", "sphere:1:1,0,0"], 48, (2.0 * ball - lens) / 3.375),
        ] {
            let found = volume(terms, detail);
            assert!((found / expected - 1.0).abs() < 0.01, "{terms:?}: {found}, not {expected}");
        }
    }
}

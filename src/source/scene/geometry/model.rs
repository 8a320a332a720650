//! Indexed triangles, as the chip and the ray tracer take them.

use glam::{DVec3, Vec3, Vec4};

use super::{Attributes, Mesh, Stroke};

/// How many vertices in the same place are searched for an equal one.
const MOST_SEARCHED: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vertex {
    pub position: Vec3,
    pub attributes: Attributes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Triangle {
    pub vertices: [u32; 3],
    pub material: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Model {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<Triangle>,
    pub strokes: Vec<Stroke>,
}

impl Model {
    /// Folds of more than `crease` degrees stay sharp, where the mesh has no normals.
    pub fn new(mut mesh: Mesh, crease: f64) -> Self {
        mesh.complete_normals(crease);
        mesh.triangulate();
        let mut vertices = Vec::<Vertex>::new();
        let mut triangles = Vec::with_capacity(mesh.faces.len());
        // For each position, a linked list of its vertices.
        let mut newest = vec![None::<u32>; mesh.positions.len()];
        let mut older = Vec::new();
        for face in &mesh.faces {
            let numbers = std::array::from_fn(|index| {
                let corner = &mesh.corners_of(face)[index];
                let head = &mut newest[corner.position as usize];
                let mut known = std::iter::successors(*head, |&vertex| older[vertex as usize]).take(MOST_SEARCHED);
                known.find(|&vertex| vertices[vertex as usize].attributes == corner.attributes).unwrap_or_else(|| {
                    older.push(head.replace(vertices.len() as u32));
                    vertices.push(Vertex { position: mesh.position(corner).as_vec3(), attributes: corner.attributes });
                    vertices.len() as u32 - 1
                })
            });
            triangles.push(Triangle { vertices: numbers, material: face.material });
        }
        Self { vertices, triangles, strokes: mesh.strokes }
    }

    pub fn corners(&self, triangle: &Triangle) -> [&Vertex; 3] {
        triangle.vertices.map(|vertex| &self.vertices[vertex as usize])
    }

    pub fn points(&self, triangle: &Triangle) -> [DVec3; 3] {
        self.corners(triangle).map(|vertex| vertex.position.as_dvec3())
    }

    /// For each vertex, the direction in which u grows, and the sign that turns normal × tangent toward growing v.
    pub fn tangents(&self) -> Vec<Vec4> {
        let mut sums = vec![[Vec3::ZERO; 2]; self.vertices.len()];
        for triangle in &self.triangles {
            let [a, b, c] = self.corners(triangle);
            let (side_b, side_c) = (b.position - a.position, c.position - a.position);
            let (uv_b, uv_c) = (b.attributes.uv - a.attributes.uv, c.attributes.uv - a.attributes.uv);
            let sign = uv_b.perp_dot(uv_c).signum();
            for vertex in triangle.vertices {
                let [along_u, along_v] = &mut sums[vertex as usize];
                *along_u += ((side_b * uv_c.y - side_c * uv_b.y) * sign).normalize_or_zero();
                *along_v += ((side_c * uv_b.x - side_b * uv_c.x) * sign).normalize_or_zero();
            }
        }
        let tangent = |(vertex, [along_u, along_v]): (&Vertex, [Vec3; 2])| {
            let normal = vertex.attributes.normal.normalize_or(Vec3::Y);
            let tangent = along_u.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector());
            tangent.extend(normal.cross(tangent).dot(along_v).signum())
        };
        self.vertices.iter().zip(sums).map(tangent).collect()
    }

    /// For a convex model: whether `point` is inside it, or no more than `slack` outside.
    pub fn is_behind_every_face(&self, point: DVec3, slack: f64) -> bool {
        self.triangles.iter().all(|triangle| {
            let [a, b, c] = self.points(triangle);
            (b - a).cross(c - a).normalize_or_zero().dot(point - a) <= slack
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::shapes;
    use super::*;

    #[test]
    fn a_cube_shares_vertices_only_within_a_side() {
        let model = Model::new(shapes::cube(), 45.0);
        assert_eq!((model.vertices.len(), model.triangles.len()), (24, 12));
    }

    #[test]
    fn tangents_follow_u_and_know_a_mirrored_texture() {
        let mut model = Model::new(shapes::plane(1), 45.0);
        assert!(model.tangents().iter().all(|&tangent| tangent == Vec4::new(1.0, 0.0, 0.0, 1.0)));
        model.vertices.iter_mut().for_each(|vertex| vertex.attributes.uv.x *= -1.0);
        assert!(model.tangents().iter().all(|&tangent| tangent == Vec4::new(-1.0, 0.0, 0.0, -1.0)));
    }
}

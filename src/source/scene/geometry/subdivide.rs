//! Loop and Catmull-Clark subdivision.
//!
//! A boundary becomes the cubic B-spline of its own vertices, and a corner of one face stays put. Texture
//! coordinates and colours are divided linearly inside each face, so seams stay where they were. Normals are dropped.

use glam::{DVec3, Vec3};

use super::{Attributes, Corner, Edges, Mesh, check_size};
use crate::error::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    Loop,
    CatmullClark,
}

/// The mesh must be welded.
pub fn subdivide(mut mesh: Mesh, scheme: Scheme, levels: u32) -> Result<Mesh> {
    if levels == 0 || mesh.faces.is_empty() {
        return Ok(mesh);
    }
    let first_level = if scheme == Scheme::Loop { 4 * mesh.triangle_count() } else { 2 * mesh.corners.len() };
    check_size(first_level.saturating_mul(4usize.saturating_pow(levels - 1)))?;
    mesh.corners.iter_mut().for_each(|corner| corner.attributes.normal = Vec3::ZERO);
    if scheme == Scheme::Loop {
        mesh.triangulate();
    }
    for _ in 0..levels {
        let edges = Edges::of_mesh(&mesh);
        let mut finer = Mesh { positions: new_positions(&mesh, &edges, scheme), ..Mesh::default() };
        add_faces(&mesh, &edges, scheme, &mut finer);
        mesh = Mesh { strokes: mesh.strokes, ..finer };
    }
    Ok(mesh)
}

/// A sum of points, and how many.
#[derive(Clone, Copy, Default)]
struct Sum {
    total: DVec3,
    count: u32,
}

impl Sum {
    fn add(&mut self, point: DVec3) {
        self.total += point;
        self.count += 1;
    }

    fn mean(self) -> DVec3 {
        self.total / f64::from(self.count)
    }
}

/// The moved vertices, then a point for each edge, then for Catmull-Clark one for each face.
fn new_positions(mesh: &Mesh, edges: &Edges, scheme: Scheme) -> Vec<DVec3> {
    let centre = |corners: &[Corner]| corners.iter().map(|at| mesh.position(at)).sum::<DVec3>() / corners.len() as f64;
    let centres: Vec<DVec3> = mesh.faces.iter().map(|face| centre(mesh.corners_of(face))).collect();
    let [mut neighbours, mut on_boundary, mut faces] = [(); 3].map(|()| vec![Sum::default(); mesh.positions.len()]);
    let mut beside_edge = vec![Sum::default(); edges.edges.len()];
    for (face, &centre) in mesh.faces.iter().zip(&centres) {
        for corner in face.corners() {
            faces[mesh.corners[corner].position as usize].add(centre);
            beside_edge[edges.of_corner[corner] as usize].add(centre);
        }
    }
    for edge in &edges.edges {
        let [a, b] = edge.ends.map(|end| end as usize);
        for (from, to) in [(a, b), (b, a)] {
            let sums = if edge.is_boundary() { &mut on_boundary } else { &mut neighbours };
            sums[from].add(mesh.positions[to]);
        }
    }
    let vertex_points = mesh.positions.iter().enumerate().map(|(index, &old)| {
        let ring = neighbours[index].mean();
        let valence = f64::from(neighbours[index].count);
        match (on_boundary[index].count, faces[index].count, scheme) {
            (2, 2.., _) => old.lerp(on_boundary[index].mean(), 0.25),
            (0, 1.., Scheme::Loop) => {
                let root = 0.375 + 0.25 * libm::cos(std::f64::consts::TAU / valence);
                old.lerp(ring, 0.625 - root * root)
            }
            (0, 1.., Scheme::CatmullClark) => (faces[index].mean() + ring + (valence - 2.0) * old) / valence,
            _ => old,
        }
    });
    // Loop's 3/8, 3/8, 1/8, 1/8 is the same as going three quarters of the way to the faces' centres.
    let pull = if scheme == Scheme::Loop { 0.75 } else { 0.5 };
    let edge_points = edges.edges.iter().zip(&beside_edge).map(|(edge, beside)| {
        let [a, b] = edge.ends.map(|end| mesh.positions[end as usize]);
        if edge.is_boundary() { a.midpoint(b) } else { a.midpoint(b).lerp(beside.mean(), pull) }
    });
    let face_points = centres.into_iter().filter(|_| scheme == Scheme::CatmullClark);
    vertex_points.chain(edge_points).chain(face_points).collect()
}

fn add_faces(mesh: &Mesh, edges: &Edges, scheme: Scheme, finer: &mut Mesh) {
    let first_edge_point = mesh.positions.len() as u32;
    for (face, face_point) in mesh.faces.iter().zip(first_edge_point + edges.edges.len() as u32..) {
        let corners = mesh.corners_of(face);
        let count = face.corners().len();
        let after = |index: usize| Corner {
            position: first_edge_point + edges.of_corner[face.corners().start + index % count],
            attributes: Attributes::blend([index, index + 1].map(|end| (corners[end % count].attributes, 0.5))),
        };
        let attributes = Attributes::blend(corners.iter().map(|corner| (corner.attributes, 1.0 / count as f32)));
        let centre = (scheme == Scheme::CatmullClark).then_some(Corner { position: face_point, attributes });
        for (index, &corner) in corners.iter().enumerate() {
            let outline = [Some(corner), Some(after(index)), centre, Some(after(index + count - 1))];
            finer.add_face(face.material, outline.into_iter().flatten());
        }
        if scheme == Scheme::Loop {
            finer.add_face(face.material, [0, 1, 2].map(after));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::shapes;
    use super::*;

    #[test]
    fn regular_solids_have_their_known_counts() {
        for (mesh, scheme, levels, counts) in [
            (shapes::icosahedron(), Scheme::Loop, 3, (642, 1280)),
            (shapes::tetrahedron(), Scheme::Loop, 2, (34, 64)),
            (shapes::cube(), Scheme::CatmullClark, 3, (386, 384)),
            (shapes::tetrahedron(), Scheme::CatmullClark, 1, (14, 12)),
        ] {
            let mesh = subdivide(mesh, scheme, levels).unwrap();
            assert_eq!((mesh.positions.len(), mesh.faces.len()), counts);
            assert!(Edges::of_mesh(&mesh).is_closed(), "the cube's texture seams must not open");
        }
    }

    /// From the limit masks: (n²·v + 4·Σ edge neighbours + Σ face neighbours) ÷ (n·(n + 5)) for Catmull-Clark, and
    /// for Loop a weight of 3 ÷ (3 + 8·n·β) on the vertex, where n·β is 9/16 and 31/64 for n = 3 and 4.
    #[test]
    fn vertices_approach_their_limit_positions() {
        for (mesh, scheme, shrink) in [
            (shapes::cube(), Scheme::CatmullClark, 0.5),
            (shapes::tetrahedron(), Scheme::Loop, 0.4 - 0.6 / 3.0),
            (shapes::octahedron(), Scheme::Loop, 24.0 / 55.0),
        ] {
            let finer = subdivide(mesh.clone(), scheme, 6).unwrap();
            for (old, new) in mesh.positions.iter().zip(&finer.positions) {
                assert!(new.abs_diff_eq(old * shrink, 3e-4), "{scheme:?}: {old} went to {new}");
            }
        }
    }

    #[test]
    fn a_boundary_follows_the_spline_of_its_own_vertices() {
        for scheme in [Scheme::Loop, Scheme::CatmullClark] {
            let mut sheet = shapes::plane(4);
            sheet.positions[2].y = 6.0;
            sheet.positions[7].y = -50.0;
            let limit = subdivide(sheet, scheme, 5).unwrap().positions[2];
            assert!(limit.abs_diff_eq(DVec3::new(0.0, 4.0, 1.0), 3e-3), "{limit}");
        }
    }

    #[test]
    fn a_flat_sheet_keeps_its_corners_and_its_texture() {
        let mesh = subdivide(shapes::plane(2), Scheme::CatmullClark, 2).unwrap();
        for corner in &mesh.corners {
            let uv = corner.attributes.uv.as_dvec2() * 2.0 - 1.0;
            assert!(mesh.position(corner).abs_diff_eq(DVec3::new(uv.x, 0.0, -uv.y), 1e-6));
        }
    }
}

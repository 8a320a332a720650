//! Which faces meet at which edges.

use glam::DVec3;

use super::Mesh;

pub struct Edge {
    /// Two positions, the lower number first.
    pub ends: [u32; 2],
    /// How many faces run along it upward and downward.
    pub uses: [u32; 2],
}

impl Edge {
    /// Whether the surface ends or branches here.
    pub fn is_boundary(&self) -> bool {
        self.uses[0] + self.uses[1] != 2
    }
}

pub struct Edges {
    pub edges: Vec<Edge>,
    /// The edge that leaves each corner.
    pub of_corner: Vec<u32>,
}

impl Edges {
    /// `sides` has the start and end of the edge that leaves each corner.
    pub fn new(sides: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut sides: Vec<_> =
            sides.zip(0u32..).map(|([from, to], corner)| ([from.min(to), from.max(to)], from > to, corner)).collect();
        sides.sort_unstable();
        let mut found = Self { edges: Vec::new(), of_corner: vec![0; sides.len()] };
        for group in sides.chunk_by(|a, b| a.0 == b.0) {
            let mut edge = Edge { ends: group[0].0, uses: [0; 2] };
            for &(_, downward, corner) in group {
                edge.uses[usize::from(downward)] += 1;
                found.of_corner[corner as usize] = found.edges.len() as u32;
            }
            found.edges.push(edge);
        }
        found
    }

    pub fn of_mesh(mesh: &Mesh) -> Self {
        Self::new(mesh.faces.iter().flat_map(|face| {
            let corners = mesh.corners_of(face);
            (0..corners.len()).map(|index| [corners[index].position, corners[(index + 1) % corners.len()].position])
        }))
    }

    /// Whether the faces enclose space, all facing the same way.
    pub fn is_closed(&self) -> bool {
        self.edges.iter().all(|edge| edge.uses[0] == edge.uses[1])
    }
}

/// Whether a mesh is one closed surface that bends inward at every edge.
pub fn is_convex(mesh: &Mesh) -> bool {
    let edges = Edges::of_mesh(mesh);
    let mut planes = vec![None; edges.edges.len()];
    let bends_inward = mesh.faces.iter().all(|face| {
        let corners = mesh.corners_of(face);
        let centre = corners.iter().map(|corner| mesh.position(corner)).sum::<DVec3>() / corners.len() as f64;
        let own = (centre, mesh.area_normal(face).normalize_or_zero());
        face.corners().all(|corner| {
            let (point, normal) = *planes[edges.of_corner[corner] as usize].get_or_insert(own);
            normal.dot(centre - point) < 1e-6
        })
    });
    bends_inward && edges.is_closed() && mesh.positions.len() + mesh.faces.len() == edges.edges.len() + 2
}

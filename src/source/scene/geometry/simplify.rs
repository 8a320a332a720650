//! Simplification by edge collapse, cheapest first by Garland and Heckbert's quadric error.
//!
//! A vertex collapses onto a neighbour, not onto the point of least error. That costs some accuracy, but the
//! vertices that remain keep their own normals, colours and texture coordinates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DMat4, DVec3};
use smallvec::SmallVec;

use super::{Corner, Edges, Mesh};

/// How much more it costs to move a boundary or a seam than the surface.
const BORDER_WEIGHT: f64 = 100.0;
/// As if even flat ground curved slightly, on the scale of a model of radius 1.
const LENGTH_WEIGHT: f64 = 0.002;
/// A vertex of more faces stays, which bounds the work of one collapse.
const MOST_FACES: usize = 256;
const MOST_TRIES: usize = 12;

/// Keeps about `ratio` of a welded mesh's triangles; more, if only collapses that would tear or fold it remain.
pub fn simplify(mut mesh: Mesh, ratio: f64) -> Mesh {
    mesh.triangulate();
    let target = ((mesh.faces.len() as f64 * ratio).round() as usize).max(1);
    let mut collapser = Collapser::new(&mut mesh);
    // A refused collapse may be possible once its surroundings have changed, hence the rounds.
    while collapser.round(target) {}
    let alive = collapser.alive;
    let mut kept = Mesh { positions: mesh.positions.clone(), strokes: mesh.strokes.clone(), ..Mesh::default() };
    for (face, _) in mesh.faces.iter().zip(alive).filter(|(_, alive)| *alive) {
        kept.add_face(face.material, mesh.corners_of(face).iter().copied());
    }
    kept.weld();
    kept
}

struct Collapser<'a> {
    mesh: &'a mut Mesh,
    quadrics: Vec<DMat4>,
    faces_at: Vec<SmallVec<[u32; 8]>>,
    alive: Vec<bool>,
    remaining: usize,
}

/// The squared distance from a plane, as a quadratic form.
fn quadric(normal: DVec3, through: DVec3) -> DMat4 {
    let plane = normal.extend(-normal.dot(through));
    DMat4::from_cols(plane * plane.x, plane * plane.y, plane * plane.z, plane * plane.w)
}

impl<'a> Collapser<'a> {
    fn new(mesh: &'a mut Mesh) -> Self {
        let vertices = mesh.positions.len();
        let faces = mesh.faces.len();
        let mut quadrics = vec![DMat4::ZERO; vertices];
        let mut faces_at = vec![SmallVec::new(); vertices];
        let edges = Edges::of_mesh(mesh);
        let mut first_side = vec![None; edges.edges.len()];
        for (face, number) in mesh.faces.iter().zip(0..) {
            let corners = mesh.corners_of(face);
            let area_normal = mesh.area_normal(face);
            let normal = area_normal.normalize_or_zero();
            for index in 0..3 {
                let (from, to) = (&corners[index], &corners[(index + 1) % 3]);
                let start = mesh.position(from);
                let along = mesh.position(to) - mesh.position(from);
                faces_at[from.position as usize].push(number);
                quadrics[from.position as usize] += quadric(normal, start) * area_normal.length();
                let edge = edges.of_corner[face.corners().start + index] as usize;
                let side = (from.attributes.uv + to.attributes.uv, face.material);
                if edges.edges[edge].is_boundary() || *first_side[edge].get_or_insert(side) != side {
                    let wall = quadric(along.cross(normal), start) * BORDER_WEIGHT;
                    quadrics[from.position as usize] += wall;
                    quadrics[to.position as usize] += wall;
                }
            }
        }
        Self { mesh, quadrics, faces_at, alive: vec![true; faces], remaining: faces }
    }

    fn corners(&self, face: u32) -> &[Corner] {
        &self.mesh.corners[3 * face as usize..][..3]
    }

    fn corner_at(&self, face: u32, vertex: u32) -> Option<Corner> {
        self.corners(face).iter().find(|corner| corner.position == vertex).copied()
    }

    fn neighbours(&self, vertex: u32) -> SmallVec<[u32; 32]> {
        let corners = self.faces_at[vertex as usize].iter().flat_map(|&face| self.corners(face));
        let mut ring: SmallVec<_> = corners.map(|corner| corner.position).filter(|&other| other != vertex).collect();
        ring.sort_unstable();
        ring.dedup();
        ring
    }

    /// The bits of the error, which sort as it does. Long new edges cost a little, which avoids slivers.
    fn cost(&self, from: u32, to: u32) -> u64 {
        let end = self.mesh.positions[to as usize].extend(1.0);
        let error = end.dot((self.quadrics[from as usize] + self.quadrics[to as usize]) * end);
        let corners = self.faces_at[from as usize].iter().flat_map(|&face| self.corners(face));
        let longest = corners.map(|at| self.mesh.position(at).distance_squared(end.truncate())).fold(0.0, f64::max);
        (error.max(0.0) + LENGTH_WEIGHT * longest * longest * longest).to_bits()
    }

    /// Says whether any edge collapsed.
    fn round(&mut self, target: usize) -> bool {
        let before = self.remaining;
        // Each vertex waits once, with its cost when last looked at, and how many of its edges have been refused.
        let mut queue: BinaryHeap<_> = (0..self.faces_at.len() as u32).map(|from| Reverse((0, from, 0))).collect();
        while self.remaining > target
            && let Some(Reverse((known, from, refused))) = queue.pop()
        {
            let is_movable = |vertex: u32| self.faces_at[vertex as usize].len() <= MOST_FACES;
            let ends = self.neighbours(from).into_iter().filter(|&to| is_movable(from) && is_movable(to));
            let mut edges: SmallVec<[_; 16]> = ends.map(|to| (self.cost(from, to), to)).collect();
            edges.sort_unstable();
            let Some(&(cost, _)) = edges.get(refused) else { continue };
            if cost > known {
                queue.push(Reverse((cost, from, refused)));
            } else if !edges[..=refused].iter().any(|&(_, to)| self.collapse(from, to)) && refused < MOST_TRIES {
                queue.push(Reverse((cost, from, refused + 1)));
            }
        }
        self.remaining < before
    }

    /// Moves `from` onto `to`, unless that would pinch the surface, fold a face over or cross a seam.
    fn collapse(&mut self, from: u32, to: u32) -> bool {
        let (vanishing, moving): (Vec<u32>, Vec<u32>) =
            self.faces_at[from as usize].iter().partition(|&&face| self.corner_at(face, to).is_some());
        let (ring, other_ring) = (self.neighbours(from), self.neighbours(to));
        let shared = ring.iter().filter(|vertex| other_ring.contains(vertex)).count();
        let is_last_solid = ring.len() == 3 && other_ring.len() == 3 && shared == 2;
        if vanishing.is_empty() || shared != vanishing.len() || is_last_solid || vanishing.len() == self.remaining {
            return false;
        }
        let moved = moving.iter().map(|&face| self.moved_corner(face, from, to, &vanishing));
        let Some(moved) = moved.collect::<Option<Vec<_>>>() else { return false };
        for (index, corner) in moved {
            self.mesh.corners[index] = corner;
        }
        for &face in &vanishing {
            self.alive[face as usize] = false;
            for corner in &self.mesh.corners[3 * face as usize..][..3] {
                self.faces_at[corner.position as usize].retain(|other| *other != face);
            }
        }
        self.remaining -= vanishing.len();
        self.faces_at[from as usize].clear();
        self.faces_at[to as usize].extend(moving);
        self.quadrics[to as usize] = self.quadrics[to as usize] + self.quadrics[from as usize];
        true
    }

    /// The corner of `face` at `from`, as it will be at `to`: like that of a vanishing face on its side of any seam.
    fn moved_corner(&self, face: u32, from: u32, to: u32, vanishing: &[u32]) -> Option<(usize, Corner)> {
        let index = self.corners(face).iter().position(|corner| corner.position == from)?;
        let [own, b, c] = [0, 1, 2].map(|step| self.corners(face)[(index + step) % 3]);
        let normal_from = |apex: DVec3| (self.mesh.position(&b) - apex).cross(self.mesh.position(&c) - apex);
        let [old, new] = [from, to].map(|vertex| normal_from(self.mesh.positions[vertex as usize]));
        if old != DVec3::ZERO && old.dot(new) <= 0.2 * old.length() * new.length() {
            return None;
        }
        let (was, mut becomes) = (vanishing.iter())
            .filter_map(|&other| self.corner_at(other, from).zip(self.corner_at(other, to)))
            .filter(|(was, _)| was.attributes.uv == own.attributes.uv)
            .min_by_key(|(was, _)| was.attributes.normal != own.attributes.normal)?;
        if was.attributes.normal != own.attributes.normal {
            becomes.attributes.normal = own.attributes.normal;
        }
        Some((3 * face as usize + index, becomes))
    }
}

#[cfg(test)]
mod tests {
    use super::super::shapes;
    use super::*;

    #[test]
    fn a_simplified_sphere_stays_near_the_true_one() {
        let mut sphere = shapes::sphere(48);
        sphere.weld();
        let before = sphere.triangle_count();
        let mesh = simplify(sphere, 0.1);
        assert!(mesh.faces.len().abs_diff(before / 10) <= 2);
        assert!(Edges::of_mesh(&mesh).edges.iter().all(|edge| edge.uses == [1, 1]));
        // Equal equilateral faces would lie this far inside, which is the best that can be done.
        let best = 8.0 * std::f64::consts::PI / (3.0 * 3f64.sqrt() * mesh.faces.len() as f64);
        for face in &mesh.faces {
            let corners = mesh.corners_of(face);
            let depth = 1.0 - corners.iter().map(|corner| mesh.position(corner) / 3.0).sum::<DVec3>().length();
            assert!(depth < 3.0 * best, "{depth} against {best}");
            let spans_seam =
                corners.windows(2).any(|pair| (pair[0].attributes.uv - pair[1].attributes.uv).x.abs() > 1.0);
            assert!(!spans_seam && mesh.area_normal(face).dot(mesh.position(&corners[0])) > 0.0);
        }
    }

    #[test]
    fn a_flat_sheet_keeps_its_outline() {
        let mesh = simplify(shapes::plane(16), 0.01);
        assert!(mesh.faces.len() <= 5);
        assert_eq!(mesh.faces.iter().map(|face| mesh.area_normal(face).y / 2.0).sum::<f64>(), 4.0);
    }
}

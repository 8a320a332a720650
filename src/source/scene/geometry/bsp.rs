//! A BSP tree, which gives the triangles in exact depth order from any viewpoint.
//!
//! With only the triangles' own planes, a convex model makes a chain and the build takes n² steps. So large sets are
//! halved by planes along the axes, at the price of more cuts.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, DVec4};

use super::{Attributes, Model, Triangle, Vertex};
use crate::error::{Result, bail};

/// The most triangles in a tree, after cutting.
pub const MAX_BSP_TRIANGLES: usize = 4_000_000;
/// Sets of up to this many may be split by a triangle's plane, however lopsided.
const SMALL_SET: usize = 256;
/// A point this near a plane lies in it. Models fill the unit sphere, and have 24-bit positions.
const THICKNESS: f64 = 5e-7;

pub fn check_size(triangles: usize, limit: usize) -> Result<()> {
    if triangles > limit {
        bail!("the BSP tree would pass its limit of {limit} triangles; try --simplify, or another --order");
    }
    Ok(())
}

struct Node {
    plane: DVec4,
    /// The triangles in the plane.
    triangles: Range<u32>,
    /// Behind and before the plane.
    children: [Option<u32>; 2],
}

pub struct Bsp {
    nodes: Vec<Node>,
}

impl Bsp {
    /// Cuts and reorders the model's triangles, of which there may then be `limit`.
    pub fn build(model: &mut Model, limit: usize) -> Result<Self> {
        let mut nodes = Vec::<Node>::new();
        let mut total = model.triangles.len();
        let mut pending = vec![(std::mem::take(&mut model.triangles), None::<(usize, usize)>)];
        while let Some((set, parent)) = pending.pop() {
            check_size(total, limit)?;
            if set.is_empty() {
                continue;
            }
            if let Some((parent, side)) = parent {
                nodes[parent].children[side] = Some(nodes.len() as u32);
            }
            let (plane, [behind, before, within]) = divide(model, &set);
            total += behind.len() + before.len() + within.len() - set.len();
            let first = model.triangles.len() as u32;
            model.triangles.extend(within);
            pending.extend([(behind, Some((nodes.len(), 0))), (before, Some((nodes.len(), 1)))]);
            nodes.push(Node { plane, triangles: first..model.triangles.len() as u32, children: [None; 2] });
        }
        Ok(Self { nodes })
    }

    /// The triangles of the model that the tree was built from, such that none hides a later one.
    pub fn back_to_front(&self, model: &Model, eye: DVec3) -> Vec<Triangle> {
        let mut order = Vec::with_capacity(model.triangles.len());
        let mut waiting = Vec::new();
        let mut next = (!self.nodes.is_empty()).then_some(0);
        loop {
            while let Some(number) = next {
                let node = &self.nodes[number as usize];
                let near = usize::from(node.plane.dot(eye.extend(1.0)) > 0.0);
                waiting.push((&node.triangles, node.children[near]));
                next = node.children[1 - near];
            }
            let Some((triangles, near)) = waiting.pop() else { return order };
            order.extend(&model.triangles[triangles.start as usize..triangles.end as usize]);
            next = near;
        }
    }
}

fn heights(model: &Model, triangle: &Triangle, plane: DVec4) -> [f64; 3] {
    let height = |point: DVec3| plane.dot(point.extend(1.0));
    model.points(triangle).map(height).map(|height| if height.abs() < THICKNESS { 0.0 } else { height })
}

/// Whether a triangle reaches behind a plane, and before it.
fn sides(heights: [f64; 3]) -> [bool; 2] {
    [heights.iter().any(|&height| height < 0.0), heights.iter().any(|&height| height > 0.0)]
}

/// A plane and the pieces that it makes of a set, never all on one side: the build would then meet the same set again.
fn divide(model: &mut Model, set: &[Triangle]) -> (DVec4, [Vec<Triangle>; 3]) {
    let plane = choose_plane(model, set);
    let [behind, before, within] = split(model, set, plane);
    let is_one_sided = within.is_empty() && (behind.is_empty() || before.is_empty());
    if !is_one_sided {
        return (plane, [behind, before, within]);
    }
    let plane = own_plane(model, &set[0]);
    let [behind, before, mut within] = split(model, &set[1..], plane);
    // It is not tested, since rounding can put a triangle with no area beside its own plane.
    within.push(set[0]);
    (plane, [behind, before, within])
}

/// For a triangle that has shrunk to a line, any plane along that line.
fn own_plane(model: &Model, triangle: &Triangle) -> DVec4 {
    let [a, b, c] = model.points(triangle);
    let along = (b - a + (c - a)).normalize_or(DVec3::X);
    let normal = (b - a).cross(c - a).normalize_or(along.any_orthonormal_vector());
    normal.extend(-normal.dot(a))
}

/// The best of a few planes, judged on a sample of the set.
fn choose_plane(model: &Model, set: &[Triangle]) -> DVec4 {
    let sample = |count: usize| set.iter().step_by(set.len().div_ceil(count));
    let own_planes = sample(5).map(|triangle| own_plane(model, triangle));
    let is_large = set.len() > SMALL_SET;
    let halving = (0..3).filter(|_| is_large).map(|axis| {
        let mut places: Vec<f64> = sample(64).map(|triangle| model.points(triangle)[0][axis]).collect();
        places.sort_by(f64::total_cmp);
        DVec3::AXES[axis].extend(-places[places.len() / 2])
    });
    let cost = |plane: &DVec4| {
        let mut counts = [0usize; 4];
        for triangle in sample(if is_large { 256 } else { 24 }) {
            let [behind, before] = sides(heights(model, triangle, *plane));
            counts[usize::from(behind) + 2 * usize::from(before)] += 1;
        }
        let [_, behind, before, cut] = counts;
        behind.max(before) + cut * if is_large { 2 } else { 16 }
    };
    own_planes.chain(halving).min_by_key(cost).unwrap_or(DVec4::X)
}

/// The pieces behind, before and in the plane.
fn split(model: &mut Model, set: &[Triangle], plane: DVec4) -> [Vec<Triangle>; 3] {
    let mut pieces = [Vec::new(), Vec::new(), Vec::new()];
    let mut cuts = HashMap::new();
    for triangle in set {
        let heights = heights(model, triangle, plane);
        match sides(heights) {
            [true, false] => pieces[0].push(*triangle),
            [false, true] => pieces[1].push(*triangle),
            [false, false] => pieces[2].push(*triangle),
            [true, true] => {
                for (pieces, sign) in pieces.iter_mut().zip([-1.0, 1.0]) {
                    let mut outline = Vec::new();
                    for ends in [[0, 1], [1, 2], [2, 0]] {
                        let mut ends = ends.map(|end| (triangle.vertices[end], heights[end]));
                        outline.extend((ends[0].1 * sign >= 0.0).then_some(ends[0].0));
                        if ends[0].1 * ends[1].1 < 0.0 {
                            ends.sort_by(|a, b| a.1.total_cmp(&b.1));
                            outline.push(*cuts.entry(ends.map(|end| end.0)).or_insert_with(|| add_cut(model, ends)));
                        }
                    }
                    let fan = outline[1..].windows(2).map(|pair| [outline[0], pair[0], pair[1]]);
                    pieces.extend(fan.map(|vertices| Triangle { vertices, ..*triangle }));
                }
            }
        }
    }
    pieces
}

/// Adds the vertex where an edge, given by its ends and their heights, meets the plane.
fn add_cut(model: &mut Model, [(from, below), (to, above)]: [(u32, f64); 2]) -> u32 {
    let from = model.vertices[from as usize];
    let to = model.vertices[to as usize];
    let t = below / (below - above);
    model.vertices.push(Vertex {
        position: from.position.as_dvec3().lerp(to.position.as_dvec3(), t).as_vec3(),
        attributes: Attributes::blend([(from.attributes, 1.0 - t as f32), (to.attributes, t as f32)]),
    });
    model.vertices.len() as u32 - 1
}

#[cfg(test)]
mod tests {
    use super::super::{Corner, Mesh, shapes};
    use super::*;

    fn area(model: &Model) -> f64 {
        model
            .triangles
            .iter()
            .map(|triangle| model.points(triangle))
            .map(|[a, b, c]| (b - a).cross(c - a).length())
            .sum()
    }

    #[test]
    fn cutting_keeps_the_surface_and_the_order_has_each_piece_once() {
        let mut model = Model::new(shapes::torus(16), 45.0);
        let before = area(&model);
        let mut order = Bsp::build(&mut model, MAX_BSP_TRIANGLES).unwrap().back_to_front(&model, DVec3::ONE);
        assert!((area(&model) / before - 1.0).abs() < 1e-5);
        order.sort();
        model.triangles.sort();
        assert_eq!(order, model.triangles);
    }

    /// Each triangle's plane cuts all the others, and the cheapest plane only touches their common corner.
    #[test]
    fn a_fan_of_crossing_triangles_is_divided() {
        let mut mesh = Mesh { positions: vec![DVec3::ZERO], ..Mesh::default() };
        for blade in 0..300 {
            let (sin, cos) = libm::sincos(f64::from(blade) / 100.0);
            mesh.positions.extend([DVec3::new(1.0, cos, sin), DVec3::new(1.0, -cos, -sin)]);
            let corners = [0, 2 * blade + 1, 2 * blade + 2];
            mesh.add_face(0, corners.map(|position| Corner { position, attributes: Attributes::NONE }));
        }
        let mut model = Model::new(mesh, 45.0);
        let before = area(&model);
        Bsp::build(&mut model, MAX_BSP_TRIANGLES).unwrap();
        assert!((area(&model) / before - 1.0).abs() < 1e-5);
    }

    #[test]
    fn a_tree_that_grows_past_its_limit_is_refused() {
        let mut model = Model::new(shapes::torus(16), 45.0);
        let error = Bsp::build(&mut model, 1100).err().unwrap();
        assert!(error.to_string().contains("limit of 1100 triangles"));
    }
}

//! A k-d tree, split by the surface-area heuristic. Cells never overlap; a triangle is in each that its box reaches.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::MEMBERS_A_TRIANGLE;
use super::bounds::Bounds;
use crate::source::scene::reference::ray::Search;

/// The planes tried along each axis, besides the two that cut off empty space.
const BINS: usize = 16;
/// What a step through a node costs, in tests of a triangle.
const STEP_COST: f32 = 0.7;
const MAX_DEPTH: u32 = 40;
/// Keeps a plane off the triangles that it is meant to cut away from empty space.
const GAP: f32 = 1e-5;

enum Node {
    /// The node below the plane is the next one.
    Split {
        axis: u8,
        plane: f32,
        above: u32,
    },
    Leaf(Range<u32>),
}

pub struct KdTree {
    bounds: Bounds,
    nodes: Vec<Node>,
    members: Vec<u32>,
}

impl KdTree {
    pub fn new(triangles: &[[Vec3; 3]]) -> Self {
        let boxes: Vec<Bounds> = triangles.iter().map(|&triangle| Bounds::around(triangle)).collect();
        let bounds = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::join);
        let mut tree = Self { bounds, nodes: Vec::new(), members: Vec::new() };
        tree.grow(&boxes, (0..boxes.len() as u32).collect(), bounds, MEMBERS_A_TRIANGLE * boxes.len(), 0);
        tree
    }

    /// Adds the subtree of a cell, whose leaves may list `room` triangles in all.
    fn grow(&mut self, boxes: &[Bounds], set: Vec<u32>, cell: Bounds, room: usize, depth: u32) {
        let node = self.nodes.len();
        if let Some((axis, plane)) = best_plane(boxes, &set, cell).filter(|_| depth < MAX_DEPTH) {
            let reach = |number: u32| boxes[number as usize].padded().map(|corner| corner[axis]);
            let below: Vec<u32> = set.iter().copied().filter(|&number| reach(number)[0] <= f64::from(plane)).collect();
            let above: Vec<u32> = set.iter().copied().filter(|&number| reach(number)[1] >= f64::from(plane)).collect();
            if below.len() + above.len() <= room {
                drop(set);
                let room_below = room * below.len() / (below.len() + above.len());
                let [cell_below, cell_above] = halves(cell, axis, plane);
                self.nodes.push(Node::Leaf(0..0));
                self.grow(boxes, below, cell_below, room_below, depth + 1);
                self.nodes[node] = Node::Split { axis: axis as u8, plane, above: self.nodes.len() as u32 };
                return self.grow(boxes, above, cell_above, room - room_below, depth + 1);
            }
        }
        let first = self.members.len() as u32;
        self.members.extend(set);
        self.nodes.push(Node::Leaf(first..self.members.len() as u32));
    }

    pub fn search(&self, triangles: &[[Vec3; 3]], search: &mut Search) {
        let inverse = search.ray.direction.recip();
        if let Some(span) = self.bounds.span(search.ray.origin, inverse) {
            self.visit(0, span, inverse, triangles, search);
        }
    }

    /// `span` is the part of the ray that lies in the node's cell.
    fn visit(&self, node: u32, span: Range<f64>, inverse: DVec3, triangles: &[[Vec3; 3]], search: &mut Search) {
        if span.start > span.end || span.start > search.limit {
            return;
        }
        search.tests.steps += 1;
        match self.nodes[node as usize] {
            Node::Leaf(Range { start, end }) => {
                self.members[start as usize..end as usize].iter().for_each(|&number| search.test(triangles, number));
            }
            Node::Split { axis, plane, above } => {
                let axis = usize::from(axis);
                // For a ray in the plane this is not a number, and `min` and `max` give it both sides.
                let crossing = (f64::from(plane) - search.ray.origin[axis]) * inverse[axis];
                let [near, far] = if inverse[axis] > 0.0 { [node + 1, above] } else { [above, node + 1] };
                self.visit(near, span.start..span.end.min(crossing), inverse, triangles, search);
                self.visit(far, span.start.max(crossing)..span.end, inverse, triangles, search);
            }
        }
    }
}

fn halves(cell: Bounds, axis: usize, plane: f32) -> [Bounds; 2] {
    let [mut below, mut above] = [cell; 2];
    below.high[axis] = plane;
    above.low[axis] = plane;
    [below, above]
}

/// The axis and the plane that make a ray through the cell cheapest, if any beats testing the whole set.
fn best_plane(boxes: &[Bounds], set: &[u32], cell: Bounds) -> Option<(usize, f32)> {
    let members = || set.iter().map(|&number| boxes[number as usize]);
    let filled = members().reduce(Bounds::join)?;
    let mut best = None;
    let mut least_cost = set.len() as f32;
    for axis in 0..3 {
        let low = (filled.low[axis] - GAP).max(cell.low[axis]);
        let width = ((filled.high[axis] + GAP).min(cell.high[axis]) - low) / BINS as f32;
        let bin = |place: f32| (((place - low) / width) as usize).min(BINS - 1);
        let mut starts = [0; BINS + 1];
        let mut ends = [0; BINS + 1];
        for member in members() {
            starts[bin(member.low[axis])] += 1;
            ends[bin(member.high[axis])] += 1;
        }
        let (mut below, mut above) = (0, set.len());
        for edge in 0..=BINS {
            let plane = low + width * edge as f32;
            let [area_below, area_above] = halves(cell, axis, plane).map(Bounds::area);
            let cost = STEP_COST + (area_below * below as f32 + area_above * above as f32) / cell.area();
            if cost < least_cost && cell.low[axis] < plane && plane < cell.high[axis] {
                best = Some((axis, plane));
                least_cost = cost;
            }
            below += starts[edge];
            above -= ends[edge];
        }
    }
    best
}

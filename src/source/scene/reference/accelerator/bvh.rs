//! A bounding-volume hierarchy, split by the surface-area heuristic. Boxes may overlap; each triangle is in one leaf.

use glam::Vec3;

use super::bounds::Bounds;
use crate::source::scene::reference::ray::Search;

const BINS: usize = 12;
const LEAF_TRIANGLES: usize = 4;
/// From this depth on sets are halved, so that no tree is deeper than the stack of a search.
const DEEPEST_HEURISTIC: usize = 36;
const STACK: usize = 64;

/// A leaf of `count` triangles from `first`, or with a count of 0 the parent of nodes `first` and `first + 1`.
struct Node {
    bounds: Bounds,
    first: u32,
    count: u32,
}

/// A triangle's points, and its number.
type Item = ([Vec3; 3], u32);

pub struct Bvh {
    nodes: Vec<Node>,
    members: Vec<u32>,
}

impl Bvh {
    pub fn new(triangles: &[[Vec3; 3]]) -> Self {
        let mut items: Vec<Item> = triangles.iter().copied().zip(0..).collect();
        let leaf = |items: &[Item], first: usize| Node {
            bounds: Bounds::around(items.iter().flat_map(|item| item.0)),
            first: first as u32,
            count: items.len() as u32,
        };
        let mut nodes = vec![leaf(&items, 0)];
        let mut pending = vec![(0, 0)];
        while let Some((node, depth)) = pending.pop() {
            let first = nodes[node].first as usize;
            let children = nodes.len();
            let set = &mut items[first..][..nodes[node].count as usize];
            if set.len() > LEAF_TRIANGLES {
                let middle = partition(set, depth);
                nodes[node].first = children as u32;
                nodes[node].count = 0;
                nodes.extend([leaf(&set[..middle], first), leaf(&set[middle..], first + middle)]);
                pending.extend([(children, depth + 1), (children + 1, depth + 1)]);
            }
        }
        Self { nodes, members: items.iter().map(|item| item.1).collect() }
    }

    pub fn search(&self, triangles: &[[Vec3; 3]], search: &mut Search) {
        let origin = search.ray.origin;
        let inverse = search.ray.direction.recip();
        let entry = |node: u32| {
            (node, self.nodes[node as usize].bounds.span(origin, inverse).map_or(f64::INFINITY, |span| span.start))
        };
        let mut stack = [entry(0); STACK];
        let mut height = 1;
        search.tests.steps += 1;
        while height > 0 {
            height -= 1;
            let (node, distance) = stack[height];
            let node = &self.nodes[node as usize];
            if distance >= search.limit {
                continue;
            }
            if node.count == 0 {
                let (left, right) = (entry(node.first), entry(node.first + 1));
                let nearer_last = if left.1 < right.1 { [right, left] } else { [left, right] };
                stack[height..height + 2].copy_from_slice(&nearer_last);
                height += 2;
                search.tests.steps += 2;
                continue;
            }
            for &number in &self.members[node.first as usize..][..node.count as usize] {
                search.test(triangles, number);
            }
        }
    }
}

/// Reorders a set into two parts, neither empty, and returns the length of the first.
fn partition(set: &mut [Item], depth: usize) -> usize {
    let centre = |item: &Item| item.0[0] + item.0[1] + item.0[2];
    let Bounds { low, high } = Bounds::around(set.iter().map(centre));
    let axis = (high - low).max_position();
    let scale = BINS as f32 / (high - low)[axis];
    let mut bins = [(Bounds::EMPTY, 0); BINS];
    for item in &*set {
        let bin = &mut bins[(((centre(item)[axis] - low[axis]) * scale) as usize).min(BINS - 1)];
        *bin = (bin.0.join(Bounds::around(item.0)), bin.1 + 1);
    }
    let merge =
        |bins: &[(Bounds, usize)]| bins.iter().fold((Bounds::EMPTY, 0), |sum, bin| (sum.0.join(bin.0), sum.1 + bin.1));
    let cost = |parts: &[(Bounds, usize); 2]| parts.iter().map(|part| part.0.area() * part.1 as f32).sum::<f32>();
    let best = (1..BINS)
        .map(|split| [merge(&bins[..split]), merge(&bins[split..])])
        .filter(|parts| parts[0].1 > 0 && parts[1].1 > 0 && depth < DEEPEST_HEURISTIC)
        .min_by(|a, b| cost(a).total_cmp(&cost(b)));
    let middle = best.map_or(set.len() / 2, |parts| parts[0].1);
    set.select_nth_unstable_by(middle, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]).then(a.1.cmp(&b.1)));
    middle
}

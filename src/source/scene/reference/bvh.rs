//! A bounding-volume hierarchy over triangles, split by the surface-area heuristic.

use glam::{DVec3, Vec3};

const BINS: usize = 12;
const LEAF_TRIANGLES: usize = 4;
/// From this depth on sets are halved, so that no tree is deeper than the stack of a search.
const DEEPEST_HEURISTIC: usize = 36;
const STACK: usize = 64;

#[derive(Debug, Clone, Copy)]
pub struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Ray {
    pub fn at(&self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hit {
    pub distance: f64,
    pub triangle: usize,
    /// The weights of the three vertices.
    pub weights: [f64; 3],
    pub is_front: bool,
}

#[derive(Clone, Copy)]
struct Bounds([Vec3; 2]);

impl Bounds {
    const EMPTY: Bounds = Bounds([Vec3::INFINITY, Vec3::NEG_INFINITY]);

    fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.join(Bounds([point; 2])))
    }

    fn join(self, other: Bounds) -> Self {
        Self([self.0[0].min(other.0[0]), self.0[1].max(other.0[1])])
    }

    fn area(self) -> f32 {
        let size = (self.0[1] - self.0[0]).max(Vec3::ZERO);
        size.x * size.y + size.y * size.z + size.z * size.x
    }

    /// Where a ray enters, or infinity. The margin keeps rays that graze a side.
    fn entry(self, origin: DVec3, inverse: DVec3) -> f64 {
        let low = (self.0[0].as_dvec3() - 1e-9 - origin) * inverse;
        let high = (self.0[1].as_dvec3() + 1e-9 - origin) * inverse;
        let (enter, leave) = (low.min(high).max_element().max(0.0), low.max(high).min_element());
        if enter <= leave { enter } else { f64::INFINITY }
    }
}

/// A leaf of `count` triangles from `first`, or with a count of 0 the parent of nodes `first` and `first + 1`.
struct Node {
    bounds: Bounds,
    first: u32,
    count: u32,
}

/// A triangle's points, and its number as it was given.
type Item = ([Vec3; 3], u32);

pub struct Bvh {
    nodes: Vec<Node>,
    items: Vec<Item>,
}

impl Bvh {
    pub fn new(triangles: impl Iterator<Item = [Vec3; 3]>) -> Self {
        let mut items: Vec<Item> = triangles.zip(0..).collect();
        let leaf = |items: &[Item], first: usize| Node {
            bounds: Bounds::around(items.iter().flat_map(|item| item.0)),
            first: first as u32,
            count: items.len() as u32,
        };
        let (mut nodes, mut pending) = (vec![leaf(&items, 0)], vec![(0, 0)]);
        while let Some((node, depth)) = pending.pop() {
            let (first, children) = (nodes[node].first as usize, nodes.len());
            let set = &mut items[first..][..nodes[node].count as usize];
            if set.len() > LEAF_TRIANGLES {
                let middle = partition(set, depth);
                (nodes[node].first, nodes[node].count) = (children as u32, 0);
                nodes.extend([leaf(&set[..middle], first), leaf(&set[middle..], first + middle)]);
                pending.extend([(children, depth + 1), (children + 1, depth + 1)]);
            }
        }
        Self { nodes, items }
    }

    /// The nearest hit before `limit` that `accept` takes.
    pub fn nearest(&self, ray: &Ray, mut limit: f64, accept: impl Fn(&Hit) -> bool) -> Option<Hit> {
        let inverse = ray.direction.recip();
        let entry = |node: u32| (node, self.nodes[node as usize].bounds.entry(ray.origin, inverse));
        let (mut stack, mut height, mut best) = ([entry(0); STACK], usize::from(!self.items.is_empty()), None);
        while height > 0 {
            height -= 1;
            let (node, distance) = stack[height];
            let node = &self.nodes[node as usize];
            if distance >= limit {
                continue;
            }
            if node.count == 0 {
                let (left, right) = (entry(node.first), entry(node.first + 1));
                stack[height..height + 2].copy_from_slice(&if left.1 < right.1 {
                    [right, left]
                } else {
                    [left, right]
                });
                height += 2;
                continue;
            }
            for item in &self.items[node.first as usize..][..node.count as usize] {
                if let Some(hit) = intersect(ray, item).filter(|hit| hit.distance < limit && accept(hit)) {
                    (limit, best) = (hit.distance, Some(hit));
                }
            }
        }
        best
    }
}

/// Reorders a set into two parts, neither empty, and returns the length of the first.
fn partition(set: &mut [Item], depth: usize) -> usize {
    let centre = |item: &Item| item.0[0] + item.0[1] + item.0[2];
    let Bounds([low, high]) = Bounds::around(set.iter().map(centre));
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

/// Möller and Trumbore's test. The margin keeps rays from slipping between neighbours.
fn intersect(ray: &Ray, (points, number): &Item) -> Option<Hit> {
    let [a, b, c] = points.map(|point| point.as_dvec3());
    let (side_b, side_c, from_a) = (b - a, c - a, ray.origin - a);
    let (across, along) = (ray.direction.cross(side_c), from_a.cross(side_b));
    let determinant = side_b.dot(across);
    let [u, v, distance] = [from_a.dot(across), ray.direction.dot(along), side_c.dot(along)].map(|x| x / determinant);
    let weights = [1.0 - u - v, u, v];
    let is_hit = distance > 0.0 && weights.iter().all(|&weight| weight >= -1e-10);
    is_hit.then_some(Hit { distance, triangle: *number as usize, weights, is_front: determinant > 0.0 })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn point() -> impl Strategy<Value = Vec3> {
        // A coarse grid makes flat boxes, equal centres and rays along an axis common.
        prop::array::uniform3(-8i8..8).prop_map(|place| Vec3::from(place.map(f32::from)) / 4.0)
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(48))]
        #[test]
        fn hits_equal_those_of_testing_every_triangle(
            triangles in prop::collection::vec([point(), point(), point()], 0..400),
            rays in prop::collection::vec([point(), point()], 100),
        ) {
            let bvh = Bvh::new(triangles.iter().map(|&[a, b, c]| [a, a + b / 4.0, a + c / 4.0]));
            for [origin, direction] in rays.into_iter().filter(|ray| ray[1] != Vec3::ZERO) {
                let ray = Ray { origin: origin.as_dvec3(), direction: direction.as_dvec3() };
                let every = bvh.items.iter().filter_map(|item| intersect(&ray, item)).map(|hit| hit.distance);
                let found = bvh.nearest(&ray, f64::INFINITY, |_| true);
                prop_assert_eq!(found.map(|hit| hit.distance), every.reduce(f64::min));
            }
        }
    }
}

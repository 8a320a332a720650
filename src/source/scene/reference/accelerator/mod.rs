//! Three ways to spare a ray most of the triangles. They find the same hit, at different costs.

mod bounds;
mod bvh;
mod grid;
mod kd_tree;

use glam::Vec3;

use self::bvh::Bvh;
use self::grid::Grid;
use self::kd_tree::KdTree;
use super::ray::Search;

/// Bounds the memory of a grid and a k-d tree: on average a triangle is listed in at most so many cells.
const MEMBERS_A_TRIANGLE: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Accelerator {
    Bvh,
    Grid,
    KdTree,
}

impl Accelerator {
    /// What its steps are.
    pub fn steps_name(self) -> &'static str {
        match self {
            Self::Bvh => "boxes",
            Self::Grid => "cells",
            Self::KdTree => "nodes",
        }
    }
}

enum Index {
    Bvh(Bvh),
    Grid(Grid),
    KdTree(KdTree),
}

pub struct Triangles {
    points: Vec<[Vec3; 3]>,
    /// `None` if there are no triangles.
    index: Option<Index>,
}

impl Triangles {
    pub fn new(points: Vec<[Vec3; 3]>, accelerator: Accelerator) -> Self {
        let index = (!points.is_empty()).then(|| match accelerator {
            Accelerator::Bvh => Index::Bvh(Bvh::new(&points)),
            Accelerator::Grid => Index::Grid(Grid::new(&points)),
            Accelerator::KdTree => Index::KdTree(KdTree::new(&points)),
        });
        Self { points, index }
    }

    pub fn search(&self, search: &mut Search) {
        match &self.index {
            Some(Index::Bvh(bvh)) => bvh.search(&self.points, search),
            Some(Index::Grid(grid)) => grid.search(&self.points, search),
            Some(Index::KdTree(tree)) => tree.search(&self.points, search),
            None => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::ray::Ray;
    use super::*;

    fn point() -> impl Strategy<Value = Vec3> {
        // A coarse grid makes flat boxes, equal centres, ties and rays along an axis common.
        prop::array::uniform3(-8i8..8).prop_map(|place| Vec3::from(place.map(f32::from)) / 4.0)
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(48))]
        #[test]
        fn hits_equal_those_of_testing_every_triangle(
            corners in prop::collection::vec([point(), point(), point()], 0..400),
            size in prop::sample::select(vec![0.25, 2.0]),
            thickness in prop::sample::select(vec![0.0, 1.0, 1.0]),
            rays in prop::collection::vec([point(), point()], 100),
        ) {
            let flatten = Vec3::new(1.0, thickness, 1.0);
            let triangle = |&[a, b, c]: &[Vec3; 3]| [a, a + b * size, a + c * size].map(|point| point * flatten);
            let points: Vec<_> = corners.iter().map(triangle).collect();
            for accelerator in [Accelerator::Bvh, Accelerator::Grid, Accelerator::KdTree] {
                let triangles = Triangles::new(points.clone(), accelerator);
                for [origin, direction] in rays.iter().filter(|ray| ray[1] != Vec3::ZERO) {
                    let ray = Ray { origin: origin.as_dvec3(), direction: direction.as_dvec3() };
                    let [mut quick, mut thorough] = [(); 2].map(|()| Search::new(ray, f64::INFINITY, &|_| true));
                    triangles.search(&mut quick);
                    (0..points.len() as u32).for_each(|number| thorough.test(&points, number));
                    prop_assert_eq!(quick.best, thorough.best, "{:?}", accelerator);
                }
            }
        }
    }
}

//! A uniform grid, which a ray walks a cell at a time. Each cell lists the triangles whose boxes reach into it.

use glam::{DVec3, IVec3, Vec3};

use super::MEMBERS_A_TRIANGLE;
use super::bounds::Bounds;
use crate::source::scene::reference::ray::Search;

const CELLS_A_TRIANGLE: f64 = 4.0;
const MOST_CELLS_A_SIDE: f64 = 256.0;

pub struct Grid {
    cells: Cells,
    /// Where each cell's list starts in `members`, and then where the last one ends.
    starts: Vec<u32>,
    members: Vec<u32>,
}

struct Cells {
    bounds: Bounds,
    counts: IVec3,
}

impl Cells {
    /// Near to cubes, and fewer of them if large triangles would each be listed in too many.
    fn around(triangles: &[[Vec3; 3]]) -> Self {
        let bounds = Bounds::around(triangles.iter().flatten().copied());
        let [low, high] = bounds.padded();
        // A flat model counts as a thin slab, and gets one layer of cells.
        let size = (high - low).max(DVec3::splat((high - low).max_element() / 64.0));
        let density = libm::cbrt(CELLS_A_TRIANGLE * triangles.len() as f64 / size.element_product());
        let counts = ((high - low) * density).round().clamp(DVec3::ONE, DVec3::splat(MOST_CELLS_A_SIDE)).as_ivec3();
        let mut cells = Self { bounds, counts };
        while cells.member_count(triangles) > MEMBERS_A_TRIANGLE * triangles.len() {
            cells.counts = (cells.counts + 1) / 2;
        }
        cells
    }

    fn member_count(&self, triangles: &[[Vec3; 3]]) -> usize {
        triangles
            .iter()
            .map(|triangle| self.reach(triangle))
            .map(|[low, high]| (high - low + 1).element_product() as usize)
            .sum()
    }

    /// The low corner of the first cell, and a cell's size.
    fn frame(&self) -> (DVec3, DVec3) {
        let [low, high] = self.bounds.padded();
        (low, (high - low) / self.counts.as_dvec3())
    }

    fn at(&self, point: DVec3) -> IVec3 {
        let (corner, size) = self.frame();
        ((point - corner) / size).as_ivec3().clamp(IVec3::ZERO, self.counts - 1)
    }

    /// The first and the last cell of a triangle's box.
    fn reach(&self, triangle: &[Vec3; 3]) -> [IVec3; 2] {
        Bounds::around(*triangle).padded().map(|corner| self.at(corner))
    }

    fn index(&self, cell: IVec3) -> usize {
        ((cell.z * self.counts.y + cell.y) * self.counts.x + cell.x) as usize
    }

    fn for_each_under(&self, triangle: &[Vec3; 3], mut visit: impl FnMut(usize)) {
        let [low, high] = self.reach(triangle);
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                (low.x..=high.x).for_each(|x| visit(self.index(IVec3::new(x, y, z))));
            }
        }
    }
}

impl Grid {
    pub fn new(triangles: &[[Vec3; 3]]) -> Self {
        let cells = Cells::around(triangles);
        // A counting sort: each list is given its end, and is then filled backward to its start.
        let mut starts = vec![0; cells.counts.element_product() as usize + 1];
        triangles.iter().for_each(|triangle| cells.for_each_under(triangle, |cell| starts[cell] += 1));
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut members = vec![0; total as usize];
        for (triangle, number) in triangles.iter().zip(0..) {
            cells.for_each_under(triangle, |cell| {
                starts[cell] -= 1;
                members[starts[cell] as usize] = number;
            });
        }
        Self { cells, starts, members }
    }

    pub fn search(&self, triangles: &[[Vec3; 3]], search: &mut Search) {
        let ray = search.ray;
        let inverse = search.ray.direction.recip();
        let Some(span) = self.cells.bounds.span(ray.origin, inverse) else { return };
        let (corner, size) = self.cells.frame();
        let step = inverse.signum().as_ivec3();
        let mut cell = self.cells.at(ray.at(span.start));
        let mut entry = span.start;
        while entry <= search.limit && cell.min_element() >= 0 && cell.cmplt(self.cells.counts).all() {
            search.tests.steps += 1;
            let index = self.cells.index(cell);
            for &number in &self.members[self.starts[index] as usize..self.starts[index + 1] as usize] {
                search.test(triangles, number);
            }
            let walls = corner + (cell + step.max(IVec3::ZERO)).as_dvec3() * size;
            let exits = DVec3::select(inverse.is_finite_mask(), (walls - ray.origin) * inverse, DVec3::INFINITY);
            let axis = exits.min_position();
            entry = exits[axis];
            cell[axis] += step[axis];
        }
    }
}

//! A ray, and the search for the nearest thing that it hits.

use std::iter::Sum;
use std::ops::Add;

use glam::{DVec3, Vec3};

/// How far outside a box a hit on what it holds may lie, by rounding.
pub const MARGIN: f64 = 1e-7;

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
    /// 0 on a distance field, which has one material.
    pub triangle: usize,
    /// The weights of the three vertices.
    pub weights: [f64; 3],
    pub is_front: bool,
}

/// The work of some rays.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tests {
    pub rays: u64,
    /// Boxes of a BVH tested, cells of a grid entered, or nodes of a k-d tree visited.
    pub steps: u64,
    pub triangles: u64,
    /// Values of a distance field.
    pub distances: u64,
}

impl Add for Tests {
    type Output = Tests;

    fn add(self, more: Tests) -> Tests {
        Tests {
            rays: self.rays + more.rays,
            steps: self.steps + more.steps,
            triangles: self.triangles + more.triangles,
            distances: self.distances + more.distances,
        }
    }
}

impl Sum for Tests {
    fn sum<I: Iterator<Item = Tests>>(all: I) -> Tests {
        all.fold(Tests::default(), Add::add)
    }
}

/// One ray's way through one solid.
pub struct Search<'a> {
    pub ray: Ray,
    /// Nothing further away is wanted. It falls with each hit.
    pub limit: f64,
    pub best: Option<Hit>,
    pub tests: Tests,
    accept: &'a dyn Fn(&Hit) -> bool,
}

impl<'a> Search<'a> {
    pub fn new(ray: Ray, limit: f64, accept: &'a dyn Fn(&Hit) -> bool) -> Self {
        Self { ray, limit, best: None, tests: Tests::default(), accept }
    }

    /// Of two hits at one distance the earlier triangle wins, so the order of the tests never shows.
    pub fn offer(&mut self, hit: Hit) {
        let wins_tie = self.best.is_some_and(|best| hit.distance == best.distance && hit.triangle < best.triangle);
        if (hit.distance < self.limit || wins_tie) && (self.accept)(&hit) {
            self.limit = hit.distance;
            self.best = Some(hit);
        }
    }

    /// Möller and Trumbore's test. The slack keeps rays from slipping between neighbours.
    pub fn test(&mut self, triangles: &[[Vec3; 3]], number: u32) {
        self.tests.triangles += 1;
        let ray = self.ray;
        let [a, b, c] = triangles[number as usize].map(|point| point.as_dvec3());
        let side_b = b - a;
        let side_c = c - a;
        let from_a = ray.origin - a;
        let across = ray.direction.cross(side_c);
        let along = from_a.cross(side_b);
        let determinant = side_b.dot(across);
        let [u, v, distance] =
            [from_a.dot(across), ray.direction.dot(along), side_c.dot(along)].map(|x| x / determinant);
        let weights = [1.0 - u - v, u, v];
        // For a ray in the triangle's plane all three are noise, and could put a hit outside the triangle's box.
        let is_sound = || ray.at(distance).abs_diff_eq(a + side_b * u + side_c * v, MARGIN / 2.0);
        if distance > 0.0 && weights.iter().all(|&weight| weight >= -1e-10) && is_sound() {
            self.offer(Hit { distance, triangle: number as usize, weights, is_front: determinant > 0.0 });
        }
    }
}

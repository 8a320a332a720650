//! Exact linear functions of a position, from which edges and weights are made.

use crate::chip::number::Area;
use crate::chip::packet::Plane;
use crate::chip::state::raster::PIXEL;

/// `a`·x + `b`·y + `c`, of a position in sub-pixels. It is exact.
#[derive(Debug, Clone, Copy, Default)]
pub struct Linear {
    pub a: i64,
    pub b: i64,
    pub c: i64,
}

impl Linear {
    /// Zero on the line from `from` to `to`, and positive to its left.
    pub fn left_of(from: [i64; 2], to: [i64; 2]) -> Linear {
        Linear::rising_from(from, [from[1] - to[1], to[0] - from[0]])
    }

    /// Zero at `origin`, with this gradient.
    pub fn rising_from(origin: [i64; 2], [a, b]: [i64; 2]) -> Linear {
        Linear { a, b, c: -a * origin[0] - b * origin[1] }
    }

    pub fn plus(self, constant: i64) -> Linear {
        Linear { c: self.c + constant, ..self }
    }

    pub fn negated(self) -> Linear {
        Linear { a: -self.a, b: -self.b, c: -self.c }
    }

    pub fn plane(self) -> Plane<Area> {
        Plane::from_bits([self.a * PIXEL, self.b * PIXEL, self.c + (self.a + self.b) * (PIXEL / 2)])
    }

    /// The edge whose inside is where this is positive. A point right on it belongs to left and bottom edges only,
    /// which is Mesa's rule: so an edge that two primitives share is covered once.
    pub fn edge(self) -> Plane<Area> {
        let owns_its_points = self.a > 0 || (self.a == 0 && self.b > 0);
        self.plus(if owns_its_points { 0 } else { -1 }).plane()
    }
}

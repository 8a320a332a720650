//! Refuses a mesh that is too large as soon as its size is known, before it is built.

use super::geometry::bsp::{self, MAX_BSP_TRIANGLES};
use super::geometry::check_size;
use super::options::Options;
use crate::error::Result;

/// What the options will make of a mesh's triangles.
#[derive(Clone, Copy)]
pub struct SizeCheck {
    /// The least triangles that subdivision makes of each.
    growth: f64,
    /// The share of those that go into a BSP tree; 0 if there is to be no tree.
    sorted_share: f64,
}

impl SizeCheck {
    pub fn new(options: &Options) -> Self {
        let growth = libm::pow(4.0, options.subdivide.map_or(0, |(_, levels)| levels).into());
        Self { growth, sorted_share: if options.is_sorted() { options.simplify.unwrap_or(1.0) } else { 0.0 } }
    }

    /// `vertices` includes those of lines and points.
    pub fn check(self, triangles: usize, vertices: usize) -> Result<()> {
        let subdivided = triangles as f64 * self.growth;
        check_size((subdivided as usize).max(vertices.div_ceil(3)))?;
        bsp::check_size((subdivided * self.sorted_share) as usize, MAX_BSP_TRIANGLES)
    }
}

//! Refuses a mesh that is too large as soon as its size is known, before it is built.

use super::geometry::bsp::{self, MAX_BSP_TRIANGLES};
use super::geometry::check_size;
use super::options::Options;
use crate::error::Result;

/// What the options will make of a mesh's triangles.
#[derive(Clone, Copy)]
pub struct SizeCheck {
    /// The least triangles that a BSP tree gets for each of the mesh's; 0 if there is to be no tree.
    sorted_share: f64,
}

impl SizeCheck {
    pub fn new(options: &Options) -> Self {
        let subdivided = libm::pow(4.0, options.subdivide.map_or(0, |(_, levels)| levels).into());
        Self { sorted_share: if options.is_sorted() { subdivided * options.simplify.unwrap_or(1.0) } else { 0.0 } }
    }

    /// `vertices` includes those of lines and points.
    pub fn check(self, triangles: usize, vertices: usize) -> Result<()> {
        check_size(triangles.max(vertices.div_ceil(3)))?;
        bsp::check_size((triangles as f64 * self.sorted_share) as usize, MAX_BSP_TRIANGLES)
    }
}

//! The vertex stage: fetch, transform, lighting, texture coordinates and primitive assembly.

mod datapath;
mod fetch;
mod geometry;
mod shade;
mod unit;

pub use datapath::Assembler;
pub use unit::VertexUnit;

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Vertices that were fetched and transformed.
        shaded,
        /// Vertices found in the cache of transformed vertices.
        reused,
        /// Points, lines and triangles assembled.
        primitives,
    }
}

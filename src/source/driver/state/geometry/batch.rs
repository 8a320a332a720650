//! Vertices given one by one, and the draws that a display list makes of them.

use super::attribute::Streams;
use crate::chip::command::{Attribute, Topology};

/// One draw.
pub struct Batch {
    pub topology: Topology,
    pub streams: Streams,
    pub first: u32,
    pub count: u32,
    /// The last value of each attribute that it sets.
    pub values: Vec<(Attribute, [f32; 4])>,
    pub keeps_current: bool,
}

impl Batch {
    /// The memory that it holds, besides its vertices.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.values[..])
            + if self.streams.spilled() { size_of_val(&self.streams[..]) } else { 0 }
    }
}

/// What every way of giving vertices one by one comes down to.
#[derive(Clone, Copy)]
pub enum VertexOp {
    Begin {
        topology: Topology,
        /// The vertices come from arrays, which leave the current values as they were.
        keeps_current: bool,
    },
    /// A position makes a vertex.
    Set(Attribute, [f32; 4]),
    End,
}

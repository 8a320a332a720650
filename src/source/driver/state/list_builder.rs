//! Packs the geometry of a display list once, so that it is drawn from video memory.

use super::geometry::assembler::Assembler;
use super::geometry::attribute::{AttributeSet, Current};
use super::geometry::batch::{Batch, VertexOp};
use super::list_item::{Item, Items};
use crate::chip::command::{Attribute, Topology};
use crate::error::Result;
use crate::source::driver::device::check_bytes;

#[derive(Default)]
pub struct BatchBuilder {
    assembler: Assembler,
    vertices: Vec<u8>,
}

impl BatchBuilder {
    /// Turns a run of operations into batches, as far as their vertices do not depend on when the list is called.
    pub fn compile(&mut self, mut ops: &[VertexOp], items: &mut Items) -> Result<()> {
        // What the run itself has set so far.
        let mut known = AttributeSet::default();
        let mut current = Current::default();
        let mut is_open = false;
        while let Some(&op) = ops.first() {
            let mut length = 1;
            if let VertexOp::Begin { topology, keeps_current } = op
                && let Some(found) = batch_length(ops, known).filter(|_| !is_open)
            {
                length = found;
                let before = (known, current.clone());
                let batch = self.pack(topology, keeps_current, &ops[..length], &mut current)?;
                known = known | batch.values.iter().map(|&(attribute, _)| attribute).collect();
                if keeps_current {
                    (known, current) = before;
                }
                items.push(Item::Batch(Box::new(batch)))?;
            } else {
                match op {
                    VertexOp::Set(attribute, value) => {
                        known.insert(attribute);
                        current[attribute] = value;
                    }
                    VertexOp::Begin { .. } => is_open = true,
                    VertexOp::End => is_open = false,
                }
                items.push(Item::Vertex(op))?;
            }
            ops = &ops[length..];
        }
        Ok(())
    }

    fn pack(
        &mut self,
        topology: Topology,
        keeps_current: bool,
        ops: &[VertexOp],
        current: &mut Current,
    ) -> Result<Batch> {
        let mut set = AttributeSet::default();
        for &op in ops {
            match op {
                VertexOp::Set(Attribute::Position, position) => self.assembler.vertex(current, position)?,
                VertexOp::Set(attribute, value) => {
                    self.assembler.set(current, attribute, value);
                    set.insert(attribute);
                }
                _ => {}
            }
        }
        let packed = self.assembler.pack(AttributeSet::ALL);
        let first = self.vertices.len().div_ceil(packed.stride);
        check_bytes((first * packed.stride + packed.data.len()) as u64)?;
        self.vertices.resize(first * packed.stride, 0);
        self.vertices.extend(packed.data);
        let values = set.into_iter().map(|attribute| (attribute, current[attribute])).collect();
        Ok(Batch { topology, streams: packed.streams, first: first as u32, count: packed.count, values, keeps_current })
    }

    /// Gives back the memory that it keeps between batches.
    pub fn set_aside(&mut self) {
        self.assembler = Assembler::default();
    }

    pub fn vertex_bytes(&self) -> usize {
        self.vertices.len()
    }

    pub fn into_vertices(self) -> Vec<u8> {
        self.vertices
    }
}

/// How many of `ops`, which start with a `Begin`, make one draw. Separate primitives of one kind join up.
fn batch_length(ops: &[VertexOp], mut known: AttributeSet) -> Option<usize> {
    /// No more primitives join a batch of this many vertices.
    const ENOUGH: usize = 1 << 16;
    let VertexOp::Begin { topology: kind, .. } = ops[0] else { return None };
    let corners = match kind {
        Topology::Points => Some(1),
        Topology::Lines => Some(2),
        Topology::Triangles => Some(3),
        Topology::Quads => Some(4),
        _ => None,
    };
    let mut length = None;
    let mut vertices = 0;
    let mut is_open = false;
    // A primitive from arrays joins no other, since it puts the current values back.
    let mut is_last = false;
    for (index, &op) in ops.iter().enumerate() {
        match op {
            VertexOp::Begin { topology, keeps_current }
                if !is_open && topology == kind && (index == 0 || !keeps_current) =>
            {
                is_open = true;
                is_last = keeps_current;
            }
            VertexOp::Set(Attribute::Position, _) if is_open => vertices += 1,
            VertexOp::Set(Attribute::Position, _) => break,
            VertexOp::Set(attribute, _) if vertices == 0 || known.has(attribute) => known.insert(attribute),
            VertexOp::End if is_open && vertices > 0 => {
                length = Some(index + 1);
                is_open = false;
                if is_last || vertices >= ENOUGH || corners.is_none_or(|corners| vertices % corners != 0) {
                    break;
                }
            }
            _ => break,
        }
    }
    length
}

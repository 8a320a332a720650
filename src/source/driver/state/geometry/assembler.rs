//! Collects the vertices between glBegin and glEnd, and packs them as tightly as loses nothing.
//!
//! Only an attribute that changes between vertices gets a column. The others stay in the chip's `value` registers.

use super::attribute::{ATTRIBUTES, AttributeSet, Current, Streams};
use crate::chip::command::{Attribute, Component, Handle, Stream, Topology};
use crate::error::{Result, bail};
use crate::source::driver::device::{Budget, Share};

/// The values in all columns together: at least 300,000 vertices, and 8 million if only the position changes.
const MAX_VALUES: usize = 1 << 23;

#[derive(Default)]
pub struct Assembler {
    /// `Some` between glBegin and glEnd.
    pub topology: Option<Topology>,
    /// The current values to go back to at the end.
    pub restored: Option<Box<Current>>,
    count: usize,
    values: usize,
    varying: AttributeSet,
    columns: [Vec<[f32; 4]>; ATTRIBUTES],
    /// The memory of `columns`, while another context is current.
    held: Option<Share>,
}

/// Interleaved vertices. Their streams have no buffer yet, and offsets within a vertex.
pub struct Packed {
    pub streams: Streams,
    pub stride: usize,
    pub count: u32,
    pub data: Vec<u8>,
}

impl Assembler {
    pub fn is_open(&self) -> bool {
        self.topology.is_some()
    }

    /// Sets a current value, and says whether that changed it.
    #[inline]
    pub fn set(&mut self, current: &mut Current, attribute: Attribute, value: [f32; 4]) -> bool {
        let old = std::mem::replace(&mut current[attribute], value);
        if self.count > 0 && !self.varying.has(attribute) && old != value {
            self.varying.insert(attribute);
            self.columns[attribute as usize].resize(self.count, old);
            self.values += self.count;
        }
        old != value
    }

    #[inline]
    pub fn vertex(&mut self, current: &mut Current, position: [f32; 4]) -> Result<()> {
        current[Attribute::Position] = position;
        self.varying.insert(Attribute::Position);
        for attribute in self.varying {
            self.columns[attribute as usize].push(current[attribute]);
            self.values += 1;
        }
        self.count += 1;
        if self.values > MAX_VALUES {
            bail!("the vertices of one primitive are past the limit of {MAX_VALUES} attribute values");
        }
        Ok(())
    }

    /// Takes the vertices, with those of their attributes that are `wanted`.
    pub fn pack(&mut self, wanted: AttributeSet) -> Packed {
        let mut streams = Streams::new();
        let mut stride = 0;
        for attribute in self.varying.within(wanted) {
            let column = &self.columns[attribute as usize];
            let is_bytes = matches!(attribute, Attribute::Color | Attribute::Secondary)
                && column.as_flattened().iter().all(|&value| f32::from(to_byte(value)) / 255.0 == value);
            let (component, size) = if is_bytes { (Component::Unorm8, 4) } else { (Component::F32, size(column)) };
            streams.push((attribute, Stream { buffer: Handle::NONE, offset: stride, stride: 0, component, size }));
            stride += size * component.bytes() as u32;
        }
        let mut data = vec![0; self.count * stride as usize];
        for (attribute, stream) in &mut streams {
            stream.stride = stride;
            for (vertex, value) in data.chunks_exact_mut(stride as usize).zip(&self.columns[*attribute as usize]) {
                let place = &mut vertex[stream.offset as usize..];
                if stream.component == Component::Unorm8 {
                    place[..4].copy_from_slice(&value.map(to_byte));
                } else {
                    for (bytes, number) in place.as_chunks_mut().0.iter_mut().zip(&value[..stream.size as usize]) {
                        *bytes = number.to_le_bytes();
                    }
                }
            }
        }
        let count = self.count as u32;
        self.discard();
        Packed { streams, stride: stride as usize, count, data }
    }

    /// For when another context becomes current: its memory is given back, or else counted.
    pub fn set_aside(&mut self, budget: &Budget) -> Result<()> {
        self.held = None;
        self.columns.iter_mut().for_each(Vec::shrink_to_fit);
        self.held = Some(budget.share(self.values * size_of::<[f32; 4]>())?);
        Ok(())
    }

    pub fn discard(&mut self) {
        self.held = None;
        for attribute in std::mem::take(&mut self.varying) {
            self.columns[attribute as usize].clear();
        }
        self.count = 0;
        self.values = 0;
    }
}

fn to_byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

/// The components to store, given that the chip completes them from 0, 0, 0, 1.
fn size(column: &[[f32; 4]]) -> u32 {
    let needed = |&[_, _, z, w]: &[f32; 4]| if w != 1.0 { 4 } else { 2 + u32::from(z != 0.0) };
    column.iter().map(needed).max().unwrap_or(2)
}

/// Points streams whose offsets are within a vertex at `buffer`.
pub fn placed(streams: &Streams, buffer: Handle) -> Streams {
    streams.iter().map(|&(attribute, stream)| (attribute, Stream { buffer, ..stream })).collect()
}

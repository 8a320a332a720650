//! Drawing from arrays. The chip fetches from buffer objects in place; the program's own memory goes through the ring.

use super::fetch::{Fetch, append_indices, place};
use crate::chip::command::{Attribute, Handle, IndexType, Indices, Topology, registers as reg};
use crate::source::apitrace::Value;
use crate::source::driver::api::{Arguments, FromEnum, Outcome, Stop, assign, past_errors, require};
use crate::source::driver::instance::{Class, Driver, Entry, direct, entry};
use crate::source::driver::state::dirty::Space;
use crate::source::driver::state::geometry::array::Memory;
use crate::source::driver::state::geometry::attribute::AttributeSet;
use crate::source::driver::state::geometry::batch::VertexOp;
use crate::source::driver::state::geometry::buffer::Buffer;

// These are direct, since a display list takes the vertices and not the call.
pub const CALLS: &[Entry] = &[
    direct("glDrawArrays", |d, a| d.draw_arrays(a.choice(0)?, a.size(1)?, a.size(2)?)),
    direct("glDrawElements", |d, a| d.draw_elements(a, 1, 0)),
    direct("glDrawElementsBaseVertex", |d, a| d.draw_elements(a, 1, a.signed(4))),
    direct("glDrawRangeElements", |d, a| d.draw_range_elements(a, 0)),
    direct("glDrawRangeElementsBaseVertex", |d, a| d.draw_range_elements(a, a.signed(6))),
    direct("glMultiDrawArrays", Driver::multi_draw_arrays),
    direct("glMultiModeDrawArrays", Driver::multi_draw_arrays),
    direct("glMultiDrawElements", Driver::multi_draw_elements),
    direct("glMultiModeDrawElements", Driver::multi_draw_elements),
    direct("glPrimitiveRestartIndex", |d, a| assign(&mut d.gl.client.restart_index, a.unsigned(0))),
    entry(Class::Inside, "glPrimitiveRestart", |d, _| {
        let topology = d.gl.assembler.topology.ok_or(Stop::Invalid)?;
        past_errors(d.submit(VertexOp::End))?;
        d.submit(VertexOp::Begin { topology, keeps_current: false })
    }),
    entry(Class::Vertex, "glArrayElement", |d, a| {
        let arrays = &d.gl.client.arrays;
        let enabled = d.gl.client.arrays.enabled();
        let is_stale = enabled.into_iter().any(|attribute| arrays.get(attribute).is_stale);
        d.check_recorded(enabled)?;
        d.submit_element(a.size(0)?)?;
        if is_stale { Err(Stop::Unsupported("arrays that were recorded only for an earlier draw")) } else { Ok(()) }
    }),
];

fn size(value: Value) -> Outcome<u32> {
    u32::try_from(value.integer()).map_err(|_| Stop::Invalid)
}

/// Draws with each element of the arguments `counts` and `starts`. The first argument is one topology, or one for each.
fn multi_draw(
    arguments: &Arguments,
    [counts, starts, draws]: [usize; 3],
    mut draw: impl FnMut(Topology, u32, Value) -> Outcome,
) -> Outcome {
    let counts = arguments.get(counts).elements().take(arguments.size(draws)? as usize).map(size);
    let pairs = counts.collect::<Outcome<Vec<_>>>()?.into_iter().zip(arguments.get(starts).elements());
    for ((count, start), topology) in pairs.zip(arguments.get(0).elements().cycle()) {
        past_errors(draw(Topology::from_enum(topology.integer() as u32)?, count, start))?;
    }
    Ok(())
}

fn decode(bytes: &[u8], kind: IndexType) -> Vec<u32> {
    match kind {
        IndexType::U8 => bytes.iter().map(|&index| index.into()).collect(),
        IndexType::U16 => bytes.as_chunks().0.iter().map(|&index| u16::from_le_bytes(index).into()).collect(),
        IndexType::U32 => bytes.as_chunks().0.iter().map(|&index| u32::from_le_bytes(index)).collect(),
    }
}

impl Driver {
    fn multi_draw_arrays(&mut self, arguments: &Arguments) -> Outcome {
        multi_draw(arguments, [2, 1, 3], |topology, count, first| self.draw_arrays(topology, size(first)?, count))
    }

    fn multi_draw_elements(&mut self, arguments: &Arguments) -> Outcome {
        let kind = arguments.choice(2)?;
        multi_draw(arguments, [1, 3, 4], |topology, count, pointer| {
            self.draw_indices(topology, count, kind, pointer, 0)
        })
    }

    fn draw_arrays(&mut self, topology: Topology, first: u32, count: u32) -> Outcome {
        let attributes = self.prepare_arrays()?;
        // Vertices past the end of the positions would all lie at the origin.
        let positions = self.gl.client.arrays.get(Attribute::Position).length(&self.objects.buffers) as u32;
        let count = count.min(positions.saturating_sub(first));
        require(count > 0)?;
        if !self.can_fetch(attributes, first + count - 1) {
            return self.submit_elements(topology, first..first + count);
        }
        let base = if self.is_in_buffers(attributes) { 0 } else { first };
        let Fetch { mut streams, data, stride } = self.fetch(attributes, base, count)?;
        let mut first = first - base;
        if !data.is_empty() {
            let (ring, mut offset) = self.device.stream(data, stride)?;
            // At a multiple of the stride, the streams stay as they are from draw to draw.
            if streams.iter().all(|(_, stream)| !stream.buffer.is_some()) {
                first = (offset / stride) as u32;
                offset = 0;
            }
            place(&mut streams, ring, offset);
        }
        self.bind_streams(&streams);
        self.launch(|encoder| encoder.draw(topology, first, count))
    }

    fn draw_range_elements(&mut self, arguments: &Arguments, added: i32) -> Outcome {
        require(arguments.unsigned(1) <= arguments.unsigned(2))?;
        self.draw_elements(arguments, 3, added)
    }

    /// The count, the type and the pointer are the arguments from `count` on.
    fn draw_elements(&mut self, arguments: &Arguments, count: usize, added: i32) -> Outcome {
        let topology = arguments.choice(0)?;
        let kind = arguments.choice(count + 1)?;
        self.draw_indices(topology, arguments.size(count)?, kind, arguments.get(count + 2), added)
    }

    fn draw_indices(&mut self, topology: Topology, count: u32, kind: IndexType, pointer: Value, added: i32) -> Outcome {
        require(count > 0)?;
        let attributes = self.prepare_arrays()?;
        let buffer = self.gl.client.arrays.element_buffer.as_ref().map(|key| &self.objects.buffers[key]);
        let handle = buffer.map_or(Handle::NONE, Buffer::handle);
        let offset = pointer.integer() as u32;
        let bytes = match (pointer.blob(), buffer) {
            (Some(bytes), _) => bytes,
            (None, Some(buffer)) => buffer.bytes().get(offset as usize..).unwrap_or_default(),
            (None, None) => return Err(Stop::Unsupported("indices that were not recorded")),
        };
        let indices = decode(&bytes[..bytes.len().min(count as usize * kind.bytes())], kind);
        let restart = self.gl.client.restart_index;
        if self.gl.client.restarts && indices.contains(&restart) {
            let mut runs = indices.split(|&index| index == restart);
            return runs
                .try_for_each(|run| past_errors(self.draw_list(topology, attributes, run.to_vec(), added, None)));
        }
        let is_resident = pointer.blob().is_none() && added == 0;
        let resident = is_resident.then_some(Indices { buffer: handle, offset, index_type: kind });
        self.draw_list(topology, attributes, indices, added, resident)
    }

    /// `resident` says where the chip already has the same indices.
    fn draw_list(
        &mut self,
        topology: Topology,
        attributes: AttributeSet,
        mut indices: Vec<u32>,
        added: i32,
        resident: Option<Indices>,
    ) -> Outcome {
        indices.iter_mut().for_each(|index| *index = index.wrapping_add_signed(added));
        let (low, high) = indices.iter().fold((u32::MAX, 0), |(low, high), &index| (low.min(index), high.max(index)));
        let count = indices.len() as u32;
        require(count > 0)?;
        self.device.spend(u64::from(count) / 8)?;
        if !self.can_fetch(attributes, high) {
            return self.submit_elements(topology, indices);
        }

        let base = if resident.is_some() { 0 } else { low };
        let Fetch { mut streams, mut data, .. } = self.fetch(attributes, base, high - base + 1)?;
        let mut source = resident.unwrap_or_else(|| append_indices(&indices, base, high, &mut data));
        if !data.is_empty() {
            let (ring, offset) = self.device.stream(data, 4)?;
            place(&mut streams, ring, offset);
            if resident.is_none() {
                source = Indices { buffer: ring, offset: source.offset + offset as u32, ..source };
            }
        }
        self.bind_streams(&streams);
        self.device.encoder.set(reg::INDICES, source);
        self.launch(|encoder| encoder.draw_indexed(topology, 0, count))
    }

    /// Validates, and gives the arrays that the draw reads.
    fn prepare_arrays(&mut self) -> Outcome<AttributeSet> {
        let mut attributes = self.gl.client.arrays.enabled();
        if self.gl.compiling.is_none() {
            self.validate(Space::Object)?;
            attributes = attributes.within(self.inputs.attributes);
        }
        require(attributes.has(Attribute::Position))?;
        for array in &mut self.gl.client.arrays.attributes {
            array.is_stale = matches!(array.memory, Memory::User(_));
        }
        // apitrace copies all other arrays.
        if self.check_recorded(attributes.within(AttributeSet::of(Attribute::PointSize))).is_err() {
            self.omissions.count("glPointSizePointerOES", "an array that was not recorded");
            attributes.set(Attribute::PointSize, false);
        }
        self.check_recorded(attributes).map(|()| attributes)
    }

    fn check_recorded(&self, attributes: AttributeSet) -> Outcome {
        let is_missing = |attribute| matches!(self.gl.client.arrays.get(attribute).memory, Memory::Unrecorded);
        if attributes.into_iter().any(is_missing) {
            Err(Stop::Unsupported("arrays that were not recorded"))
        } else {
            Ok(())
        }
    }

    fn submit_elements(&mut self, topology: Topology, indices: impl IntoIterator<Item = u32>) -> Outcome {
        self.submit(VertexOp::Begin { topology, keeps_current: true })?;
        indices.into_iter().try_for_each(|index| self.submit_element(index))?;
        self.submit(VertexOp::End)
    }

    fn submit_element(&mut self, index: u32) -> Outcome {
        let enabled = self.gl.client.arrays.enabled();
        let position = AttributeSet::of(Attribute::Position);
        for attribute in enabled.without(position).into_iter().chain(enabled.within(position)) {
            self.submit_attribute(
                attribute,
                self.gl.client.arrays.get(attribute).element(&self.objects.buffers, index),
            )?;
        }
        Ok(())
    }
}

//! The calls that fill, map and delete buffer objects.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, require, unknown};
use crate::source::driver::instance::{Driver, Entry, direct, platform};
use crate::source::driver::state::context::Context;
use crate::source::driver::state::geometry::array::Memory;
use crate::source::driver::state::geometry::buffer::{Buffer, Mapping};
use crate::source::driver::state::table::{Key, unbind};

pub const CALLS: &[Entry] = &[
    direct("glBindBuffer", |d, a| {
        let name = d.gl.name_to_bind(a.unsigned(1));
        let key = name.map(|name| d.objects.buffers.find_or_add(name, Buffer::default)).transpose()?;
        assign(d.gl.buffer_binding(a.unsigned(0))?, key)
    }),
    direct("glBufferData", Driver::buffer_data),
    direct("glBufferStorage", Driver::buffer_data),
    direct("glBufferSubData", |d, a| {
        let key = d.gl.bound_buffer(a.unsigned(0))?;
        d.write_buffer(&key, a.wide(1), a.get(3).blob().ok_or(Stop::Invalid)?)
    }),
    direct("glCopyBufferSubData", |d, a| {
        let (source, target) = (d.gl.bound_buffer(a.unsigned(0))?, d.gl.bound_buffer(a.unsigned(1))?);
        let rest = d.objects.buffers[&source].bytes().get(a.wide(2) as usize..);
        let bytes = rest.and_then(|rest| rest.get(..a.wide(4) as usize)).ok_or(Stop::Invalid)?.to_vec();
        d.write_buffer(&target, a.wide(3), &bytes)
    }),
    direct("glMapBuffer", |d, a| d.map_buffer(a, 0)),
    direct("glMapBufferRange", |d, a| d.map_buffer(a, a.wide(1))),
    direct("glUnmapBuffer", |d, a| {
        let key = d.gl.bound_buffer(a.unsigned(0))?;
        unmap(&mut d.objects.buffers[&key], &mut d.objects.mappings);
        Ok(())
    }),
    platform("memcpy", Driver::write_mapped),
    direct("glDeleteBuffers", |d, a| {
        a.names(1).for_each(|number| d.delete_buffer(number));
        Ok(())
    }),
    direct("glReadPixels", Driver::read_back),
    direct("glReadnPixels", Driver::read_back),
    direct("glGetTexImage", Driver::read_back),
    direct("glGetnTexImage", Driver::read_back),
    direct("glGetTextureImage", Driver::read_back),
    direct("glGetTextureSubImage", Driver::read_back),
    direct("glGetMultiTexImage", Driver::read_back),
    direct("glGetCompressedTexImage", Driver::read_back),
    direct("glGetCompressedTextureImage", Driver::read_back),
    direct("glGetPolygonStipple", Driver::read_back),
    direct("glGetPixelMap*", Driver::read_back),
];

fn unmap(buffer: &mut Buffer, mappings: &mut BTreeMap<u64, Mapping>) {
    if let Some(address) = buffer.mapped_at.take() {
        mappings.remove(&address);
    }
}

impl Context {
    fn buffer_binding(&mut self, target: u32) -> Outcome<&mut Option<Key>> {
        Ok(match target {
            gl::ARRAY_BUFFER => &mut self.client.array_buffer,
            gl::ELEMENT_ARRAY_BUFFER => &mut self.client.arrays.element_buffer,
            gl::PIXEL_UNPACK_BUFFER => &mut self.unpack.buffer,
            gl::PIXEL_PACK_BUFFER => &mut self.unpack.pack_buffer,
            // All targets so far lie in this range.
            0x8000..0x9400 => self.other_buffers.entry(target).or_default(),
            _ => return Err(unknown(target)),
        })
    }

    fn bound_buffer(&mut self, target: u32) -> Outcome<Key> {
        self.buffer_binding(target)?.clone().ok_or(Stop::Invalid)
    }
}

impl Driver {
    /// What goes to the program does not matter, but what goes to a buffer may be drawn.
    fn read_back(&mut self, _: &Arguments) -> Outcome {
        self.gl.unpack.pack_buffer.as_ref().map_or(Ok(()), |_| Err(Stop::Unsupported("into a buffer object")))
    }

    fn buffer_data(&mut self, arguments: &Arguments) -> Outcome {
        let key = self.gl.bound_buffer(arguments.unsigned(0))?;
        let size = arguments.wide(1);
        require(size as i64 >= 0)?;
        let buffer = &mut self.objects.buffers[&key];
        unmap(buffer, &mut self.objects.mappings);
        // Fresh storage, so that draws in flight need not be waited for.
        *buffer = Buffer::default();
        buffer.storage = Some(self.device.create_buffer(size)?);
        buffer.copy = Some(self.device.copy_budget.zeros(size as usize)?);
        self.write_buffer(&key, 0, arguments.get(2).blob().unwrap_or_default())
    }

    fn write_buffer(&mut self, key: &Key, offset: u64, data: &[u8]) -> Outcome {
        let buffer = &mut self.objects.buffers[key];
        let rest = buffer.copy.as_mut().and_then(|copy| copy.bytes.get_mut(offset as usize..));
        rest.and_then(|rest| rest.get_mut(..data.len())).ok_or(Stop::Invalid)?.copy_from_slice(data);
        buffer.frozen = None;
        Ok(self.device.write_buffer(buffer.handle(), offset as usize, data.to_vec())?)
    }

    /// A buffer that keeps the bytes which this one has now.
    pub fn freeze_buffer(&mut self, key: &Key) -> Result<Key> {
        if let Some(frozen) = &self.objects.buffers[key].frozen {
            return Ok(frozen.clone());
        }
        let copy = Some(self.device.copy_budget.copy(self.objects.buffers[key].bytes())?);
        let frozen = self.objects.buffers.add(None, Buffer { copy, ..Buffer::default() })?;
        Ok(self.objects.buffers[key].frozen.insert(frozen).clone())
    }

    fn map_buffer(&mut self, arguments: &Arguments, offset: u64) -> Outcome {
        let key = self.gl.bound_buffer(arguments.unsigned(0))?;
        let address = arguments.result();
        require(address != 0)?;
        let buffer = &mut self.objects.buffers[&key];
        unmap(buffer, &mut self.objects.mappings);
        buffer.mapped_at = Some(address);
        self.objects.mappings.insert(address, Mapping { buffer: key, offset });
        Ok(())
    }

    /// The recorder writes what the program put in a mapped buffer as a call of `memcpy`.
    fn write_mapped(&mut self, arguments: &Arguments) -> Outcome {
        const NOT_MAPPED: Stop = Stop::Unsupported("into memory that is not a mapped buffer");
        let address = arguments.wide(0);
        let (start, mapping) = self.objects.mappings.range(..=address).next_back().ok_or(NOT_MAPPED)?;
        let key = mapping.buffer.clone();
        let offset = mapping.offset.saturating_add(address - start);
        match self.write_buffer(&key, offset, arguments.get(1).blob().unwrap_or_default()) {
            // The nearest mapping below the address ends too soon.
            Err(Stop::Invalid) => Err(NOT_MAPPED),
            outcome => outcome,
        }
    }

    /// Other contexts, and the vertex array objects that are not bound, keep it.
    fn delete_buffer(&mut self, number: u32) {
        let gl = &mut *self.gl;
        self.objects.buffers.delete(gl.name(number), |key, buffer| {
            unmap(buffer, &mut self.objects.mappings);
            unbind(key, [&mut gl.client.array_buffer, &mut gl.client.arrays.element_buffer]);
            unbind(key, [&mut gl.unpack.buffer, &mut gl.unpack.pack_buffer]);
            unbind(key, gl.other_buffers.values_mut());
            for array in &mut gl.client.arrays.attributes {
                if matches!(&array.memory, Memory::Buffer(buffer) if buffer == key) {
                    array.memory = Memory::Unrecorded;
                }
            }
        });
    }
}

//! The calls that fill, map and delete buffer objects.

use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, require};
use crate::source::driver::instance::{Class, Driver, Entry, direct, entry};
use crate::source::driver::state::context::Context;
use crate::source::driver::state::geometry::array::Memory;
use crate::source::driver::state::geometry::buffer::{Buffer, Mapping};

pub const CALLS: &[Entry] = &[
    direct("glBindBuffer", |d, a| assign(d.gl.buffer_binding(a.unsigned(0)), a.unsigned(1))),
    direct("glBufferData", Driver::buffer_data),
    direct("glBufferStorage", Driver::buffer_data),
    direct("glBufferSubData", |d, a| {
        let name = *d.gl.buffer_binding(a.unsigned(0));
        d.write_buffer(name, a.wide(1), a.get(3).blob().ok_or(Stop::Invalid)?)
    }),
    direct("glCopyBufferSubData", |d, a| {
        let [source, target] = [0, 1].map(|index| *d.gl.buffer_binding(a.unsigned(index)));
        let rest = d.objects.buffers.bytes(source).get(a.wide(2) as usize..);
        let bytes = rest.and_then(|rest| rest.get(..a.wide(4) as usize)).ok_or(Stop::Invalid)?.to_vec();
        d.write_buffer(target, a.wide(3), &bytes)
    }),
    direct("glMapBuffer", |d, a| d.map_buffer(a, 0)),
    direct("glMapBufferRange", |d, a| d.map_buffer(a, a.wide(1))),
    direct("glUnmapBuffer", |d, a| {
        let name = *d.gl.buffer_binding(a.unsigned(0));
        d.objects.mappings.retain(|mapping| mapping.buffer != name);
        Ok(())
    }),
    entry(Class::Platform, "memcpy", Driver::write_mapped),
    direct("glDeleteBuffers", |d, a| {
        a.names(1).for_each(|name| d.delete_buffer(name));
        Ok(())
    }),
    // Pixels that go to the program do not matter, but those that go to a buffer may be drawn.
    direct("glReadPixels", |d, _| match *d.gl.buffer_binding(gl::PIXEL_PACK_BUFFER) {
        0 => Ok(()),
        _ => Err(Stop::Unsupported("into a buffer object")),
    }),
];

impl Context {
    fn buffer_binding(&mut self, target: u32) -> &mut u32 {
        match target {
            gl::ARRAY_BUFFER => &mut self.client.array_buffer,
            gl::ELEMENT_ARRAY_BUFFER => &mut self.client.arrays.element_buffer,
            gl::PIXEL_UNPACK_BUFFER => &mut self.unpack.buffer,
            _ => self.other_buffers.entry(target).or_default(),
        }
    }
}

impl Driver {
    fn buffer_data(&mut self, arguments: &Arguments) -> Outcome {
        let (name, size) = (*self.gl.buffer_binding(arguments.unsigned(0)), arguments.wide(1));
        require(name != 0 && size as i64 >= 0)?;
        // Fresh storage, so that draws in flight need not be waited for.
        self.objects.buffers.named.remove(&name);
        self.objects.mappings.retain(|mapping| mapping.buffer != name);
        let storage = self.device.create_buffer(size)?;
        self.objects
            .buffers
            .named
            .insert(name, Buffer { storage, copy: self.device.copy_budget.zeros(size as usize)? });
        self.write_buffer(name, 0, arguments.get(2).blob().unwrap_or_default())
    }

    fn write_buffer(&mut self, name: u32, offset: u64, data: &[u8]) -> Outcome {
        let buffer = self.objects.buffers.named.get_mut(&name).ok_or(Stop::Invalid)?;
        let place = buffer.copy.bytes.get_mut(offset as usize..).and_then(|rest| rest.get_mut(..data.len()));
        place.ok_or(Stop::Invalid)?.copy_from_slice(data);
        Ok(self.device.write_buffer(buffer.storage.handle, offset as usize, data.to_vec())?)
    }

    fn map_buffer(&mut self, arguments: &Arguments, offset: u64) -> Outcome {
        let (buffer, address) = (*self.gl.buffer_binding(arguments.unsigned(0)), arguments.result());
        require(address != 0 && self.objects.buffers.named.contains_key(&buffer))?;
        self.objects.mappings.retain(|mapping| mapping.buffer != buffer);
        self.objects.mappings.push(Mapping { buffer, address, offset });
        Ok(())
    }

    /// The recorder writes what the program put in a mapped buffer as a call of `memcpy`.
    fn write_mapped(&mut self, arguments: &Arguments) -> Outcome {
        let address = arguments.wide(0);
        let below = self.objects.mappings.iter().filter(|mapping| mapping.address <= address);
        let mapping = below.max_by_key(|mapping| mapping.address).ok_or(Stop::Invalid)?;
        let offset = mapping.offset.saturating_add(address - mapping.address);
        self.write_buffer(mapping.buffer, offset, arguments.get(1).blob().unwrap_or_default())
    }

    fn delete_buffer(&mut self, name: u32) {
        self.objects.buffers.named.remove(&name);
        self.objects.mappings.retain(|mapping| mapping.buffer != name);
        let gl = &mut *self.gl;
        let bindings = [&mut gl.client.array_buffer, &mut gl.client.arrays.element_buffer, &mut gl.unpack.buffer];
        for binding in bindings.into_iter().chain(gl.other_buffers.values_mut()).filter(|binding| **binding == name) {
            *binding = 0;
        }
        for array in &mut gl.client.arrays.attributes {
            if matches!(array.memory, Memory::Buffer(buffer) if buffer == name) {
                array.memory = Memory::Unrecorded;
            }
        }
    }
}

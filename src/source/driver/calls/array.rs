//! The calls that describe vertex arrays.

use std::mem;

use crate::chip::command::{Attribute, TEXTURE_UNITS};
use crate::error::Result;
use crate::source::driver::api::{Arguments, Outcome, assign, gl, position, require};
use crate::source::driver::instance::{Driver, Entry, direct};
use crate::source::driver::state::geometry::array::{Array, GENERIC_POSITION, VertexArray};

pub const CALLS: &[Entry] = &[
    direct("glEnableClientState", |d, a| d.gl.client.enable(a.unsigned(0), true)),
    direct("glDisableClientState", |d, a| d.gl.client.enable(a.unsigned(0), false)),
    direct("glClientActiveTexture", |d, a| {
        assign(&mut d.gl.client.active_unit, position(a.unsigned(0), gl::TEXTURE0, TEXTURE_UNITS)?)
    }),
    direct("glVertexPointer", |d, a| d.set_sized_array(Attribute::Position, a, 2)),
    direct("glColorPointer", |d, a| d.set_sized_array(Attribute::Color, a, 3)),
    direct("glSecondaryColorPointer", |d, a| d.set_sized_array(Attribute::Secondary, a, 3)),
    direct("glTexCoordPointer", |d, a| d.set_sized_array(Attribute::tex_coord(d.gl.client.active_unit), a, 1)),
    direct("glNormalPointer", |d, a| d.set_array(Attribute::Normal, 3, a.unsigned(0), a, 1)),
    direct("glFogCoordPointer", |d, a| d.set_array(Attribute::FogCoord, 1, a.unsigned(0), a, 1)),
    direct("glEdgeFlagPointer", |d, a| d.set_array(Attribute::EdgeFlag, 1, gl::UNSIGNED_BYTE, a, 0)),
    direct("glPointSizePointer", |d, a| d.set_array(Attribute::PointSize, 1, a.unsigned(0), a, 1)),
    direct("glInterleavedArrays", Driver::set_interleaved),
    direct("glVertexAttribPointer", Driver::set_generic_array),
    direct("glEnableVertexAttribArray", |d, a| d.gl.client.enable_generic(a.unsigned(0), true)),
    direct("glDisableVertexAttribArray", |d, a| d.gl.client.enable_generic(a.unsigned(0), false)),
    direct("glBindVertexArray", |d, a| Ok(d.bind_vertex_array(a.unsigned(0))?)),
    direct("glDeleteVertexArrays", |d, a| {
        for name in a.names(1) {
            if name == d.gl.client.object {
                d.bind_vertex_array(0)?;
            }
            d.gl.vertex_arrays.remove(&name);
        }
        Ok(())
    }),
];

/// The sizes of texture coordinates, colour, normal and position in `GL_V2F` and the formats after it.
const INTERLEAVED: [[usize; 4]; 14] = [
    [0, 0, 0, 2],
    [0, 0, 0, 3],
    [0, BYTE_COLOR, 0, 2],
    [0, BYTE_COLOR, 0, 3],
    [0, 3, 0, 3],
    [0, 0, 3, 3],
    [0, 4, 3, 3],
    [2, 0, 0, 3],
    [4, 0, 0, 4],
    [2, BYTE_COLOR, 0, 3],
    [2, 3, 0, 3],
    [2, 0, 3, 3],
    [2, 4, 3, 3],
    [4, 4, 3, 4],
];

/// Four bytes, in the room of one float.
const BYTE_COLOR: usize = 1;

/// A stride of 0 stands for elements with no gaps between them.
fn stride_or(given: u32, packed: usize) -> usize {
    if given == 0 { packed } else { given as usize }
}

impl Driver {
    pub fn bind_vertex_array(&mut self, name: u32) -> Result<()> {
        let gl = &mut *self.gl;
        let share = self.device.vertex_budget.share(size_of::<VertexArray>())?;
        gl.vertex_arrays.insert(mem::replace(&mut gl.client.object, name), (mem::take(&mut gl.client.arrays), share));
        gl.client.arrays = gl.vertex_arrays.remove(&name).map(|(arrays, _)| arrays).unwrap_or_default();
        Ok(())
    }

    fn set_sized_array(&mut self, attribute: Attribute, arguments: &Arguments, smallest: u32) -> Outcome {
        require(arguments.unsigned(0) >= smallest)?;
        self.set_array(attribute, arguments.unsigned(0), arguments.unsigned(1), arguments, 2)
    }

    /// `stride` is the argument that has the stride.
    fn set_array(
        &mut self,
        attribute: Attribute,
        size: u32,
        kind: u32,
        arguments: &Arguments,
        stride: usize,
    ) -> Outcome {
        let array = self.place_array(Array::new(attribute, size, kind)?, arguments, stride)?;
        self.gl.client.arrays.set(attribute, array);
        Ok(())
    }

    /// Of the shaders' attributes, only the first means anything to fixed function.
    fn set_generic_array(&mut self, arguments: &Arguments) -> Outcome {
        require(arguments.unsigned(0) == 0)?;
        // NV's spelling lacks the argument that says whether integers stand for fractions.
        let has_flag = arguments.call.argument_count() > 5;
        let mut array = Array::new(GENERIC_POSITION, arguments.unsigned(1), arguments.unsigned(2))?;
        array.is_normalized = has_flag && arguments.flag(3);
        let array = self.place_array(array, arguments, if has_flag { 4 } else { 3 })?;
        self.gl.client.arrays.set(GENERIC_POSITION, array);
        Ok(())
    }

    /// Gives an array the memory of the call's pointer, and the stride in argument `stride`.
    fn place_array(&self, array: Array, arguments: &Arguments, stride: usize) -> Outcome<Array> {
        let stride = stride_or(arguments.size(stride)?, array.element_bytes());
        let (memory, offset) = self.gl.client.locate(arguments, &self.device.vertex_budget)?;
        Ok(Array { memory, offset, stride, ..array })
    }

    fn set_interleaved(&mut self, arguments: &Arguments) -> Outcome {
        let sizes = INTERLEAVED[position(arguments.unsigned(0), gl::V2F, INTERLEAVED.len())?];
        let stride = stride_or(arguments.size(1)?, 4 * sizes.iter().sum::<usize>());
        let client = &mut self.gl.client;
        let (memory, mut offset) = client.locate(arguments, &self.device.vertex_budget)?;
        for attribute in [Attribute::EdgeFlag, Attribute::Secondary, Attribute::FogCoord] {
            client.arrays.enabled.set(attribute, false);
        }
        let order =
            [Attribute::tex_coord(client.active_unit), Attribute::Color, Attribute::Normal, Attribute::Position];
        for (attribute, size) in order.into_iter().zip(sizes) {
            client.arrays.enabled.set(attribute, size > 0);
            if size > 0 {
                let (count, kind) = if size == BYTE_COLOR { (4, gl::UNSIGNED_BYTE) } else { (size as u32, gl::FLOAT) };
                let array = Array { memory: memory.clone(), offset, stride, ..Array::new(attribute, count, kind)? };
                client.arrays.set(attribute, array);
                offset += 4 * size;
            }
        }
        Ok(())
    }
}

//! Vertex arrays: where each attribute's elements lie, and vertex array objects.

use std::sync::Arc;

use super::attribute::AttributeSet;
use crate::chip::command::{Attribute, Component, TEXTURE_UNITS};
use crate::source::driver::arguments::{Arguments, Scalar};
use crate::source::driver::dispatch::{Entry, direct};
use crate::source::driver::enums::position;
use crate::source::driver::state::{Context, Objects};
use crate::source::driver::{Driver, Outcome, Stop, assign, gl, require};

/// The attributes that can have arrays: all but the materials.
const ARRAYS: usize = Attribute::TexCoord0 as usize + TEXTURE_UNITS;
/// The first of the shaders' attributes takes the position's place. Its array is kept where OpenGL has no other.
const GENERIC_POSITION: Attribute = Attribute::Tangent;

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
    direct("glInterleavedArrays", Driver::set_interleaved),
    direct("glVertexAttribPointer", |d, a| {
        require(a.unsigned(0) == 0)?;
        d.set_array(GENERIC_POSITION, a.unsigned(1), a.unsigned(2), a, 4)
    }),
    direct("glEnableVertexAttribArray", |d, a| d.gl.client.enable_generic(a.unsigned(0), true)),
    direct("glDisableVertexAttribArray", |d, a| d.gl.client.enable_generic(a.unsigned(0), false)),
    direct("glBindVertexArray", |d, a| {
        d.gl.bind_vertex_array(a.unsigned(0));
        Ok(())
    }),
    direct("glDeleteVertexArrays", |d, a| {
        for name in a.names(1) {
            if name == d.gl.client.object {
                d.gl.bind_vertex_array(0);
            }
            d.gl.vertex_arrays.remove(&name);
        }
        Ok(())
    }),
];

#[derive(Clone, Default)]
pub enum Memory {
    /// The program's own, which the recording does not hold.
    #[default]
    Unrecorded,
    /// The program's own, as the recorder copied it before a draw.
    User(Arc<[u8]>),
    Buffer(u32),
}

#[derive(Clone, Default)]
pub struct Array {
    pub memory: Memory,
    pub offset: usize,
    pub stride: usize,
    pub size: usize,
    pub scalar: Scalar,
    is_normalized: bool,
    is_bgra: bool,
}

impl Array {
    fn new(attribute: Attribute, size: usize, scalar: Scalar) -> Self {
        let is_normalized = matches!(attribute, Attribute::Normal | Attribute::Color | Attribute::Secondary);
        Self { size, scalar, is_normalized, ..Self::default() }
    }

    pub fn element_bytes(&self) -> usize {
        self.size * self.scalar.bytes()
    }

    /// Its memory, from the first element on.
    pub fn bytes<'a>(&'a self, objects: &'a Objects) -> &'a [u8] {
        let all = match &self.memory {
            Memory::Unrecorded => &[][..],
            Memory::User(bytes) => bytes,
            Memory::Buffer(name) => objects.buffer_bytes(*name),
        };
        all.get(self.offset..).unwrap_or_default()
    }

    /// How many whole elements its memory has.
    pub fn length(&self, objects: &Objects) -> usize {
        self.bytes(objects).len().checked_sub(self.element_bytes()).map_or(0, |rest| rest / self.stride.max(1) + 1)
    }

    /// As in Mesa, what lies past the end reads as 0.
    pub fn element(&self, objects: &Objects, index: u32) -> [f64; 4] {
        let bytes = self.bytes(objects).get((index as usize).saturating_mul(self.stride)..).unwrap_or_default();
        let mut value = [0.0, 0.0, 0.0, 1.0];
        for (index, number) in value.iter_mut().enumerate().take(self.size) {
            let stored = self.scalar.read(bytes.get(index * self.scalar.bytes()..).unwrap_or_default());
            *number = if self.is_normalized { self.scalar.normalize_stored(stored) } else { stored };
        }
        if self.is_bgra {
            value.swap(0, 2);
        }
        value
    }

    /// `None` if the chip cannot fetch it.
    pub fn component(&self) -> Option<Component> {
        let (plain, normalized) = match self.scalar {
            Scalar::I8 => (Component::I8, Component::Snorm8),
            Scalar::U8 => (Component::U8, Component::Unorm8),
            Scalar::I16 => (Component::I16, Component::Snorm16),
            Scalar::U16 => (Component::U16, Component::Unorm16),
            Scalar::I32 => (Component::I32, Component::Snorm32),
            Scalar::U32 => (Component::U32, Component::Unorm32),
            Scalar::F32 => (Component::F32, Component::F32),
            Scalar::F64 => (Component::F64, Component::F64),
            Scalar::F16 => return None,
        };
        (!self.is_bgra).then_some(if self.is_normalized { normalized } else { plain })
    }
}

/// The state of a vertex array object.
#[derive(Clone, Default)]
pub struct VertexArray {
    enabled: AttributeSet,
    pub attributes: [Array; ARRAYS],
    pub element_buffer: u32,
}

impl VertexArray {
    pub fn enabled(&self) -> AttributeSet {
        let mut enabled = self.enabled.without(AttributeSet::of(GENERIC_POSITION));
        enabled.set(Attribute::Position, self.enabled.has(Attribute::Position) || self.enabled.has(GENERIC_POSITION));
        enabled
    }

    pub fn get(&self, attribute: Attribute) -> &Array {
        let is_generic = attribute == Attribute::Position && self.enabled.has(GENERIC_POSITION);
        &self.attributes[if is_generic { GENERIC_POSITION } else { attribute } as usize]
    }
}

#[derive(Clone, Default)]
pub struct ClientArrays {
    /// The name of the bound vertex array object, whose state is `arrays`.
    pub object: u32,
    pub arrays: VertexArray,
    pub array_buffer: u32,
    active_unit: usize,
    /// Whether `restart_index` among the indices starts a new primitive.
    pub restarts: bool,
    pub restart_index: u32,
}

impl ClientArrays {
    pub fn enable(&mut self, name: u32, on: bool) -> Outcome {
        let attribute = match name {
            gl::VERTEX_ARRAY => Attribute::Position,
            gl::NORMAL_ARRAY => Attribute::Normal,
            gl::COLOR_ARRAY => Attribute::Color,
            gl::SECONDARY_COLOR_ARRAY => Attribute::Secondary,
            gl::FOG_COORD_ARRAY => Attribute::FogCoord,
            gl::EDGE_FLAG_ARRAY => Attribute::EdgeFlag,
            gl::TEXTURE_COORD_ARRAY => Attribute::tex_coord(self.active_unit),
            gl::PRIMITIVE_RESTART | gl::PRIMITIVE_RESTART_NV => return assign(&mut self.restarts, on),
            _ => return Err(Stop::Invalid),
        };
        self.arrays.enabled.set(attribute, on);
        Ok(())
    }

    fn enable_generic(&mut self, index: u32, on: bool) -> Outcome {
        require(index == 0).map(|()| self.arrays.enabled.set(GENERIC_POSITION, on))
    }

    /// The memory and the offset that a pointer argument stands for.
    fn locate(&self, arguments: &Arguments) -> (Memory, usize) {
        // The pointer is last, also where an extension's spelling has a count before it.
        let pointer = arguments.get(arguments.call.argument_count().saturating_sub(1));
        match (pointer.blob(), self.array_buffer) {
            (Some(bytes), _) => (Memory::User(bytes.into()), 0),
            (None, 0) => (Memory::Unrecorded, 0),
            (None, name) => (Memory::Buffer(name), pointer.integer() as u32 as usize),
        }
    }
}

impl Context {
    pub fn bind_vertex_array(&mut self, name: u32) {
        let old = std::mem::replace(&mut self.client.object, name);
        self.vertex_arrays.insert(old, std::mem::take(&mut self.client.arrays));
        self.client.arrays = self.vertex_arrays.remove(&name).unwrap_or_default();
    }
}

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

impl Driver {
    fn set_sized_array(&mut self, attribute: Attribute, arguments: &Arguments, smallest: u32) -> Outcome {
        require(arguments.unsigned(0) >= smallest)?;
        self.set_array(attribute, arguments.unsigned(0), arguments.unsigned(1), arguments, 2)
    }

    fn set_array(
        &mut self,
        attribute: Attribute,
        size: u32,
        kind: u32,
        arguments: &Arguments,
        stride: usize,
    ) -> Outcome {
        if matches!(kind, gl::FIXED | gl::INT_2_10_10_10_REV | gl::UNSIGNED_INT_2_10_10_10_REV) {
            return Err(Stop::Unsupported("fixed or packed type"));
        }
        let is_bgra = size == gl::BGRA;
        require(is_bgra || (1..=4).contains(&size))?;
        let array = Array::new(attribute, size.min(4) as usize, Scalar::from_enum(kind)?);
        let stride =
            Some(arguments.size(stride)? as usize).filter(|&stride| stride != 0).unwrap_or(array.element_bytes());
        let (memory, offset) = self.gl.client.locate(arguments);
        assign(
            &mut self.gl.client.arrays.attributes[attribute as usize],
            Array { memory, offset, stride, is_bgra, ..array },
        )
    }

    fn set_interleaved(&mut self, arguments: &Arguments) -> Outcome {
        let sizes = INTERLEAVED[position(arguments.unsigned(0), gl::V2F, INTERLEAVED.len())?];
        let stride = Some(arguments.size(1)? as usize).filter(|&stride| stride != 0);
        let stride = stride.unwrap_or(4 * sizes.iter().sum::<usize>());
        let client = &mut self.gl.client;
        let (memory, mut offset) = client.locate(arguments);
        for attribute in [Attribute::EdgeFlag, Attribute::Secondary, Attribute::FogCoord] {
            client.arrays.enabled.set(attribute, false);
        }
        let order =
            [Attribute::tex_coord(client.active_unit), Attribute::Color, Attribute::Normal, Attribute::Position];
        for (attribute, size) in order.into_iter().zip(sizes) {
            client.arrays.enabled.set(attribute, size > 0);
            if size > 0 {
                let (count, scalar) = if size == BYTE_COLOR { (4, Scalar::U8) } else { (size, Scalar::F32) };
                let array = Array { memory: memory.clone(), offset, stride, ..Array::new(attribute, count, scalar) };
                client.arrays.attributes[attribute as usize] = array;
                offset += 4 * size;
            }
        }
        Ok(())
    }
}

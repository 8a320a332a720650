//! Vertex arrays: where each attribute's elements lie, and vertex array objects.

use std::sync::Arc;

use super::attribute::AttributeSet;
use super::buffer::Buffer;
use crate::chip::command::{Attribute, Component, TEXTURE_UNITS};
use crate::error::Result;
use crate::source::driver::api::{Arguments, Outcome, Scalar, assign, gl, require, unknown};
use crate::source::driver::device::{Budget, HostCopy};
use crate::source::driver::state::table::{Key, Table};

/// The attributes that can have arrays: those before the materials, and the size of points.
const ARRAYS: usize = Attribute::TexCoord0 as usize + TEXTURE_UNITS + 1;

/// The first of the shaders' attributes takes the position's place. Its array is kept where OpenGL has no other.
pub const GENERIC_POSITION: Attribute = Attribute::Tangent;

#[derive(Clone, Default)]
pub enum Memory {
    /// The program's own, which the recording does not hold.
    #[default]
    Unrecorded,
    /// The program's own, as the recorder copied it before a draw.
    User(Arc<HostCopy>),
    Buffer(Key),
}

#[derive(Clone, Default)]
pub struct Array {
    pub memory: Memory,
    /// The recorder copied the program's memory for a draw that is over, and it may have changed since.
    pub is_stale: bool,
    pub offset: usize,
    pub stride: usize,
    pub size: usize,
    pub scalar: Scalar,
    pub is_normalized: bool,
    pub is_bgra: bool,
}

impl Array {
    /// `size` is a number of components or `GL_BGRA`, and `kind` the enum of their type.
    pub fn new(attribute: Attribute, size: u32, kind: u32) -> Outcome<Self> {
        let is_bgra = size == gl::BGRA;
        require(is_bgra || (1..=4).contains(&size))?;
        Ok(Self {
            size: size.min(4) as usize,
            scalar: Scalar::from_enum(kind)?,
            is_normalized: matches!(attribute, Attribute::Normal | Attribute::Color | Attribute::Secondary),
            is_bgra,
            ..Self::default()
        })
    }

    pub fn element_bytes(&self) -> usize {
        self.size * self.scalar.bytes()
    }

    /// Its memory, from the first element on.
    pub fn bytes<'a>(&'a self, buffers: &'a Table<Buffer>) -> &'a [u8] {
        let all = match &self.memory {
            Memory::Unrecorded => &[][..],
            Memory::User(copy) => &copy.bytes,
            Memory::Buffer(key) => buffers[key].bytes(),
        };
        all.get(self.offset..).unwrap_or_default()
    }

    /// How many whole elements its memory has.
    pub fn length(&self, buffers: &Table<Buffer>) -> usize {
        self.bytes(buffers).len().checked_sub(self.element_bytes()).map_or(0, |rest| rest / self.stride.max(1) + 1)
    }

    /// As in Mesa, what lies past the end reads as 0.
    pub fn element(&self, buffers: &Table<Buffer>, index: u32) -> [f64; 4] {
        let bytes = self.bytes(buffers).get((index as usize).saturating_mul(self.stride)..).unwrap_or_default();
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
            Scalar::Fixed => (Component::Fixed, Component::Fixed),
            Scalar::F16 => return None,
        };
        (!self.is_bgra).then_some(if self.is_normalized { normalized } else { plain })
    }
}

fn slot(attribute: Attribute) -> usize {
    (attribute as usize).min(ARRAYS - 1)
}

/// The state of a vertex array object.
#[derive(Clone, Default)]
pub struct VertexArray {
    pub enabled: AttributeSet,
    pub attributes: [Array; ARRAYS],
    pub element_buffer: Option<Key>,
}

impl VertexArray {
    pub fn enabled(&self) -> AttributeSet {
        let mut enabled = self.enabled.without(AttributeSet::of(GENERIC_POSITION));
        enabled.set(Attribute::Position, self.enabled.has(Attribute::Position) || self.enabled.has(GENERIC_POSITION));
        enabled
    }

    pub fn get(&self, attribute: Attribute) -> &Array {
        let is_generic = attribute == Attribute::Position && self.enabled.has(GENERIC_POSITION);
        &self.attributes[slot(if is_generic { GENERIC_POSITION } else { attribute })]
    }

    pub fn set(&mut self, attribute: Attribute, array: Array) {
        self.attributes[slot(attribute)] = array;
    }
}

#[derive(Clone, Default)]
pub struct ClientArrays {
    /// The name of the bound vertex array object, whose state is `arrays`.
    pub object: u32,
    pub arrays: VertexArray,
    pub array_buffer: Option<Key>,
    pub active_unit: usize,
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
            gl::POINT_SIZE_ARRAY_OES => Attribute::PointSize,
            gl::INDEX_ARRAY => return Ok(()),
            _ if on => return Err(unknown(name)),
            // All that the driver does not know is off at first.
            _ => return Ok(()),
        };
        self.arrays.enabled.set(attribute, on);
        Ok(())
    }

    pub fn enable_generic(&mut self, index: u32, on: bool) -> Outcome {
        require(index == 0).map(|()| self.arrays.enabled.set(GENERIC_POSITION, on))
    }

    /// The memory and the offset that a pointer argument stands for.
    pub fn locate(&self, arguments: &Arguments, budget: &Budget) -> Result<(Memory, usize)> {
        // The pointer is last, also where an extension's spelling has a count before it.
        let pointer = arguments.get(arguments.call.argument_count().saturating_sub(1));
        Ok(match (pointer.blob(), &self.array_buffer) {
            (Some(bytes), _) => (Memory::User(Arc::new(budget.copy(bytes)?)), 0),
            (None, None) => (Memory::Unrecorded, 0),
            (None, Some(key)) => (Memory::Buffer(key.clone()), pointer.integer() as u32 as usize),
        })
    }
}

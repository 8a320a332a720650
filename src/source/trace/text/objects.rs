//! The meshes and patches that a trace has defined, and which of them the stream registers hold.

use std::collections::{BTreeMap, BTreeSet};

use crate::chip::command::{Attribute, Component, Handle, Indices, RegisterId, Stream, Topology, registers as reg};
use crate::source::Encoder;

const PATCH_STREAMS: [Attribute; 3] = [Attribute::Position, Attribute::Normal, Attribute::TexCoord0];

/// Each attribute of a vertex, with the number of its f32 components.
pub type Layout = Vec<(Attribute, u32)>;

#[derive(Clone)]
pub enum Object {
    Mesh { topology: Topology, layout: Layout, count: u32, indices: Option<Indices> },
    Patches { count: u32, steps: u32 },
}

#[derive(Default)]
pub struct Objects {
    objects: BTreeMap<Handle, Object>,
    /// The mesh whose streams the registers hold.
    bound: Option<Handle>,
    /// The streams that a mesh switched on, which must not leak into another draw.
    by_mesh: BTreeSet<usize>,
    /// Whether the streams of a patch are on. Only a mesh switches those off, since `patch` is a plain command.
    after_patch: bool,
}

impl Objects {
    pub fn define(&mut self, handle: Handle, object: Object) {
        self.forget(handle);
        self.objects.insert(handle, object);
    }

    pub fn get(&self, handle: Handle) -> Option<&Object> {
        self.objects.get(&handle)
    }

    pub fn forget(&mut self, handle: Handle) {
        self.objects.remove(&handle);
        self.bound.take_if(|bound| *bound == handle);
    }

    pub fn note_write(&mut self, register: RegisterId) {
        if register.number == reg::STREAM.id.number {
            self.by_mesh.remove(&register.instance.into());
        }
        self.bound.take_if(|_| [reg::STREAM.id.number, reg::INDICES.id.number].contains(&register.number));
    }

    pub fn note_reset(&mut self) {
        *self = Self { objects: std::mem::take(&mut self.objects), ..Self::default() };
    }

    /// Switches a mesh's streams off, before a draw that is not of a mesh.
    pub fn unbind(&mut self, encoder: &mut Encoder, is_patch: bool) {
        self.switch_streams(encoder, BTreeSet::new());
        self.bound = None;
        self.after_patch |= is_patch;
    }

    fn switch_streams(&mut self, encoder: &mut Encoder, wanted: BTreeSet<usize>) {
        for &attribute in self.by_mesh.difference(&wanted) {
            encoder.force(reg::STREAM.at(attribute), Stream::NONE);
        }
        self.by_mesh = wanted;
    }

    pub fn bind(&mut self, encoder: &mut Encoder, buffer: Handle, layout: &Layout, indices: Option<Indices>) {
        if self.bound.replace(buffer) == Some(buffer) {
            return;
        }
        if std::mem::take(&mut self.after_patch) {
            self.by_mesh.extend(PATCH_STREAMS.map(|attribute| attribute as usize));
        }
        self.switch_streams(encoder, layout.iter().map(|(attribute, _)| *attribute as usize).collect());
        let mut offset = 0;
        let stride = 4 * components(layout);
        for &(attribute, size) in layout {
            let stream = Stream { buffer, offset, stride, component: Component::F32, size };
            encoder.force(reg::STREAM.at(attribute as usize), stream);
            offset += 4 * size;
        }
        if let Some(indices) = indices {
            encoder.force(reg::INDICES, indices);
        }
    }
}

pub fn components(layout: &Layout) -> u32 {
    layout.iter().map(|(_, size)| size).sum()
}

//! What contexts can share: textures, buffers, display lists, framebuffers and renderbuffers.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::framebuffer::{Attachment, DEPTH_POINT, Framebuffer, Role, STENCIL_POINT};
use super::geometry::buffer::{Buffer, Mapping};
use super::list::List;
use super::surface::{Surface, Targets};
use super::table::{Key, Name, Table};
use super::texture::object::Texture;
use super::texture::target::Target;
use super::texture::unit::Unit;
use crate::chip::command::Buffers;
use crate::error::Result;

/// Each target has a texture 0 of its own. They are kept under numbers that no program can use.
const DEFAULT_TEXTURES: u64 = 1 << 32;

pub struct Objects {
    pub textures: Table<Texture>,
    pub buffers: Table<Buffer>,
    pub framebuffers: Table<Framebuffer>,
    /// `None` until one is given storage.
    pub renderbuffers: Table<Option<Surface>>,
    pub lists: BTreeMap<Name, Arc<List>>,
    /// By the address at which the program saw each.
    pub mappings: BTreeMap<u64, Mapping>,
}

impl Default for Objects {
    fn default() -> Self {
        Self {
            textures: Table::new("texture objects"),
            buffers: Table::new("buffer objects"),
            framebuffers: Table::new("framebuffer objects"),
            renderbuffers: Table::new("renderbuffers"),
            lists: BTreeMap::new(),
            mappings: BTreeMap::new(),
        }
    }
}

impl Objects {
    /// The texture that a unit has for `target`.
    pub fn texture_of(&mut self, unit: &Unit, target: Target, group: u64) -> Result<Key> {
        let name = Name { group, number: DEFAULT_TEXTURES + target as u64 };
        let bound = unit.bound[target as usize].clone();
        bound.map_or_else(|| self.textures.find_or_add(name, || Texture::new(target)), Ok)
    }

    pub fn delete_group(&mut self, group: u64) {
        self.lists.retain(|name, _| name.group != group);
        self.mappings.retain(|_, mapping| mapping.buffer.name().is_none_or(|name| name.group != group));
        self.framebuffers.delete_group(group);
        self.renderbuffers.delete_group(group);
        self.textures.delete_group(group);
        self.buffers.delete_group(group);
        self.sweep();
    }

    /// Frees the deleted objects that nothing holds any longer.
    pub fn sweep(&mut self) {
        self.framebuffers.sweep();
        self.renderbuffers.sweep();
        self.textures.sweep();
        self.buffers.sweep();
    }

    /// `None` if it has no image that can be drawn into.
    fn surface(&self, attachment: &Attachment) -> Option<Surface> {
        match attachment {
            Attachment::Renderbuffer(key) => self.renderbuffers[key].clone(),
            Attachment::Texture { key, place, layer } => self.textures[key].images.get(place)?.surface(*place, *layer),
        }
    }

    /// The buffers of a framebuffer object, or `None` if it is incomplete.
    pub fn targets(&self, key: &Key, role: Role) -> Option<Targets> {
        let framebuffer = &self.framebuffers[key];
        let mut targets = Targets { size: [u32::MAX; 2], samples: 0, writes_color: true, ..Targets::default() };
        for (point, attachment) in framebuffer.attachments.iter().enumerate() {
            let Some(attachment) = attachment else { continue };
            let surface = self.surface(attachment)?;
            let plane = match point {
                DEPTH_POINT => Buffers::DEPTH,
                STENCIL_POINT => Buffers::STENCIL,
                _ => Buffers::COLOR,
            };
            if !surface.planes.contains(plane) || ![0, surface.samples].contains(&targets.samples) {
                return None;
            }
            targets.samples = surface.samples;
            targets.size = [0, 1].map(|axis| targets.size[axis].min(surface.size[axis]));
            match point {
                DEPTH_POINT => targets.depth = Some(surface),
                STENCIL_POINT => targets.stencil = Some(surface),
                _ if framebuffer.selected[role as usize] >> point & 1 != 0 => targets.colors.push(surface),
                _ => {}
            }
        }
        (targets.samples != 0 && !framebuffer.is_refused).then_some(targets)
    }
}

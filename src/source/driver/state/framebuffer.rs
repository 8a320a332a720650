//! Framebuffer objects: what is attached to them, and which attachments are drawn and read.

use super::table::Key;
use super::texture::storage::Place;

/// The points of attachment are the colour ones, then these two.
pub const COLOR_POINTS: usize = 8;
pub const DEPTH_POINT: usize = COLOR_POINTS;
pub const STENCIL_POINT: usize = COLOR_POINTS + 1;

/// A context has one framebuffer to draw into and one to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Draw,
    Read,
}

#[derive(Clone)]
pub enum Attachment {
    Texture { key: Key, place: Place, layer: u32 },
    Renderbuffer(Key),
}

pub struct Framebuffer {
    pub attachments: [Option<Attachment>; STENCIL_POINT + 1],
    /// For each role, a bit for each colour attachment that takes it.
    pub selected: [u8; 2],
    /// The program's own driver said that it does not support these attachments together.
    pub is_refused: bool,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self { attachments: Default::default(), selected: [1; 2], is_refused: false }
    }
}

impl Framebuffer {
    pub fn detach(&mut self, is_deleted: impl Fn(&Attachment) -> bool) {
        for attachment in &mut self.attachments {
            attachment.take_if(|attachment| is_deleted(attachment));
        }
    }

    /// Whether one of these levels of a texture is attached.
    pub fn has_level_of(&self, texture: &Key, [base, last]: [u32; 2]) -> bool {
        self.attachments.iter().any(|attachment| match attachment {
            Some(Attachment::Texture { key, place, .. }) => key == texture && (base..=last).contains(&place.level),
            _ => false,
        })
    }
}

impl Attachment {
    pub fn is_texture(&self, texture: &Key) -> bool {
        matches!(self, Attachment::Texture { key, .. } if key == texture)
    }

    pub fn is_renderbuffer(&self, renderbuffer: &Key) -> bool {
        matches!(self, Attachment::Renderbuffer(key) if key == renderbuffer)
    }
}

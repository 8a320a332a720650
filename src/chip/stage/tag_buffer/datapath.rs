//! Which quad is in front at each sample.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Counters;
use crate::chip::clock::ones;
use crate::chip::command::Rect;
use crate::chip::packet::{Entry, PixelPacket, Pixels, Primitive, lanes_of};

/// A packet, with its primitive unless it is a marker.
pub type Tagged = (PixelPacket, Option<Rc<Primitive>>);

#[derive(Default)]
pub struct Tags {
    pub tile: Rect,
    /// What has come since the last flush, in order. Hardware finds these quads again by their tags.
    pending: Vec<Tagged>,
    /// For each sample of each quad of the tile, 1 + the place in `pending` of the quad in front, or 0.
    fronts: Vec<u32>,
    pub has_quads: bool,
    /// The primitives and markers among what is pending, and the last of those primitives.
    pub count: u32,
    last_entry: Option<Entry>,
}

impl Tags {
    pub fn tile_quads(&self) -> u32 {
        self.tile.width.div_ceil(2) * self.tile.height.div_ceil(2)
    }

    /// Whether the packet would need a new tag.
    pub fn is_new(&self, packet: &Pixels) -> bool {
        packet.entry().is_none_or(|entry| self.last_entry != Some(entry))
    }

    /// Holds a packet back. A quad hides what was in front at its samples, of which a pixel has `samples`.
    pub fn file(&mut self, (packet, primitive): Tagged, samples: u32) {
        self.count += u32::from(self.is_new(&packet));
        self.last_entry = packet.entry();
        if let Pixels::Quad(quad) = &*packet {
            let across = self.tile.width.div_ceil(2) as usize;
            let quad_samples = 4 * samples as usize;
            if !self.has_quads {
                self.has_quads = true;
                self.fronts.clear();
                self.fronts.resize(self.tile_quads() as usize * quad_samples, 0);
            }
            let (x, y) = quad.position();
            let first = ((y - self.tile.y) as usize / 2 * across + (x - self.tile.x) as usize / 2) * quad_samples;
            for sample in ones(quad.mask.into()) {
                let behind = std::mem::replace(&mut self.fronts[first + sample], self.pending.len() as u32 + 1);
                if let Some(Pixels::Quad(hidden)) =
                    behind.checked_sub(1).map(|place| &mut *self.pending[place as usize].0)
                {
                    hidden.mask &= !(1 << sample);
                }
            }
        }
        self.pending.push((packet, primitive));
    }

    /// Moves all that is still in front to `visible`.
    pub fn flush(&mut self, visible: &mut VecDeque<Tagged>, counters: &mut Counters) {
        for (mut packet, primitive) in self.pending.drain(..) {
            if let Pixels::Quad(quad) = &mut *packet {
                quad.covered = lanes_of(quad.mask) as u8;
                if quad.mask == 0 {
                    counters.hidden_quads += 1;
                    packet.discard();
                    continue;
                }
            }
            visible.push_back((packet, primitive));
        }
        self.has_quads = false;
        self.count = 0;
        self.last_entry = None;
    }
}

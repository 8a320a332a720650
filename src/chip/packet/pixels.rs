//! What the pixel stages pass on: quads, pieces of clears, and markers.

use std::cell::RefCell;
use std::hint::cold_path;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use super::{Coverage, Entry, Marker, Primitive, Quad};
use crate::chip::command::Rect;

#[derive(Clone)]
#[repr(u8)]
pub enum Pixels {
    Quad(Quad),
    /// A piece of a clear.
    Block(Rect, Entry),
    Marker(Marker),
}

impl Pixels {
    /// A marker has none.
    pub fn entry(&self) -> Option<Entry> {
        match self {
            Pixels::Quad(Quad { entry, .. }) | Pixels::Block(_, entry) => Some(*entry),
            Pixels::Marker(_) => None,
        }
    }
}

/// A pointer, so that it moves from queue to queue in one of the host's registers. That halves a timed run.
#[derive(Clone)]
pub struct PixelPacket(Box<Pixels>);

thread_local! {
    /// Packets that have left the pipe, so that no quad needs an allocation.
    static DISCARDED: RefCell<Vec<PixelPacket>> = const { RefCell::new(Vec::new()) };
}

impl PixelPacket {
    pub fn new(pixels: Pixels) -> Self {
        let mut packet = Self::used();
        *packet = pixels;
        packet
    }

    /// Overwrites a used quad field by field, which spares the host a stall on copying a whole one.
    #[inline(always)]
    pub fn quad(coverage: Coverage, entry: Entry) -> Self {
        let mut packet = Self::used();
        match &mut *packet {
            Pixels::Quad(quad) => {
                coverage.place(quad);
                quad.entry = entry;
            }
            other => {
                cold_path();
                *other = Pixels::Quad(Quad { entry, ..coverage.quad() });
            }
        }
        packet
    }

    #[inline(always)]
    fn used() -> Self {
        DISCARDED.with_borrow_mut(Vec::pop).unwrap_or_else(|| {
            cold_path();
            Self(Box::new(Pixels::Block(Rect::EMPTY, Entry::default())))
        })
    }

    /// Gives a quad its primitive, for taps.
    #[cold]
    pub fn attach(&mut self, primitive: &Rc<Primitive>) {
        if let Pixels::Quad(quad) = &mut **self {
            quad.primitive = Some(primitive.clone());
        }
    }

    /// The packet to send on, if it `goes_on`.
    #[inline(always)]
    pub fn kept_if(self, goes_on: bool) -> Option<Self> {
        if goes_on {
            return Some(self);
        }
        self.discard();
        None
    }

    #[inline(always)]
    pub fn discard(self) {
        // A marker would keep its job alive.
        if !matches!(*self, Pixels::Marker(_)) {
            DISCARDED.with_borrow_mut(|packets| packets.push(self));
        }
    }
}

impl Deref for PixelPacket {
    type Target = Pixels;
    #[inline(always)]
    fn deref(&self) -> &Pixels {
        &self.0
    }
}

impl DerefMut for PixelPacket {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Pixels {
        &mut self.0
    }
}

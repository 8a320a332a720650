//! A frame or an interlude that has been rehearsed, with all that it takes to draw it later.

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use crate::chip::Checkpoint;
use crate::chip::command::Numbered;
use crate::chip::memory::Store;
use crate::chip::rehearsal::{PixelBytes, Plane};

pub type Commands = Arc<Vec<Numbered>>;

pub struct Span {
    /// Counts the spans of one scout.
    pub serial: u64,
    pub is_chosen: bool,
    /// The rehearsed state before `lead_in`, which leads up to `commands`.
    pub start: Arc<Checkpoint>,
    pub lead_in: Vec<Commands>,
    pub commands: Commands,
    /// The host memory of its commands.
    pub weight: usize,
    /// What it needs of earlier spans.
    pub inputs: Vec<(Rc<Output>, PixelBytes)>,
    pub outputs: RefCell<Vec<Weak<Output>>>,
}

/// A plane as a span leaves it. A span that is not drawn lives only as long as one of its outputs is wanted.
pub struct Output {
    pub plane: Plane,
    pub serial: u64,
    pub pixels: RefCell<Pixels>,
}

pub enum Pixels {
    Owed(Rc<Span>),
    Drawn(Arc<[u8]>),
}

impl Output {
    pub fn owed_by(&self) -> Option<Rc<Span>> {
        match &*self.pixels.borrow() {
            Pixels::Owed(span) => Some(span.clone()),
            Pixels::Drawn(_) => None,
        }
    }
}

/// Drawn pixels, to be laid over a rehearsed state.
pub struct Patch {
    pub plane: Plane,
    bytes: PixelBytes,
    pub pixels: Arc<[u8]>,
}

impl Patch {
    pub fn is(&self, other: &Patch) -> bool {
        self.bytes == other.bytes && Arc::ptr_eq(&self.pixels, &other.pixels)
    }

    pub fn apply(&self, store: &mut Store) {
        let Plane { image, offset, length, pixel_size } = self.plane;
        let Some(slot) = store.slot(image) else { return };
        let target = &mut store.bytes_mut(slot)[offset..][..length];
        if self.bytes == self.plane.whole_pixel() {
            return target.copy_from_slice(&self.pixels);
        }
        for byte in (0..pixel_size).filter(|byte| self.bytes >> byte & 1 == 1) {
            let sources = self.pixels[byte..].iter().step_by(pixel_size);
            target[byte..].iter_mut().step_by(pixel_size).zip(sources).for_each(|(target, source)| *target = *source);
        }
    }
}

impl Span {
    pub fn builds_on_the_last(&self) -> bool {
        self.inputs.iter().any(|(output, _)| output.serial + 1 == self.serial)
    }

    /// The inputs that a chip lacks which has itself run all the spans from `serial` on.
    pub fn inputs_before(&self, serial: u64) -> impl Iterator<Item = &(Rc<Output>, PixelBytes)> {
        self.inputs.iter().filter(move |(output, _)| output.serial < serial)
    }

    /// Those inputs, which must have been drawn.
    pub fn patches_before(&self, serial: u64) -> impl Iterator<Item = Patch> {
        self.inputs_before(serial).map(|(output, bytes)| match &*output.pixels.borrow() {
            Pixels::Drawn(pixels) => Patch { plane: output.plane, bytes: *bytes, pixels: pixels.clone() },
            Pixels::Owed(_) => unreachable!("a span's inputs are drawn before it"),
        })
    }

    /// Fills in the outputs that are still wanted, from a chip that has just run the span.
    pub fn deliver(&self, store: &Store) {
        for output in self.outputs.take().iter().filter_map(Weak::upgrade) {
            let Plane { image, offset, length, .. } = output.plane;
            let slot = store.slot(image).expect("a span outputs only images that outlast it");
            output.pixels.replace(Pixels::Drawn(store.bytes(slot)[offset..][..length].into()));
        }
    }
}

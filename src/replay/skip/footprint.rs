//! What some commands need of the images and buffers that they start with, and what they leave in the images.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rangemap::RangeSet;

use crate::chip::command::Handle;
use crate::chip::memory::Store;
use crate::chip::rehearsal::{Effect, PixelBytes, Plane};

/// What has happened to a plane so far.
#[derive(Default, Clone, Copy)]
pub struct Outcome {
    /// Set in every pixel, so that what was there before no longer matters.
    pub replaced: PixelBytes,
    /// Written by jobs that were left undrawn.
    pub undrawn: PixelBytes,
    /// Whether a write that was carried out has covered it.
    pub is_rewritten: bool,
}

#[derive(Default)]
pub struct Buffer {
    pub needed: RangeSet<u64>,
    written: RangeSet<u64>,
}

#[derive(Default)]
pub struct Footprint {
    /// Read, or kept around what is drawn, before anything replaced them.
    pub needs: BTreeMap<Plane, PixelBytes>,
    /// Kept around a write that was carried out.
    pub patched: BTreeMap<Plane, PixelBytes>,
    /// The planes, of those that it started with, that went through the depth units.
    pub depth_work: BTreeSet<Plane>,
    pub outcomes: BTreeMap<Plane, Outcome>,
    /// The handles that were created or destroyed.
    pub renewed: BTreeSet<Handle>,
    /// `None` unless buffers are followed too.
    pub buffers: Option<BTreeMap<Handle, Buffer>>,
    /// Most draws sample what an earlier one did.
    sampled: BTreeSet<(Plane, u32)>,
}

/// The keys of a map of planes that lie in one image.
pub fn planes_of(image: Handle) -> std::ops::RangeInclusive<Plane> {
    Plane { image, offset: 0, length: 0, pixel_size: 0 }..=Plane { image, offset: usize::MAX, length: 0, pixel_size: 0 }
}

impl Footprint {
    pub fn new(follows_buffers: bool) -> Self {
        Self { buffers: follows_buffers.then(BTreeMap::new), ..Self::default() }
    }

    /// Those of `bytes` that still hold what the plane started with.
    fn inherited(&self, plane: &Plane, bytes: PixelBytes) -> PixelBytes {
        if self.renewed.contains(&plane.image) {
            return 0;
        }
        bytes & !self.outcomes.get(plane).map_or(0, |outcome| outcome.replaced)
    }

    pub fn need(&mut self, plane: Plane, bytes: PixelBytes) {
        let inherited = self.inherited(&plane, bytes);
        if inherited != 0 {
            *self.needs.entry(plane).or_default() |= inherited;
        }
    }

    pub fn note(&mut self, effect: Effect, store: &Store) {
        match effect {
            Effect::Sample(plane, layers) => {
                if self.sampled.insert((plane, layers)) {
                    (0..layers).for_each(|layer| self.need(plane.after(layer), plane.whole_pixel()));
                }
            }
            Effect::Target { plane, reads, changes, replaces } => {
                self.need(plane, reads | changes & !replaces);
                let outcome = self.outcomes.entry(plane).or_default();
                outcome.replaced |= replaces;
                outcome.undrawn |= changes;
            }
            Effect::DepthWork(plane) => self.depth_work.extend((!self.renewed.contains(&plane.image)).then_some(plane)),
            Effect::Written { plane, is_whole: true } => {
                self.outcomes.insert(plane, Outcome { replaced: plane.whole_pixel(), undrawn: 0, is_rewritten: true });
            }
            Effect::Written { plane, is_whole: false } => {
                let kept = self.inherited(&plane, plane.whole_pixel());
                *self.patched.entry(plane).or_default() |= kept;
            }
            Effect::Copied => {}
            Effect::Renewed(handle) => {
                self.renewed.insert(handle);
                self.outcomes.extract_if(planes_of(handle), |_, _| true).for_each(drop);
            }
            Effect::BufferRead(handle, bytes) => self.need_of_buffer(handle, bytes),
            Effect::BufferWritten(handle, bytes) => self.write_buffer(handle, bytes),
            Effect::Load(_) if self.buffers.is_none() => {}
            Effect::Load(address) => {
                // Buffers may be placed over each other, so an address can lie in several.
                for (handle, _) in store.declarations() {
                    let Ok(buffer) = store.buffer(handle) else { continue };
                    let offset = u64::from(address.wrapping_sub(buffer.address));
                    if offset + 4 <= u64::from(buffer.bytes) {
                        self.need_of_buffer(handle, offset..offset + 4);
                    }
                }
            }
        }
    }

    fn need_of_buffer(&mut self, handle: Handle, bytes: Range<u64>) {
        let Some(buffers) = &mut self.buffers else { return };
        if !bytes.is_empty() && !self.renewed.contains(&handle) {
            let buffer = buffers.entry(handle).or_default();
            buffer.needed.extend(buffer.written.gaps(&bytes));
        }
    }

    fn write_buffer(&mut self, handle: Handle, bytes: Range<u64>) {
        if let Some(buffers) = self.buffers.as_mut().filter(|_| !bytes.is_empty()) {
            buffers.entry(handle).or_default().written.insert(bytes);
        }
    }

    /// Adds the needs of the commands that follow.
    pub fn append(&mut self, later: Footprint) {
        later.needs.into_iter().for_each(|(plane, bytes)| self.need(plane, bytes));
        for (handle, buffer) in later.buffers.into_iter().flatten() {
            buffer.needed.into_iter().for_each(|bytes| self.need_of_buffer(handle, bytes));
            buffer.written.into_iter().for_each(|bytes| self.write_buffer(handle, bytes));
        }
        self.renewed.extend(later.renewed);
        for (plane, outcome) in later.outcomes {
            self.outcomes.entry(plane).or_default().replaced |= outcome.replaced;
        }
    }
}

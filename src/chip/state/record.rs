//! What a job's launch leaves for taps and reports. The chip itself reads none of it.

use std::collections::BTreeMap;
use std::rc::Rc;

use xxhash_rust::xxh3::xxh3_128;

use super::Job;
use crate::chip::command::{Cells, Handle, REGISTERS, RegisterFile, RegisterInfo, Slice};
use crate::chip::config::Chip;
use crate::chip::memory::{Slot, Store, View};

pub struct Record {
    /// The registers that are not as at reset, in their order.
    pub changed: Vec<(&'static RegisterInfo, Cells)>,
    pub is_tested_late: bool,
    /// Whether its quads carry their primitive.
    pub is_tapped: bool,
    /// What the vertex stage may read for it, and what the fragment stage may.
    pub vertex_reads: Vec<Contents>,
    pub fragment_reads: Vec<Contents>,
}

/// A copy of a part of a buffer, or of a level of an image.
pub struct Contents {
    pub place: Place,
    pub hash: u128,
    pub bytes: Rc<[u8]>,
}

pub enum Place {
    Buffer(Handle, u64),
    Image(Slice, View),
}

/// What is to be recorded of each job.
#[derive(Default)]
pub struct Recorder {
    pub is_on: bool,
    pub is_tapped: bool,
    pub copies_vertex_reads: bool,
    pub copies_fragment_reads: bool,
    /// Most draws read what an earlier one did, and a tiler holds all of a frame's at once.
    copies: BTreeMap<u128, Rc<[u8]>>,
}

impl Recorder {
    pub fn start_frame(&mut self) {
        self.copies.clear();
    }

    /// Call once no earlier job can write what this one reads.
    pub fn record(&mut self, chip: &Chip, job: &Job, registers: &RegisterFile, store: &Store) -> Record {
        let textures = job.sources().filter(|_| self.copies_fragment_reads).collect::<Vec<_>>();
        Record {
            changed: (REGISTERS.registers.iter())
                .filter(|register| *registers.cells(register) != REGISTERS.defaults[register.cells.clone()])
                .map(|register| (register, registers.cells(register).into()))
                .collect(),
            is_tested_late: job.is_tested_late(chip),
            is_tapped: self.is_tapped,
            vertex_reads: self.vertex_reads(job, store),
            fragment_reads: textures.into_iter().map(|view| self.image(view, store)).collect(),
        }
    }

    fn vertex_reads(&mut self, job: &Job, store: &Store) -> Vec<Contents> {
        let Some(draw) = job.draw().filter(|_| self.copies_vertex_reads) else { return Vec::new() };
        let mut reads: Vec<_> = draw.buffer_ranges().map(|(slot, bytes)| self.buffer(slot, bytes, store)).collect();
        reads.extend(draw.context.geometry.displacement.iter().map(|it| self.image(&it.map, store)));
        reads
    }

    fn buffer(&mut self, slot: Slot, [start, end]: [u64; 2], store: &Store) -> Contents {
        self.copy(Place::Buffer(store.handle(slot), start), &store.bytes(slot)[start as usize..end as usize])
    }

    fn image(&mut self, view: &View, store: &Store) -> Contents {
        let image = store.handle(view.slot);
        let mut levels = (0..).zip(store.levels(image).into_iter().flatten());
        let (level, whole) = levels.find(|(_, whole)| whole.includes(view)).unwrap_or((0, *view));
        let slice = Slice { image, level, layer: whole.layers - view.layers };
        self.copy(Place::Image(slice, *view), &view.rows(store.bytes(view.slot)).collect::<Vec<_>>().concat())
    }

    fn copy(&mut self, place: Place, bytes: &[u8]) -> Contents {
        let hash = xxh3_128(bytes);
        Contents { place, hash, bytes: self.copies.entry(hash).or_insert_with(|| bytes.into()).clone() }
    }
}

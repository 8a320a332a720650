//! A tap on what a stage reads from its depth or colour buffer, and writes there.

use std::rc::Rc;

use crate::chip::clock::Cycle;
use crate::chip::command::Rect;
use crate::chip::memory::{Store, View};
use crate::chip::packet::{Payload, Quad, QuadAccess, Tapped};
use crate::chip::state::job::{Job, Masked};

/// `None` while it is off.
#[derive(Default)]
pub struct BufferTap(Option<Vec<Tapped>>);

/// The stored words of the quad at (x, y): for each sample, one a lane.
fn words(view: &View, store: &Store, samples: u32, [x, y]: [u16; 2]) -> Vec<[u32; 4]> {
    let word =
        |lane: i32, sample| view.raw(store.bytes(view.slot), i32::from(x) + lane % 2, i32::from(y) + lane / 2, sample);
    (0..samples).map(|sample| [0, 1, 2, 3].map(|lane| word(lane, sample) as u32)).collect()
}

impl BufferTap {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn turn_on(&mut self) {
        self.0.get_or_insert_default();
    }

    /// Moves what it has seen since the last call.
    pub fn drain(&mut self, into: &mut Vec<Tapped>) {
        if let Some(log) = &mut self.0 {
            into.append(log);
        }
    }

    fn push(&mut self, cycle: Cycle, job: &Option<Rc<Job>>, payload: Payload) {
        if let Some(log) = &mut self.0 {
            log.push(Tapped { cycle, job: job.clone(), is_first: false, payload });
        }
    }

    /// Call before the datapath.
    #[cold]
    pub fn read(&mut self, now: Cycle, job: &Option<Rc<Job>>, view: &View, store: &Store, quad: &Quad) {
        let position = [quad.x, quad.y];
        let read = words(view, store, job.as_ref().map_or(1, |job| job.targets.samples), position);
        let access = QuadAccess { position, mask: quad.mask, read, written: Vec::new() };
        self.push(now, job, Payload::Access(Box::new(access)));
    }

    /// Call after it.
    #[cold]
    pub fn write(&mut self, view: &View, store: &Store) {
        if let Some(Tapped { payload: Payload::Access(access), .. }) = self.0.as_mut().and_then(|log| log.last_mut()) {
            access.written = words(view, store, access.read.len() as u32, access.position);
        }
    }

    pub fn fill(&mut self, now: Cycle, job: &Option<Rc<Job>>, block: Rect, value: Option<Masked>) {
        if let Some(value) = value.filter(|_| self.is_on()) {
            self.push(now, job, Payload::Fill(block, value));
        }
    }
}

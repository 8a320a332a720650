//! Which bytes of which planes are wrong in a rehearsal, and which span would put them right.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::footprint::{Footprint, planes_of};
use super::span::{Output, Pixels, Span};
use crate::chip::rehearsal::{PixelBytes, Plane};

type Sources = Vec<(Rc<Output>, PixelBytes)>;

/// For each plane, its last writers, each with the bytes of a pixel that are still its own.
#[derive(Default)]
pub struct Ledger(BTreeMap<Plane, Sources>);

impl Ledger {
    fn stale(&self, plane: &Plane) -> PixelBytes {
        self.0.get(plane).into_iter().flatten().fold(0, |stale, (_, bytes)| stale | bytes)
    }

    /// Whether the rehearsal has the plane right, part way through the span of `footprint`.
    pub fn is_exact(&self, plane: &Plane, footprint: &Footprint) -> bool {
        let outcome = footprint.outcomes.get(plane).copied().unwrap_or_default();
        let is_fresh = outcome.is_rewritten || footprint.renewed.contains(&plane.image);
        outcome.undrawn == 0 && (is_fresh || self.stale(plane) == 0)
    }

    pub fn everything(&self) -> Sources {
        self.0.values().flatten().cloned().collect()
    }

    pub fn inputs(&self, footprint: &Footprint) -> Sources {
        let mut needs = footprint.needs.clone();
        for (plane, bytes) in &footprint.patched {
            *needs.entry(*plane).or_default() |= bytes;
        }
        let of_plane = |(plane, needed): (Plane, PixelBytes)| {
            self.0.get(&plane).into_iter().flatten().map(move |(output, bytes)| (output.clone(), bytes & needed))
        };
        needs.into_iter().flat_map(of_plane).filter(|(_, bytes)| *bytes != 0).collect()
    }

    /// Makes `span` the last writer of what it leaves undrawn, and so lets go of the spans that it hides.
    pub fn record(&mut self, span: &Rc<Span>, footprint: &Footprint) {
        for &handle in &footprint.renewed {
            self.0.extract_if(planes_of(handle), |_, _| true).for_each(drop);
        }
        let mut written = BTreeMap::new();
        for (plane, outcome) in &footprint.outcomes {
            if outcome.is_rewritten {
                self.0.remove(plane);
            }
            written.insert(*plane, outcome.undrawn);
        }
        // An older writer lacks the patch.
        for plane in footprint.patched.keys() {
            *written.entry(*plane).or_default() |= self.stale(plane);
        }
        for (plane, bytes) in written.into_iter().filter(|(_, bytes)| *bytes != 0) {
            let pixels = RefCell::new(Pixels::Owed(span.clone()));
            let output = Rc::new(Output { plane, serial: span.serial, pixels });
            span.outputs.borrow_mut().push(Rc::downgrade(&output));
            let sources = self.0.entry(plane).or_default();
            sources.iter_mut().for_each(|(_, older)| *older &= !bytes);
            sources.retain(|(_, older)| *older != 0);
            sources.push((output, bytes));
        }
    }
}

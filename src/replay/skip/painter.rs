//! The chip that really draws: chosen frames, and the earlier spans that they turn out to need.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::span::{Patch, Span};
use crate::chip::config::Chip;
use crate::chip::memory::Store;
use crate::chip::rehearsal::{Effect, Observer, Plane, Rehearsal};
use crate::chip::{Checkpoint, Gpu};
use crate::error::Result;
use crate::replay::Trace;
use crate::replay::interlude::Mark;

pub struct Painter {
    trace: Trace,
    pub chip: Chip,
    pub gpu: Gpu,
    /// The serials of the spans that `gpu` has run one after the other, if it stands at the end of the last.
    run: Option<std::ops::Range<u64>>,
    /// The frames that were drawn and not chosen.
    pub frames_drawn: u64,
}

struct Blind;

impl Observer for Blind {
    fn note(&mut self, _: Effect, _: &Store) {}

    fn is_exact(&self, _: &Plane) -> bool {
        false
    }
}

impl Painter {
    pub fn new(trace: &Trace, chip: &Chip) -> Result<Self> {
        let gpu = Gpu::new(chip, trace.firmware.clone())?;
        Ok(Self { trace: trace.clone(), chip: chip.clone(), gpu, run: None, frames_drawn: 0 })
    }

    pub fn resume(&mut self, start: &Checkpoint) -> Result<()> {
        let mut resumed = Gpu::resume(&self.chip, self.trace.firmware.clone(), start)?;
        // This moves the tapped packets into the watch, which the new chip takes over.
        self.gpu.taps();
        self.gpu.change_watch(|old| resumed.change_watch(|new| std::mem::swap(new, old)));
        self.gpu = resumed;
        Ok(())
    }

    /// The state for a new scout to start from, and so that of its first span.
    pub fn hand_over(&mut self) -> Checkpoint {
        self.run = Some(0..0);
        self.gpu.checkpoint()
    }

    /// Draws what `span` needs of the spans before `serial`.
    pub fn patches(&mut self, span: &Span, serial: u64) -> Result<Vec<Patch>> {
        self.draw(span.inputs_before(serial).filter_map(|(output, _)| output.owed_by()).collect())?;
        Ok(span.patches_before(serial).collect())
    }

    /// Draws these spans, after all that they need.
    pub fn draw(&mut self, mut wanted: Vec<Rc<Span>>) -> Result<()> {
        let mut in_order = BTreeMap::new();
        while let Some(span) = wanted.pop() {
            if in_order.insert(span.serial, span.clone()).is_none() {
                wanted.extend(span.inputs.iter().filter_map(|(output, _)| output.owed_by()));
            }
        }
        for span in in_order.into_values() {
            self.enter(&span)?;
            self.gpu.set_timed(false);
            for numbered in span.commands.iter().filter(|numbered| Mark::of(&numbered.command).is_none()) {
                self.trace.check_interrupt()?;
                let frame = self.gpu.execute(numbered.clone()).map_err(|fault| self.trace.locate(fault))?;
                self.frames_drawn += u64::from(frame.is_some() && !span.is_chosen);
            }
            self.leave(&span);
        }
        Ok(())
    }

    /// Takes the chip to the start of `span`, with all right that the span needs.
    pub fn enter(&mut self, span: &Span) -> Result<()> {
        self.draw(span.inputs.iter().filter_map(|(output, _)| output.owed_by()).collect())?;
        let first = match self.run.take().filter(|run| run.end == span.serial) {
            Some(run) => run.start,
            None => self.jump_to(span).map(|()| span.serial)?,
        };
        span.patches_before(first).for_each(|patch| patch.apply(self.gpu.store_mut()));
        self.run = Some(first..span.serial);
        Ok(())
    }

    fn jump_to(&mut self, span: &Span) -> Result<()> {
        let mut rehearsal = Rehearsal::resume(&self.chip, self.trace.firmware.clone(), &span.start)?;
        for numbered in span.lead_in.iter().flat_map(|commands| commands.iter()) {
            match Mark::of(&numbered.command) {
                Some(_) => rehearsal.start_frame(),
                None => rehearsal.execute(numbered, &mut Blind).map_err(|fault| self.trace.locate(fault))?,
            }
        }
        self.resume(&rehearsal.checkpoint())
    }

    /// Call once the chip has run the span that it entered.
    pub fn leave(&mut self, span: &Span) {
        span.deliver(self.gpu.store_mut());
        // Only a swap readies the chip for another frame.
        let has_swapped = span.commands.last().is_some_and(|last| last.command.is_swap());
        self.run = self.run.take().filter(|_| has_swapped).map(|run| run.start..span.serial + 1);
    }
}

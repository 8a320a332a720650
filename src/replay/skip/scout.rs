//! Rehearses a trace a span at a time, and keeps the spans whose pixels may still be seen.

use std::collections::{BTreeSet, VecDeque};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::footprint::Footprint;
use super::ledger::Ledger;
use super::span::{Commands, Output, Span};
use crate::chip::Checkpoint;
use crate::chip::command::{Handle, Numbered};
use crate::chip::config::Chip;
use crate::chip::memory::Store;
use crate::chip::rehearsal::{Effect, Observer, PixelBytes, Plane, Rehearsal};
use crate::error::Result;
use crate::replay::Trace;
use crate::replay::feed::{Feed, weight};
use crate::replay::interlude::Mark;

/// A span that is not chosen, and has more bytes of commands, is drawn as it streams by.
pub const MOST_SPAN_BYTES: usize = 64 << 20;
/// A span that may still be seen after so many more spans, or bytes, is drawn and let go.
const MOST_SPANS_AHEAD: u64 = 256;
const MOST_BYTES_AHEAD: u64 = 64 << 20;
/// After a checkpoint, the first write to a buffer or an image copies it. So small spans share one.
const MOST_LEAD_IN_SPANS: usize = 32;
const MOST_LEAD_IN_BYTES: usize = 1 << 20;

/// What is wanted of the chosen frames, besides their pictures.
#[derive(Clone, Copy)]
pub struct Wants {
    /// Their cycles, on a chip where those depend on depths that no pixel depends on.
    pub stored_depth: bool,
    pub depth_picture: bool,
    /// The bytes of buffers that they read.
    pub buffers: bool,
    /// The most bytes of commands to hold of one.
    pub most_bytes: usize,
}

/// Which span comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Passed,
    Chosen,
    /// It is passed, unless it goes beyond this call or command.
    Before(u64),
}

pub enum Reading {
    Whole(Rc<Span>, Box<Footprint>),
    /// The trace ends, or faults, before the span does. The span has the commands and needs up to there.
    Broken(Span, Result<()>),
    /// The rest of the span was not read. It has the commands so far, and needs all that is owed.
    Abandoned(Span),
}

pub struct Scout {
    rehearsal: Rehearsal,
    watch: Watch,
    serial: u64,
    start: Arc<Checkpoint>,
    lead_in: Vec<Commands>,
    lead_in_bytes: usize,
    /// The spans that may not have been drawn, oldest first, each with the bytes spent by its end.
    waiting: VecDeque<(Weak<Span>, u64)>,
}

#[derive(Default)]
struct Watch {
    ledger: Ledger,
    footprint: Footprint,
    /// What the last checkpoint no longer shares with the rehearsal.
    unshared: BTreeSet<Handle>,
    /// The bytes of all commands and such copies so far.
    spent: u64,
    /// Whether a blit was carried out since the last checkpoint. A lead-in would leave it out.
    has_copied: bool,
}

impl Observer for Watch {
    fn note(&mut self, effect: Effect, store: &Store) {
        match effect {
            Effect::Written { plane: Plane { image: handle, .. }, .. }
            | Effect::BufferWritten(handle, _)
            | Effect::Renewed(handle)
                if self.unshared.insert(handle) =>
            {
                self.spent += store.slot(handle).map_or(0, |slot| store.bytes(slot).len() as u64);
            }
            Effect::Copied => self.has_copied = true,
            _ => {}
        }
        self.footprint.note(effect, store);
    }

    fn is_exact(&self, plane: &Plane) -> bool {
        self.ledger.is_exact(plane, &self.footprint)
    }
}

impl Scout {
    /// All of `start` must be right.
    pub fn new(trace: &Trace, chip: &Chip, start: Checkpoint) -> Result<Self> {
        Ok(Self {
            rehearsal: Rehearsal::resume(chip, trace.firmware.clone(), &start)?,
            watch: Watch::default(),
            serial: 0,
            start: Arc::new(start),
            lead_in: Vec::new(),
            lead_in_bytes: 0,
            waiting: VecDeque::new(),
        })
    }

    /// The oldest span that is too far behind to be kept any longer.
    pub fn take_overdue(&mut self) -> Option<Rc<Span>> {
        loop {
            let (span, spent) = self.waiting.front()?;
            let span = span.upgrade();
            let is_recent = |span: &Rc<Span>| {
                self.serial - span.serial <= MOST_SPANS_AHEAD && self.watch.spent - spent <= MOST_BYTES_AHEAD
            };
            if span.as_ref().is_some_and(is_recent) {
                return None;
            }
            self.waiting.pop_front();
            if span.is_some() {
                return span;
            }
        }
    }

    pub fn read(&mut self, trace: &Trace, feed: &mut Feed, role: Role, wants: &Wants) -> Reading {
        let is_chosen = role == Role::Chosen;
        let is_long = self.lead_in.len() >= MOST_LEAD_IN_SPANS || self.lead_in_bytes >= MOST_LEAD_IN_BYTES;
        if !self.lead_in.is_empty() && (is_chosen || is_long || self.watch.has_copied) {
            self.take_checkpoint();
        }
        self.watch.footprint = Footprint::new(is_chosen && wants.buffers);
        let most_bytes = if is_chosen { wants.most_bytes } else { MOST_SPAN_BYTES };
        let mut commands = Vec::with_capacity(self.lead_in.last().map_or(0, |last| last.len()));
        let ending = self.rehearse(trace, feed, role, most_bytes, &mut commands);

        let mut footprint = std::mem::take(&mut self.watch.footprint);
        if let Some(plane) = self.rehearsal.depth_target().filter(|_| is_chosen && wants.depth_picture) {
            footprint.need(plane, plane.whole_pixel());
        }
        if is_chosen && wants.stored_depth {
            footprint.needs.extend(footprint.depth_work.iter().map(|plane| (*plane, plane.whole_pixel())));
        }
        // Nothing follows a broken frame, but a snapshot may look at any buffer.
        let needs_all = match ending {
            Ok(Ending::Whole) => false,
            Ok(Ending::Abandoned) => true,
            _ => matches!(role, Role::Before(_)),
        };
        let inputs = if needs_all { self.watch.ledger.everything() } else { self.watch.ledger.inputs(&footprint) };
        let span = self.span(commands, inputs, is_chosen);
        match ending {
            Ok(Ending::Whole) => Reading::Whole(self.keep(span, &footprint), footprint.into()),
            Ok(Ending::Abandoned) => Reading::Abandoned(span),
            end => Reading::Broken(span, end.map(drop)),
        }
    }

    fn take_checkpoint(&mut self) {
        self.start = Arc::new(self.rehearsal.checkpoint());
        self.lead_in.clear();
        self.lead_in_bytes = 0;
        self.watch.unshared.clear();
        self.watch.has_copied = false;
    }

    fn rehearse(
        &mut self,
        trace: &Trace,
        feed: &mut Feed,
        role: Role,
        most_bytes: usize,
        commands: &mut Vec<Numbered>,
    ) -> Result<Ending> {
        let mut has_drawn = false;
        let mut bytes = 0;
        // A snapshot sees the buffers before the swap that the end of a trace implies.
        while let Some(numbered) = feed.next_or_swap(|| has_drawn && !matches!(role, Role::Before(_)))? {
            bytes += weight(&numbered);
            let numbered = commands.push_mut(numbered);
            if bytes > most_bytes || matches!(role, Role::Before(last) if numbered.number > last) {
                return Ok(Ending::Abandoned);
            }
            match Mark::of(&numbered.command) {
                Some(Mark::Begin) => continue,
                Some(Mark::End) => {
                    self.rehearsal.start_frame();
                    return Ok(Ending::Whole);
                }
                None => self.rehearsal.execute(numbered, &mut self.watch).map_err(|fault| trace.locate(fault))?,
            }
            if numbered.command.is_swap() {
                return Ok(Ending::Whole);
            }
            has_drawn = has_drawn || numbered.command.draws();
        }
        Ok(Ending::EndOfTrace)
    }

    fn span(&self, commands: Vec<Numbered>, inputs: Vec<(Rc<Output>, PixelBytes)>, is_chosen: bool) -> Span {
        Span {
            serial: self.serial,
            is_chosen,
            start: self.start.clone(),
            lead_in: self.lead_in.clone(),
            weight: commands.iter().map(weight).sum(),
            commands: Arc::new(commands),
            inputs,
            outputs: Default::default(),
        }
    }

    fn keep(&mut self, span: Span, footprint: &Footprint) -> Rc<Span> {
        let span = Rc::new(span);
        self.watch.ledger.record(&span, footprint);
        self.watch.spent += span.weight as u64;
        self.waiting.push_back((Rc::downgrade(&span), self.watch.spent));
        self.lead_in.push(span.commands.clone());
        self.lead_in_bytes += span.weight;
        self.serial += 1;
        span
    }
}

enum Ending {
    Whole,
    Abandoned,
    EndOfTrace,
}

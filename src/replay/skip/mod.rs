//! Reaches a chosen frame without drawing the frames that it cannot depend on.
//!
//! The [`Scout`] rehearses the trace: it runs every command and all firmware, but draws nothing. A ledger says which
//! earlier frame last wrote each plane of each image, and a frame is kept only while the ledger, or a kept frame that
//! read it, still points to it. A clear of the whole window therefore frees the frame before. When a chosen frame reads
//! such a plane, the [`Painter`] draws the kept frame after all and copies the plane over.
//!
//! A first pass that only lists the frames to draw would be simpler, but would decode the trace twice.

mod footprint;
mod ledger;
mod painter;
mod scout;
mod span;
mod stretch;

use std::rc::Rc;

pub use footprint::Footprint;
use painter::Painter;
pub use scout::Wants;
use scout::{MOST_SPAN_BYTES, Reading, Role, Scout};
pub use span::Span;
pub use stretch::Stretch;

use super::feed::Feed;
use super::interlude::Mark;
use super::{Frame, Trace};
use crate::chip::config::Chip;
use crate::error::Result;

pub enum Found {
    /// No chosen frame is left.
    Nothing,
    /// The painter stands at the start of the frame, whose commands come from the feed. The trace may end in it.
    Streaming,
    Rehearsed(Rc<Span>, Box<Footprint>),
}

pub struct Seeker {
    pub trace: Trace,
    pub feed: Feed,
    pub painter: Painter,
    /// Without one, all of the painter's state is right.
    scout: Option<Scout>,
    /// The frame that is being drawn, or is next.
    pub index: u64,
    pub wants: Wants,
    pub frames_passed: u64,
    pub on_passed_frame: Box<dyn FnMut()>,
}

impl Seeker {
    pub fn new(trace: &Trace, chip: &Chip) -> Result<Self> {
        let stored_depth = chip.is_timed_by_stored_depth();
        Ok(Self {
            trace: trace.clone(),
            feed: Feed::start(trace)?,
            painter: Painter::new(trace, chip)?,
            scout: None,
            index: 0,
            wants: Wants { stored_depth, depth_picture: false, buffers: false, most_bytes: MOST_SPAN_BYTES },
            frames_passed: 0,
            on_passed_frame: Box::new(|| ()),
        })
    }

    /// Goes to the next chosen frame. Unless it `must_rehearse` that, it does so only after frames have been skipped.
    pub fn seek(&mut self, must_rehearse: bool) -> Result<Found> {
        let Some(wanted) = self.trace.selection.first_from(self.index) else { return Ok(Found::Nothing) };
        loop {
            let is_interlude = self.feed.starts_interlude();
            if self.index == wanted && !is_interlude {
                if self.scout.is_none() && !must_rehearse {
                    return Ok(Found::Streaming);
                }
                return match self.read(Role::Chosen)? {
                    Reading::Whole(span, footprint) => Ok(Found::Rehearsed(span, footprint)),
                    // The chip itself then meets the fault or the end, after the cycles that lead up to it.
                    Reading::Broken(span, _) | Reading::Abandoned(span) => self.land(span).map(|()| Found::Streaming),
                };
            }
            match self.read(Role::Passed)? {
                Reading::Whole(..) => {}
                Reading::Broken(_, end) => return end.and_then(|()| self.check_end()).map(|()| Found::Nothing),
                Reading::Abandoned(span) => {
                    self.land(span)?;
                    if !self.draw_past()? {
                        return self.check_end().map(|()| Found::Nothing);
                    }
                }
            }
            if !is_interlude {
                self.index += 1;
                self.frames_passed += 1;
                (self.on_passed_frame)();
            }
        }
    }

    /// Takes the painter, with all its state right, to the start of the span that goes beyond call or command `number`.
    pub fn seek_past(&mut self, number: u64) -> Result<()> {
        loop {
            if let Reading::Broken(span, _) | Reading::Abandoned(span) = self.read(Role::Before(number))? {
                return self.land(span);
            }
        }
    }

    fn read(&mut self, role: Role) -> Result<Reading> {
        let scout = match &mut self.scout {
            Some(scout) => scout,
            absent => {
                let start = self.painter.hand_over();
                absent.insert(Scout::new(&self.trace, &self.painter.chip, start)?)
            }
        };
        while let Some(overdue) = scout.take_overdue() {
            self.painter.draw(vec![overdue])?;
        }
        Ok(scout.read(&self.trace, &mut self.feed, role, &self.wants))
    }

    /// Gives up scouting, and puts the commands of a span that is not whole back in the feed.
    fn land(&mut self, span: Span) -> Result<()> {
        self.scout = None;
        self.painter.enter(&span)?;
        self.feed.put_back(std::sync::Arc::unwrap_or_clone(span.commands));
        Ok(())
    }

    /// Draws a span that is too long to keep. False at the end of the trace.
    fn draw_past(&mut self) -> Result<bool> {
        let gpu = &mut self.painter.gpu;
        gpu.set_timed(false);
        while let Some(numbered) = self.feed.next_or_swap(|| gpu.has_drawn())? {
            match Mark::of(&numbered.command) {
                Some(Mark::Begin) => {}
                Some(Mark::End) => {
                    let end = gpu.checkpoint();
                    return self.painter.resume(&end).map(|()| true);
                }
                None if gpu.execute(numbered).map_err(|fault| self.trace.locate(fault))?.is_some() => {
                    self.painter.frames_drawn += 1;
                    return Ok(true);
                }
                None => {}
            }
        }
        Ok(false)
    }

    /// Puts the painter at the start of a rehearsed frame, and its commands back in the feed.
    pub fn enter(&mut self, span: &Span) -> Result<()> {
        self.painter.enter(span)?;
        self.feed.put_back(span.commands.to_vec());
        Ok(())
    }

    /// Runs the painter to the next swap. `None` at the end of the trace.
    pub fn finish_frame(&mut self) -> Result<Option<Frame>> {
        let gpu = &mut self.painter.gpu;
        while let Some(numbered) = self.feed.next_or_swap(|| gpu.has_drawn())? {
            if let Some(frame) = gpu.execute(numbered).map_err(|fault| self.trace.locate(fault))? {
                self.index += 1;
                return Ok(Some(Frame::new(self.index - 1, frame)));
            }
        }
        self.end().map(|()| None)
    }

    /// Call when the painter has been given the last command.
    pub fn end(&mut self) -> Result<()> {
        // Commands after the last frame draw nothing, but may still be at fault.
        self.painter.gpu.settle().map_err(|fault| self.trace.locate(fault))?;
        self.check_end()
    }

    fn check_end(&self) -> Result<()> {
        match self.trace.selection.first_missing(self.index) {
            Some(missing) => Err(self.trace.lacks("frame", missing, self.index)),
            None => Ok(()),
        }
    }
}

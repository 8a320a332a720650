//! Consecutive chosen frames that stand alone: any thread can run them, on any chip of the same precision.

use std::sync::Arc;

use super::Seeker;
use super::span::{Commands, Patch, Span};
use crate::chip::config::Chip;
use crate::chip::{Checkpoint, Gpu};
use crate::error::Result;
use crate::replay::{Frame, Trace};

pub struct Stretch {
    pub first_frame: u64,
    first_serial: u64,
    start: Arc<Checkpoint>,
    /// What earlier frames drew, as far as these need it.
    pub patches: Vec<Patch>,
    pub frames: Vec<Commands>,
    /// The host memory of the commands and patches.
    pub weight: usize,
}

impl Stretch {
    /// Starts with the frame that `seeker` has just found.
    pub fn new(seeker: &mut Seeker, span: &Span) -> Result<Self> {
        let mut stretch = Self {
            first_frame: seeker.index,
            first_serial: span.serial,
            start: span.start.clone(),
            patches: Vec::new(),
            frames: Vec::new(),
            weight: 0,
        };
        stretch.push(seeker, span).map(|()| stretch)
    }

    pub fn is_followed_by(&self, seeker: &Seeker, span: &Span) -> bool {
        let count = self.frames.len() as u64;
        seeker.index == self.first_frame + count && span.serial == self.first_serial + count
    }

    /// Adds the frame that `seeker` has just found, and moves the seeker past it.
    pub fn push(&mut self, seeker: &mut Seeker, span: &Span) -> Result<()> {
        // No frame of the stretch has written these since, so they can all be applied at its start.
        for patch in seeker.painter.patches(span, self.first_serial)? {
            if !self.patches.iter().any(|earlier| earlier.is(&patch)) {
                self.weight += patch.pixels.len();
                self.patches.push(patch);
            }
        }
        self.frames.push(span.commands.clone());
        self.weight += span.weight;
        seeker.index += 1;
        Ok(())
    }

    /// A chip at the start of the first frame.
    pub fn begin(&self, trace: &Trace, chip: &Chip) -> Result<Gpu> {
        let mut gpu = Gpu::resume(chip, trace.firmware.clone(), &self.start)?;
        self.patches.iter().for_each(|patch| patch.apply(gpu.store_mut()));
        Ok(gpu)
    }

    /// Runs the frames on the chip from [`Self::begin`]. `go_on` is asked before each command.
    pub fn run(
        &self,
        trace: &Trace,
        gpu: &mut Gpu,
        go_on: impl Fn() -> Result<()>,
        mut keep: impl FnMut(Frame) -> Result<()>,
    ) -> Result<()> {
        for (index, commands) in (self.first_frame..).zip(&self.frames) {
            for numbered in commands.iter() {
                trace.check_interrupt().and_then(|()| go_on())?;
                if let Some(frame) = gpu.execute(numbered.clone()).map_err(|fault| trace.locate(fault))? {
                    keep(Frame::new(index, frame))?;
                }
            }
        }
        Ok(())
    }
}

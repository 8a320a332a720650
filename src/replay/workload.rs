//! Frames made ready once, to be timed on many chips.

use std::fmt;

use super::feed::weight;
use super::{Frame, Stats, Trace};
use crate::chip::command::Numbered;
use crate::chip::config::Chip;
use crate::chip::{Checkpoint, Gpu};
use crate::error::{Result, bail};
use crate::interrupt;
use crate::source::Caveats;

/// Beyond either of these, each run streams the trace for itself: slower, but in bounded memory.
const MOST_BYTES: usize = 512 << 20;
const MOST_STRETCHES: usize = 64;

/// Consecutive frames, and the chip's state before them.
struct Stretch {
    first_frame: u64,
    start: Checkpoint,
    commands: Vec<Numbered>,
}

/// The chosen frames of a [`Trace`], decoded and fast-forwarded to. Threads may share one.
pub struct Workload {
    trace: Trace,
    state_keys: Vec<String>,
    stretches: Option<Vec<Stretch>>,
    caveats: Caveats,
}

impl fmt::Debug for Workload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Workload").field("trace", &self.trace).finish_non_exhaustive()
    }
}

impl Workload {
    pub(super) fn new(trace: &Trace, chip: &Chip) -> Result<Self> {
        let mut replay = trace.replay(chip)?.untimed();
        let (mut stretches, mut bytes) = (Vec::<Stretch>::new(), 0);
        let mut next_in_stretch = None;
        let mut fits = true;
        while fits && replay.seek()? {
            if next_in_stretch != Some(replay.index) {
                stretches.push(Stretch { first_frame: replay.index, start: replay.gpu.checkpoint(), commands: vec![] });
            }
            let mut commands = Vec::new();
            let frame = replay.finish_frame(|numbered| {
                bytes += weight(numbered);
                commands.extend((bytes <= MOST_BYTES).then(|| numbered.clone()));
            })?;
            let (Some(frame), Some(stretch)) = (frame, stretches.last_mut()) else { break };
            stretch.commands.append(&mut commands);
            next_in_stretch = Some(frame.index + 1);
            fits = bytes <= MOST_BYTES && stretches.len() <= MOST_STRETCHES;
        }
        if next_in_stretch.is_none() {
            return Err(trace.lacks("frame", 0, 0));
        }
        let stretches = fits.then_some(stretches);
        // Only frames that did not fit are left, and their caveats count too.
        if stretches.is_none() {
            replay.try_for_each(|frame| frame.map(drop))?;
        }
        Ok(Self { trace: trace.clone(), state_keys: chip.state_keys(), stretches, caveats: replay.caveats().clone() })
    }

    /// Times the frames on `chip`, with the same result as a [`Replay`](super::Replay) from the start.
    ///
    /// A chip with other `precision.` keys than the one that was prepared for has to fast-forward for itself.
    pub fn run(&self, chip: &Chip) -> Result<Stats> {
        self.run_frames(chip, |_| Ok(()))
    }

    pub(crate) fn run_frames(&self, chip: &Chip, mut watch: impl FnMut(&Frame) -> Result<()>) -> Result<Stats> {
        let mut totals = Stats::default();
        let mut count = |frame: Frame| {
            totals.add(&frame.stats);
            watch(&frame)
        };
        match self.stretches.as_ref().filter(|_| chip.state_keys() == self.state_keys) {
            Some(stretches) => stretches.iter().try_for_each(|stretch| self.resume(stretch, chip, &mut count))?,
            None => self.trace.replay(chip)?.try_for_each(|frame| count(frame?))?,
        }
        if totals.frames() == 0 {
            bail!("{}: the trace has changed, and now has no frames", self.trace.path().display());
        }
        Ok(totals)
    }

    fn resume(&self, stretch: &Stretch, chip: &Chip, count: &mut impl FnMut(Frame) -> Result<()>) -> Result<()> {
        let mut gpu = Gpu::resume(chip, self.trace.firmware.clone(), &stretch.start)?;
        gpu.set_timed(true);
        let mut index = stretch.first_frame;
        for numbered in &stretch.commands {
            interrupt::check()?;
            if let Some(frame) = gpu.execute(numbered.clone()).map_err(|fault| self.trace.locate(fault))? {
                count(Frame::new(index, frame))?;
                index += 1;
            }
        }
        Ok(())
    }

    /// Why the pictures may be wrong.
    pub fn caveats(&self) -> &Caveats {
        &self.caveats
    }
}

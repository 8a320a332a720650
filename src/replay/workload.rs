//! Frames made ready once, to be timed on many chips.

use std::fmt;

use super::skip::{Found, Seeker, Stretch};
use super::{Frame, Replay, Stats, Trace};
use crate::chip::config::Chip;
use crate::error::{Result, bail};
use crate::source::Caveats;

/// Beyond either of these, each run streams the trace for itself: slower, but in bounded memory.
const MOST_BYTES: usize = 512 << 20;
const MOST_STRETCHES: usize = 64;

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
        let mut seeker = Seeker::new(trace, chip)?;
        // The chips that it will run on are not known yet.
        seeker.wants.stored_depth = true;
        seeker.wants.most_bytes = MOST_BYTES;
        let mut stretches = Some(Vec::<Stretch>::new());
        let mut has_frames = false;
        loop {
            match (seeker.seek(true)?, &mut stretches) {
                (Found::Nothing, _) => break,
                (Found::Streaming, _) => {
                    seeker.painter.gpu.set_timed(false);
                    if seeker.finish_frame()?.is_none() {
                        break;
                    }
                    stretches = None;
                }
                (Found::Rehearsed(span, _), Some(stretches)) => match stretches.last_mut() {
                    Some(last) if last.is_followed_by(&seeker, &span) => last.push(&mut seeker, &span)?,
                    _ => stretches.push(Stretch::new(&mut seeker, &span)?),
                },
                // The faults and caveats of frames that did not fit count too.
                (Found::Rehearsed(..), None) => seeker.index += 1,
            }
            has_frames = true;
            let bytes: usize = stretches.iter().flatten().map(|stretch| stretch.weight).sum();
            stretches.take_if(|stretches| bytes > MOST_BYTES || stretches.len() > MOST_STRETCHES);
        }
        if !has_frames {
            return Err(trace.lacks("frame", 0, 0));
        }
        Ok(Self { trace: trace.clone(), state_keys: chip.state_keys(), stretches, caveats: seeker.feed.caveats })
    }

    /// Times the frames on `chip`, with the same result as a [`Replay`] from the start.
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
            Some(stretches) => {
                for stretch in stretches {
                    stretch.run(&self.trace, &mut stretch.begin(&self.trace, chip)?, || Ok(()), &mut count)?;
                }
            }
            None => Replay::new(&self.trace, chip)?.try_for_each(|frame| count(frame?))?,
        }
        if totals.frames() == 0 {
            bail!("{}: the trace has changed, and now has no frames", self.trace.path().display());
        }
        Ok(totals)
    }

    /// Why the pictures may be wrong.
    pub fn caveats(&self) -> &Caveats {
        &self.caveats
    }
}

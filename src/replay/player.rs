//! A replay in progress: by frames, or a cycle at a time.

use std::fmt;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::feed::Feed;
use super::{DepthStencil, Stats, Trace};
use crate::chip::command::Numbered;
use crate::chip::config::Chip;
use crate::chip::{self, Fault, FifoView, Gpu, Picture, StageView};
use crate::error::{Error, Result, bail, nearest};
use crate::source::Caveats;
use crate::source::picture::encode_png;

/// A finished frame.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Frame {
    /// Its place in the trace, from 0.
    pub index: u64,
    /// What the display shows.
    pub picture: Picture,
    /// What it cost.
    pub stats: Stats,
}

impl Frame {
    pub(super) fn new(index: u64, frame: chip::Frame) -> Self {
        Self { index, picture: frame.picture, stats: Stats::of_frame(frame.counts) }
    }
}

impl Picture {
    /// A hash of the size and the pixels, as in `stats.json`.
    pub fn hash(&self) -> String {
        format!("{:016x}", xxh3_64_with_seed(&self.rgb, u64::from(self.width) << 32 | u64::from(self.height)))
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        encode_png(self.width, self.height, &self.rgb)
    }
}

/// What came of [`Replay::step`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Step {
    /// A cycle ran, and the stages and FIFOs show it.
    Cycle,
    /// The cycle before was the last of this frame. No cycle ran.
    Frame(Box<Frame>),
    /// The trace has no more chosen frames. No cycle ran.
    End,
}

/// A trace running on a chip. As an iterator it yields the chosen frames, and ends after its first error.
pub struct Replay {
    pub(super) trace: Trace,
    pub(super) gpu: Gpu,
    feed: Feed,
    /// Whether the chosen frames that have not yet begun are timed.
    is_timed: bool,
    /// The same for the frame in progress.
    is_frame_timed: bool,
    /// The frame that is being drawn, or is next.
    pub(super) index: u64,
    is_mid_frame: bool,
    has_ended: bool,
    on_skipped_frame: Box<dyn FnMut(u64)>,
}

impl Replay {
    pub(super) fn new(trace: &Trace, chip: &Chip) -> Result<Self> {
        Ok(Self {
            feed: Feed::start(trace)?,
            gpu: Gpu::new(chip, trace.firmware.clone())?,
            trace: trace.clone(),
            is_timed: true,
            is_frame_timed: true,
            index: 0,
            is_mid_frame: false,
            has_ended: false,
            on_skipped_frame: Box::new(drop),
        })
    }

    /// Draws the same pictures without the clock, which is faster and counts no cycles. A frame that [`Self::step`]
    /// has begun is still timed to its end.
    pub fn untimed(self) -> Self {
        Self { is_timed: false, ..self }
    }

    /// Runs exactly one cycle of a chosen frame, after fast-forwarding to it if need be.
    pub fn step(&mut self) -> Result<Step> {
        let step = self.clock(Gpu::step);
        self.has_ended |= step.is_err();
        step
    }

    /// The cycles run so far in this frame.
    pub fn cycles_run(&self) -> u64 {
        self.gpu.cycle()
    }

    /// What each stage did in the last cycle, in pipeline order.
    pub fn stages(&self) -> impl Iterator<Item = StageView> {
        self.gpu.stages()
    }

    /// Each FIFO after the last cycle, in pipeline order. A FIFO has the name of the stage that it feeds.
    pub fn fifos(&self) -> impl Iterator<Item = FifoView> {
        self.gpu.fifos()
    }

    /// Starts keeping a copy of each packet that enters the FIFO.
    pub fn tap(&mut self, fifo: &str) -> Result<()> {
        self.gpu.tap(self.fifo_named(fifo)?);
        Ok(())
    }

    /// Takes any letter case, and the name of the FIFO's key too.
    pub(crate) fn fifo_named(&self, fifo: &str) -> Result<&'static str> {
        let (wanted, names) = (fifo.to_lowercase(), self.fifos().map(|view| view.name).collect::<Vec<_>>());
        let wanted = wanted.trim_start_matches("fifo.");
        match nearest(wanted, names.iter().copied()).unwrap_or_default() {
            name if name == wanted => Ok(name),
            meant => bail!("this chip has no FIFO `{fifo}`; the nearest is `{meant}`, of {}", names.join(", ")),
        }
    }

    /// The packets that entered a tapped FIFO since the last call, each as the JSON that `--tap` writes.
    pub fn take_packets(&mut self, fifo: &str) -> Result<Vec<String>> {
        // A testbench calls this in every cycle, usually with the very name.
        let name = if self.gpu.is_tapped(fifo) { fifo } else { self.fifo_named(fifo)? };
        if !self.gpu.is_tapped(name) {
            bail!("the FIFO `{name}` is not tapped; call `tap` first");
        }
        self.gpu.take_tapped(name).iter().map(|packet| serde_json::to_string(packet).map_err(Error::new)).collect()
    }

    /// Why the pictures so far may be wrong.
    pub fn caveats(&self) -> &Caveats {
        &self.feed.caveats
    }

    pub(crate) fn depth_stencil(&self) -> Option<DepthStencil> {
        DepthStencil::of(&self.gpu)
    }

    pub(crate) fn storage_bits(&self) -> Vec<(&'static str, u64)> {
        self.gpu.storage_bits()
    }

    /// Calls `notify` with each frame that has been fast-forwarded.
    pub(crate) fn on_skipped_frame(&mut self, notify: impl FnMut(u64) + 'static) {
        self.on_skipped_frame = Box::new(notify);
    }

    /// Feeds the chip, and lets `run` move its clock.
    pub(super) fn clock(&mut self, run: impl FnOnce(&mut Gpu) -> Result<(), Fault>) -> Result<Step> {
        if self.has_ended || !self.is_mid_frame && !self.seek()? {
            return Ok(Step::End);
        }
        if !self.is_frame_timed {
            return Ok(self.finish_frame(|_| ())?.map_or(Step::End, |frame| Step::Frame(frame.into())));
        }
        if let Some(frame) = self.gpu.take_frame().map_err(|fault| self.trace.locate(fault))? {
            return Ok(Step::Frame(self.count_frame(frame).into()));
        }
        while self.gpu.wants_command() {
            let Some(numbered) = self.feed.next_or_swap(|| self.gpu.has_drawn())? else {
                return self.end().map(|()| Step::End);
            };
            self.gpu.feed(numbered);
        }
        run(&mut self.gpu).map_err(|fault| self.trace.locate(fault))?;
        Ok(Step::Cycle)
    }

    /// Fast-forwards to the start of the next chosen frame, and tells whether there may be one.
    pub(super) fn seek(&mut self) -> Result<bool> {
        let Some(wanted) = self.trace.selection.first_from(self.index) else { return Ok(false) };
        while self.index < wanted {
            self.gpu.set_timed(false);
            let Some(frame) = self.finish_frame(|_| ())? else { return Ok(false) };
            (self.on_skipped_frame)(frame.index);
        }
        self.gpu.set_timed(self.is_timed);
        (self.is_mid_frame, self.is_frame_timed) = (true, self.is_timed);
        Ok(true)
    }

    /// Runs to the next swap, showing each command to `watch`. `None` at the end of the trace.
    pub(super) fn finish_frame(&mut self, mut watch: impl FnMut(&Numbered)) -> Result<Option<Frame>> {
        while let Some(numbered) = self.feed.next_or_swap(|| self.gpu.has_drawn())? {
            watch(&numbered);
            if let Some(frame) = self.gpu.execute(numbered).map_err(|fault| self.trace.locate(fault))? {
                return Ok(Some(self.count_frame(frame)));
            }
        }
        self.end().map(|()| None)
    }

    fn count_frame(&mut self, frame: chip::Frame) -> Frame {
        self.is_mid_frame = false;
        self.index += 1;
        Frame::new(self.index - 1, frame)
    }

    fn end(&mut self) -> Result<()> {
        self.has_ended = true;
        // Commands after the last frame draw nothing, but may still be at fault.
        self.gpu.settle().map_err(|fault| self.trace.locate(fault))?;
        match self.trace.selection.first_missing(self.index) {
            Some(missing) => Err(self.trace.lacks("frame", missing, self.index)),
            None => Ok(()),
        }
    }

    fn next_frame(&mut self) -> Result<Option<Frame>> {
        if self.is_mid_frame {
            // The user has stepped into this frame, whose swap may already be inside the chip.
            return self.next_probed(&mut []);
        }
        if self.has_ended || !self.seek()? { Ok(None) } else { self.finish_frame(|_| ()) }
    }
}

impl fmt::Debug for Replay {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Replay").field("trace", &self.trace).field("frame", &self.index).finish_non_exhaustive()
    }
}

impl Iterator for Replay {
    type Item = Result<Frame>;

    fn next(&mut self) -> Option<Result<Frame>> {
        let frame = self.next_frame();
        self.has_ended |= frame.is_err();
        frame.transpose()
    }
}

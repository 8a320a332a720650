//! A replay in progress: by frames, or a cycle at a time.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;
use std::time::Instant;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::skip::{Found, Seeker, Span};
use super::{Stats, Trace};
use crate::chip::config::Chip;
use crate::chip::vectors::Speller;
use crate::chip::{self, Buffer, Fault, FifoView, Gpu, Picture, StageView, kind_of};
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
    alpha: Buffer<u8>,
    pub(crate) depth_stencil: Option<Buffer<u32>>,
}

impl Frame {
    pub(super) fn new(index: u64, frame: chip::Frame) -> Self {
        let chip::Frame { picture, counts, alpha, depth_stencil } = frame;
        Self { index, picture, stats: Stats::of_frame(counts), alpha, depth_stencil }
    }

    /// The alpha of the picture.
    pub fn alpha(&self) -> Buffer<u8> {
        self.alpha.clone()
    }

    /// The depth buffer at the swap, from 0 to 2²⁴ − 1, of each pixel's first sample. `None` without one.
    pub fn depth(&self) -> Option<Buffer<u32>> {
        self.depth_stencil.as_ref().map(Buffer::depth)
    }

    /// The same for the stencil, which is 0 in a format that has none.
    pub fn stencil(&self) -> Option<Buffer<u8>> {
        self.depth_stencil.as_ref().map(Buffer::stencil)
    }
}

impl Buffer<u32> {
    pub(super) fn depth(&self) -> Buffer<u32> {
        self.map(|word| word >> 8)
    }

    pub(super) fn stencil(&self) -> Buffer<u8> {
        self.map(|word| word as u8)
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
    pub(super) seeker: Seeker,
    /// Whether the chosen frames that have not yet begun are timed.
    pub(super) is_timed: bool,
    /// The same for the frame in progress.
    is_frame_timed: bool,
    is_mid_frame: bool,
    /// The frame in progress, if it was rehearsed.
    span: Option<Rc<Span>>,
    pub(super) frame_started: Instant,
    has_ended: bool,
    /// One for each tap that the user has named.
    spellers: BTreeMap<&'static str, Speller>,
}

impl Replay {
    /// Its frames have only their pictures and counts.
    pub(crate) fn new(trace: &Trace, chip: &Chip) -> Result<Self> {
        Ok(Self {
            seeker: Seeker::new(trace, chip)?,
            is_timed: true,
            is_frame_timed: true,
            is_mid_frame: false,
            span: None,
            frame_started: Instant::now(),
            has_ended: false,
            spellers: BTreeMap::new(),
        })
    }

    pub(super) fn gpu(&self) -> &Gpu {
        &self.seeker.painter.gpu
    }

    pub(super) fn gpu_mut(&mut self) -> &mut Gpu {
        &mut self.seeker.painter.gpu
    }

    /// Draws the same pictures without the clock, which is faster and counts no cycles. A frame that [`Self::step`]
    /// has begun is still timed to its end.
    pub fn untimed(mut self) -> Self {
        self.is_timed = false;
        self.seeker.wants.stored_depth = false;
        self
    }

    /// Runs exactly one cycle of a chosen frame, after fast-forwarding to it if need be.
    pub fn step(&mut self) -> Result<Step> {
        let step = self.clock(Gpu::step);
        self.has_ended |= step.is_err();
        step
    }

    /// The cycles run so far in this frame.
    pub fn cycles_run(&self) -> u64 {
        self.gpu().cycle()
    }

    /// What each stage did in the last cycle, in pipeline order.
    pub fn stages(&self) -> impl Iterator<Item = StageView> {
        self.gpu().stages()
    }

    /// Each FIFO after the last cycle, in pipeline order. A FIFO has the name of the stage that it feeds.
    pub fn fifos(&self) -> impl Iterator<Item = FifoView> {
        self.gpu().fifos()
    }

    /// Starts keeping a copy of each packet that enters the FIFO, or passes another tap of `docs/taps.md`.
    pub fn tap(&mut self, fifo: &str) -> Result<()> {
        let name = self.tap_named(fifo)?;
        self.spellers.entry(name).or_insert_with(|| Speller::new(&self.seeker.painter.chip, name));
        self.gpu_mut().tap(name, true);
        Ok(())
    }

    /// As `tap_named`, but a pipe's tap without a number stands for that of every pipe.
    pub(crate) fn taps_named(&self, tap: &str) -> Result<Vec<&'static str>> {
        let wanted = tap.to_lowercase();
        let mut names = self.gpu().tap_names();
        names.retain(|name| kind_of(name) == wanted.trim_start_matches("fifo."));
        if names.is_empty() { Ok(vec![self.tap_named(tap)?]) } else { Ok(names) }
    }

    /// Takes any letter case, and the name of a FIFO's key too.
    fn tap_named(&self, tap: &str) -> Result<&'static str> {
        let wanted = tap.to_lowercase();
        let names = self.gpu().tap_names();
        let wanted = wanted.trim_start_matches("fifo.");
        match nearest(wanted, names.iter().copied()).unwrap_or_default() {
            name if name == wanted => Ok(name),
            meant => bail!("this chip has no FIFO `{tap}`; the nearest is `{meant}`, of {}", names.join(", ")),
        }
    }

    /// The packets that passed a tap since the last call, each as the JSON that `--tap` writes. They are kept until
    /// they are taken, also beyond the end of their frame.
    pub fn take_packets(&mut self, fifo: &str) -> Result<Vec<String>> {
        // A testbench calls this in every cycle, usually with the very name.
        let name = if self.spellers.contains_key(fifo) { fifo } else { self.tap_named(fifo)? };
        let tap = self.seeker.painter.gpu.taps().iter_mut().find(|(known, _)| *known == name);
        let (Some((_, packets)), Some(speller)) = (tap, self.spellers.get_mut(name)) else {
            bail!("the FIFO `{name}` is not tapped; call `tap` first");
        };
        packets.drain(..).map(|packet| serde_json::to_string(&speller.spell(&packet)).map_err(Error::new)).collect()
    }

    /// Why the pictures so far may be wrong.
    pub fn caveats(&self) -> &Caveats {
        &self.seeker.feed.caveats
    }

    /// Gives each frame its alpha, depth and stencil, and makes those right also where the frame does not use them.
    pub(crate) fn with_buffers(mut self) -> Self {
        self.seeker.wants.depth_picture = true;
        self.gpu_mut().change_watch(|watch| watch.keeps_buffers = true);
        self
    }

    /// Calls `notify` after each frame that is not chosen.
    pub(crate) fn on_passed_frame(&mut self, notify: impl FnMut() + 'static) {
        self.seeker.on_passed_frame = Box::new(notify);
    }

    /// How many frames were not chosen so far, and how many of those had to be drawn.
    pub(crate) fn frames_passed(&self) -> (u64, u64) {
        (self.seeker.frames_passed, self.seeker.painter.frames_drawn)
    }

    /// Feeds the chip, and lets `run` move its clock.
    pub(super) fn clock(&mut self, run: impl FnOnce(&mut Gpu) -> Result<(), Fault>) -> Result<Step> {
        if self.has_ended || !self.is_mid_frame && !self.seek()? {
            return Ok(Step::End);
        }
        if !self.is_frame_timed {
            return Ok(self.finish_frame()?.map_or(Step::End, |frame| Step::Frame(frame.into())));
        }
        let Seeker { trace, feed, painter, index, .. } = &mut self.seeker;
        let gpu = &mut painter.gpu;
        if let Some(frame) = gpu.take_frame().map_err(|fault| trace.locate(fault))? {
            let frame = Frame::new(*index, frame);
            *index += 1;
            self.leave_frame();
            return Ok(Step::Frame(frame.into()));
        }
        while gpu.wants_command() {
            let Some(numbered) = feed.next_or_swap(|| gpu.has_drawn())? else {
                self.has_ended = true;
                return self.seeker.end().map(|()| Step::End);
            };
            gpu.feed(numbered);
        }
        run(gpu).map_err(|fault| trace.locate(fault))?;
        Ok(Step::Cycle)
    }

    /// Fast-forwards to the start of the next chosen frame, and tells whether there may be one.
    fn seek(&mut self) -> Result<bool> {
        let found = self.seeker.seek(false)?;
        self.begin(found).map(|()| !self.has_ended)
    }

    pub(super) fn begin(&mut self, found: Found) -> Result<()> {
        match found {
            Found::Nothing => self.has_ended = true,
            Found::Streaming => {}
            Found::Rehearsed(span, _) => self.seeker.enter(self.span.insert(span))?,
        }
        self.seeker.painter.gpu.set_timed(self.is_timed);
        self.is_mid_frame = true;
        self.is_frame_timed = self.is_timed;
        self.frame_started = Instant::now();
        Ok(())
    }

    /// Runs to the next swap. `None` at the end of the trace.
    pub(super) fn finish_frame(&mut self) -> Result<Option<Frame>> {
        let frame = self.seeker.finish_frame()?;
        self.has_ended |= frame.is_none();
        self.leave_frame();
        Ok(frame)
    }

    fn leave_frame(&mut self) {
        self.is_mid_frame = false;
        if let Some(span) = self.span.take() {
            self.seeker.painter.leave(&span);
        }
    }

    fn next_frame(&mut self) -> Result<Option<Frame>> {
        if self.is_mid_frame {
            // The user has stepped into this frame, whose swap may already be inside the chip.
            loop {
                match self.clock(|gpu| gpu.advance(u64::MAX))? {
                    Step::Cycle => {}
                    Step::Frame(frame) => return Ok(Some(*frame)),
                    Step::End => return Ok(None),
                }
            }
        }
        if self.has_ended || !self.seek()? { Ok(None) } else { self.finish_frame() }
    }
}

impl fmt::Debug for Replay {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Seeker { trace, index, .. } = &self.seeker;
        formatter.debug_struct("Replay").field("trace", trace).field("frame", index).finish_non_exhaustive()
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

//! Runs chosen frames side by side, and hands them on in order.
//!
//! This thread rehearses the trace and makes each frame stand alone, which may mean drawing the one before it untimed.
//! So no job waits for another, and no result depends on their number.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Scope};
use std::time::Instant;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::skip::{Found, Stretch};
use super::{Frame, Replay, STACK_BYTES, Trace};
use crate::chip::config::Chip;
use crate::error::{Error, Result, bail};
use crate::source::Caveats;

/// Frames under way for each job. More than one keeps a job busy while an earlier, slower frame holds up the rest.
const FRAMES_A_JOB: usize = 3;
const MOST_BYTES_UNDER_WAY: usize = 256 << 20;

pub struct Finished {
    pub frame: Frame,
    /// When the host ran it.
    pub time: Range<Instant>,
}

type Order = (Stretch, Sender<Result<Finished>>);

/// What all jobs share.
struct Setting {
    trace: Trace,
    chip: Chip,
    is_timed: bool,
    keeps_buffers: bool,
    is_cancelled: AtomicBool,
}

impl Setting {
    fn run(&self, stretch: &Stretch) -> Result<Finished> {
        let started = Instant::now();
        let go_on = || {
            if self.is_cancelled.load(Ordering::Relaxed) {
                bail!("cancelled");
            }
            Ok(())
        };
        let mut gpu = stretch.begin(&self.trace, &self.chip)?;
        gpu.set_timed(self.is_timed);
        gpu.change_watch(|watch| watch.keeps_buffers = self.keeps_buffers);
        let mut frames = Vec::new();
        stretch.run(&self.trace, &mut gpu, go_on, |frame| {
            frames.push(frame);
            Ok(())
        })?;
        let frame = frames.pop().expect("a rehearsed frame ends with a swap");
        Ok(Finished { frame, time: started..Instant::now() })
    }
}

struct UnderWay {
    result: Receiver<Result<Finished>>,
    weight: usize,
    /// Those up to the end of the frame.
    caveats: Caveats,
}

struct Pool<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    setting: &'env Setting,
    jobs: usize,
    threads: usize,
    orders: Sender<Order>,
    waiting: Receiver<Order>,
    under_way: VecDeque<UnderWay>,
}

impl Pool<'_, '_> {
    fn start(&mut self, stretch: Stretch, caveats: Caveats) -> Result<()> {
        if self.threads < self.jobs {
            let setting = self.setting;
            let waiting = self.waiting.clone();
            let work = move || waiting.iter().for_each(|(stretch, result)| drop(result.send(setting.run(&stretch))));
            let thread = thread::Builder::new().name("frames".into()).stack_size(STACK_BYTES);
            thread.spawn_scoped(self.scope, work).map_err(Error::cannot_start_thread)?;
            self.threads += 1;
        }
        let (sender, result) = bounded(1);
        self.under_way.push_back(UnderWay { result, weight: stretch.weight, caveats });
        self.orders.send((stretch, sender)).map_err(Error::new)
    }

    fn must_hand_on(&self) -> bool {
        let bytes: usize = self.under_way.iter().map(|frame| frame.weight).sum();
        let is_full = self.under_way.len() >= FRAMES_A_JOB * self.jobs || bytes > MOST_BYTES_UNDER_WAY;
        is_full || self.under_way.front().is_some_and(|oldest| !oldest.result.is_empty())
    }

    /// Waits for the oldest frame. After an error no later one is handed on.
    fn hand_on(&mut self, replay: &mut Replay, keep: &mut dyn FnMut(Finished) -> Result<()>) -> Result<()> {
        let Some(oldest) = self.under_way.pop_front() else { return Ok(()) };
        let finished = oldest.result.recv().unwrap_or_else(|_| Err(Error::new("a job stopped unexpectedly")));
        finished.and_then(keep).inspect_err(|_| {
            replay.seeker.feed.caveats = oldest.caveats;
            self.under_way.clear();
        })
    }

    fn drain(&mut self, replay: &mut Replay, keep: &mut dyn FnMut(Finished) -> Result<()>) -> Result<()> {
        (0..self.under_way.len()).try_for_each(|_| self.hand_on(replay, keep))
    }

    fn feed(&mut self, replay: &mut Replay, keep: &mut dyn FnMut(Finished) -> Result<()>) -> Result<()> {
        loop {
            while self.must_hand_on() {
                self.hand_on(replay, keep)?;
            }
            match replay.seeker.seek(true)? {
                Found::Nothing => return Ok(()),
                // Untimed, a job gains nothing on a frame that this thread would have to draw too.
                Found::Rehearsed(span, _) if self.setting.is_timed || !span.builds_on_the_last() => {
                    let stretch = Stretch::new(&mut replay.seeker, &span)?;
                    self.start(stretch, replay.caveats().clone())?;
                }
                found => {
                    self.drain(replay, keep)?;
                    replay.begin(found)?;
                    let Some(frame) = replay.finish_frame()? else { return Ok(()) };
                    keep(replay.finished(frame))?;
                }
            }
        }
    }
}

impl Replay {
    /// The frame that this replay has just yielded.
    pub(crate) fn finished(&self, frame: Frame) -> Finished {
        Finished { frame, time: self.frame_started..Instant::now() }
    }

    /// Runs the chosen frames on `jobs` threads. `keep` sees them in order, up to the first error.
    pub(crate) fn run_jobs(&mut self, jobs: usize, keep: &mut dyn FnMut(Finished) -> Result<()>) -> Result<()> {
        let setting = Setting {
            trace: self.seeker.trace.clone(),
            chip: self.seeker.painter.chip.clone(),
            is_timed: self.is_timed,
            keeps_buffers: self.seeker.wants.depth_picture,
            is_cancelled: AtomicBool::new(false),
        };
        thread::scope(|scope| {
            let (orders, waiting) = unbounded();
            let under_way = VecDeque::new();
            let mut pool = Pool { scope, setting: &setting, jobs, threads: 0, orders, waiting, under_way };
            let fed = pool.feed(self, keep);
            // The frames before a fault or a Ctrl-C are still good.
            let drained = pool.drain(self, keep);
            setting.is_cancelled.store(true, Ordering::Relaxed);
            drained.and(fed)
        })
    }
}

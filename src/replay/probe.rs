//! Watching a frame as it runs. A run with no probes never comes here, and so pays nothing for them.
//!
//! Looking at every cycle would cost several times the run. So the chip runs freely through intervals in which each
//! stage has one job, and probes get the difference of the counts at their ends. Only a window goes cycle by cycle.

use std::ops::Range;

use super::{Frame, Replay, Step};
use crate::chip::memory::MemoryLog;
use crate::chip::{Counts, FifoView, Gpu, JobView, Picture, StageView, Tap};
use crate::error::Result;

const LONGEST_INTERVAL: u64 = 128;
/// Intervals are shorter at first, so that even a short frame has this many.
const LEAST_INTERVALS: u64 = 256;

/// A power of two. No interval that has `cycle` reaches across a multiple of it.
pub fn interval_at(cycle: u64) -> u64 {
    1 << (cycle / LEAST_INTERVALS).clamp(1, LONGEST_INTERVAL).ilog2()
}

/// Where a frame stands in a run. All other cycles count from the start of the frame.
#[derive(Clone, Default)]
pub struct Place {
    pub frame: u64,
    /// The cycles of the chosen frames before it.
    pub offset: u64,
    /// The cycles that the user asked to see.
    pub window: Range<u64>,
}

/// What the chip did in an interval, or in one cycle.
#[derive(Default)]
pub struct Sample {
    pub place: Place,
    pub cycles: Range<u64>,
    /// What was counted in them, with counters not yet merged, and the same as [`Counts::each_total`] lists it.
    pub change: Counts,
    pub totals: Vec<u64>,
    /// The job that each stage had in them, and the one that it has now.
    pub jobs: Vec<u32>,
    pub next_jobs: Vec<u32>,
    /// Only of one cycle.
    pub stages: Vec<StageView>,
    pub fifos: Vec<FifoView>,
    so_far: Vec<u64>,
}

impl Sample {
    pub fn length(&self) -> u64 {
        self.cycles.end - self.cycles.start
    }

    fn take_interval(&mut self, place: &Place, gpu: &Gpu) {
        self.place = place.clone();
        self.cycles = self.cycles.end..gpu.cycle();
        std::mem::swap(&mut self.jobs, &mut self.next_jobs);
        gpu.read(&mut self.change, &mut self.next_jobs);
        self.jobs.resize(self.next_jobs.len(), 0);
        if self.so_far.is_empty() {
            self.change.each_total(|_| self.so_far.push(0));
            self.totals = self.so_far.clone();
        }
        let mut figures = self.so_far.iter_mut().zip(&mut self.totals);
        self.change.each_total(|value| {
            if let Some((so_far, total)) = figures.next() {
                // Memory's parts are those of its busiest channel so far, and so may fall.
                *total = value.wrapping_sub(std::mem::replace(so_far, *value));
                *value = *total;
            }
        });
    }

    fn take_cycle(&mut self, place: &Place, gpu: &Gpu) {
        self.take_interval(place, gpu);
        self.jobs.clone_from(&self.next_jobs);
        self.stages.clear();
        self.stages.extend(gpu.stages());
        self.fifos.clear();
        self.fifos.extend(gpu.fifos());
    }
}

/// What has happened since probes were last told.
#[derive(Default)]
pub struct Events {
    pub place: Place,
    /// The cycle after them.
    pub end: u64,
    /// The job that was launched in the last cycle, if any.
    pub launched: Option<JobView>,
    pub taps: Vec<Tap>,
    pub memory: MemoryLog,
    last_job: u32,
}

impl Events {
    fn take(&mut self, place: &Place, gpu: &mut Gpu) {
        self.place = place.clone();
        self.end = gpu.cycle();
        self.launched = gpu.last_job().filter(|job| std::mem::replace(&mut self.last_job, job.id) != job.id);
        gpu.take_memory_log(&mut self.memory);
        let taps = gpu.taps();
        self.taps.resize_with(taps.len(), Default::default);
        for (own, (name, packets)) in self.taps.iter_mut().zip(taps) {
            own.0 = name;
            own.1.clear();
            std::mem::swap(&mut own.1, packets);
        }
    }
}

#[derive(Default)]
pub struct Needs {
    pub taps: Vec<&'static str>,
    /// Whether their packets are to be test vectors.
    pub vectors: bool,
    /// Whether it observes the window cycle by cycle.
    pub steps: bool,
}

/// A probe is told of events, then of the cycle, and then of the interval that they fell in.
pub trait Probe {
    fn needs(&self) -> Needs;

    fn notice(&mut self, events: &Events, gpu: &Gpu) -> Result<()>;

    /// Sees each cycle of the window, if any probe steps.
    fn observe(&mut self, _cycle: &Sample) -> Result<()> {
        Ok(())
    }

    /// Sees every cycle of the frame in one interval, which no other probe can change.
    fn measure(&mut self, interval: &Sample) -> Result<()>;

    /// `target_size` is that of the colour buffer, which supersampling makes larger than the picture. Cycles seen
    /// after the last such call belong to no frame.
    fn end_frame(&mut self, frame: &Frame, target_size: [u32; 2]) -> Result<()>;
}

impl Replay {
    /// The next chosen frame, run under the eyes of `probes`.
    pub(crate) fn next_probed(&mut self, probes: &mut [&mut dyn Probe], mut place: Place) -> Result<Option<Frame>> {
        let mut stepped = 0..0;
        for needs in probes.iter().map(|probe| probe.needs()) {
            for tap in needs.taps {
                self.taps_named(tap)?.into_iter().for_each(|name| self.gpu_mut().tap(name, needs.vectors));
            }
            if needs.steps {
                stepped = place.window.clone();
            }
        }
        self.gpu_mut().change_watch(|watch| watch.is_probed = true);

        let next_stop = |now: u64| match (now / interval_at(now) + 1) * interval_at(now) {
            _ if stepped.contains(&now) => now + 1,
            end if now < stepped.start => end.min(stepped.start),
            end => end,
        };
        let mut events = Events::default();
        let mut cycle = Sample::default();
        let mut interval = Sample::default();
        let mut jobs = 0;
        let frame = loop {
            self.seeker.trace.check_interrupt()?;
            let fault = match self.clock(|gpu| gpu.advance(next_stop(gpu.cycle()))) {
                Ok(Step::Frame(frame)) => break frame,
                Ok(Step::End) => return Ok(None),
                step => step.err(),
            };
            place.frame = self.seeker.index;
            let gpu = self.gpu_mut();
            let start = interval.cycles.end;
            let now = gpu.cycle();
            let ends_interval = now > start
                && (now.is_multiple_of(interval_at(start)) || gpu.jobs() != jobs || gpu.has_ended() || fault.is_some());
            let has_moved = now > events.end;
            let is_stepped = has_moved && stepped.contains(&(now - 1));
            if ends_interval || is_stepped {
                events.take(&place, gpu);
                probes.iter_mut().try_for_each(|probe| probe.notice(&events, gpu))?;
            }
            if is_stepped || (now == stepped.start && now > cycle.cycles.end) {
                cycle.take_cycle(&place, gpu);
            }
            if is_stepped {
                probes.iter_mut().try_for_each(|probe| probe.observe(&cycle))?;
            }
            if ends_interval {
                jobs = gpu.jobs();
                interval.take_interval(&place, gpu);
                probes.iter_mut().try_for_each(|probe| probe.measure(&interval))?;
            }
            if let Some(fault) = fault {
                return Err(fault);
            }
        };
        let size = |picture: &Picture| [picture.width, picture.height];
        let target_size = self.gpu().color().as_ref().map_or(size(&frame.picture), size);
        probes.iter_mut().try_for_each(|probe| probe.end_frame(&frame, target_size))?;
        Ok(Some(*frame))
    }
}

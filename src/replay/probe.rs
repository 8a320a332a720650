//! Watching a frame cycle by cycle. A run with no probes never comes here, and so pays nothing for them.

use super::{Frame, Replay, Step};
use crate::chip::{FifoView, Gpu, JobView, Picture, StageView, Tapped, kind_of, pipe_of};
use crate::error::Result;
use crate::interrupt;

/// The chip during a stretch of cycles in which nothing changes. Packets move only in its first cycle.
#[derive(Default)]
pub struct Sample {
    pub frame: u64,
    /// Its first cycle, counted from the start of the frame.
    pub cycle: u64,
    pub length: u64,
    pub stages: Vec<StageView>,
    pub fifos: Vec<FifoView>,
    /// The job launched last.
    pub job: Option<JobView>,
    tapped: Vec<(&'static str, Vec<Tapped>)>,
}

impl Sample {
    /// The packets that entered a FIFO which some probe taps.
    pub fn packets(&self, fifo: &str) -> &[Tapped] {
        self.tapped.iter().find(|(name, _)| *name == fifo).map_or(&[], |(_, packets)| packets)
    }

    /// The same for a FIFO of every pipe, with the pipe's number.
    pub fn packets_by_pipe(&self, kind: &str) -> impl Iterator<Item = (usize, &[Tapped])> {
        let filled = self.tapped.iter().filter(move |(name, packets)| !packets.is_empty() && kind_of(name) == kind);
        filled.map(|(name, packets)| (pipe_of(name), packets.as_slice()))
    }

    fn capture(&mut self, gpu: &mut Gpu) {
        self.cycle = gpu.cycle() - 1;
        self.stages.clear();
        self.stages.extend(gpu.stages());
        self.fifos.clear();
        self.fifos.extend(gpu.fifos());
        self.job = gpu.last_job();
        for (fifo, packets) in &mut self.tapped {
            *packets = gpu.take_tapped(fifo);
        }
    }
}

pub trait Probe {
    /// The FIFOs whose packets it needs.
    fn taps(&self) -> Vec<String> {
        Vec::new()
    }

    /// Sees each cycle of each chosen frame once, in order.
    fn observe(&mut self, sample: &Sample) -> Result<()>;

    /// `target_size` is that of the colour buffer, which supersampling makes larger than the picture. Cycles seen
    /// after the last such call belong to no frame.
    fn end_frame(&mut self, frame: &Frame, target_size: [u32; 2]) -> Result<()>;
}

impl Replay {
    /// The next chosen frame, run under the eyes of `probes`.
    pub(crate) fn next_probed(&mut self, probes: &mut [&mut dyn Probe]) -> Result<Option<Frame>> {
        let taps = probes.iter().flat_map(|probe| probe.taps()).map(|fifo| self.fifos_named(&fifo));
        let mut taps = taps.collect::<Result<Vec<_>>>()?.concat();
        taps.sort();
        taps.dedup();
        taps.iter().try_for_each(|fifo| self.tap(fifo))?;
        let tapped = taps.into_iter().map(|fifo| (fifo, Vec::new())).collect();
        let mut sample = Sample { tapped, ..Sample::default() };

        // A sample's length is known only when the next one starts, so each is handed on one step late.
        let mut step = self.clock(Gpu::step)?;
        sample.frame = self.seeker.index;
        while let Step::Cycle = step {
            interrupt::check()?;
            sample.capture(self.gpu_mut());
            step = self.clock(Gpu::advance)?;
            sample.length = if let Step::Cycle = step { self.gpu().cycle() - 1 - sample.cycle } else { 1 };
            probes.iter_mut().try_for_each(|probe| probe.observe(&sample))?;
        }
        let Step::Frame(frame) = step else { return Ok(None) };
        let size = |picture: &Picture| [picture.width, picture.height];
        let target_size = self.gpu().color().as_ref().map_or(size(&frame.picture), size);
        probes.iter_mut().try_for_each(|probe| probe.end_frame(&frame, target_size))?;
        Ok(Some(*frame))
    }
}

//! Looking into a running chip. None of this changes a pixel or a cycle.

use super::memory::{MemoryLog, View};
use super::pipeline::Tap;
use super::{Counts, FifoView, Gpu, JobView, Picture, StageView, kind_of};

/// What is being watched. It outlasts frames, and can be handed to another chip.
#[derive(Default)]
pub struct Watch {
    taps: Vec<Tap>,
    /// Whether the taps are to be test vectors, with all that their stages need.
    has_vectors: bool,
    /// Whether jobs keep their registers, and memory's requests are logged.
    pub is_probed: bool,
    /// Whether frames come with their alpha, depth and stencil.
    pub keeps_buffers: bool,
}

impl Gpu {
    pub fn change_watch(&mut self, change: impl FnOnce(&mut Watch)) {
        change(&mut self.watch);
        self.apply_watch();
    }

    pub(super) fn apply_watch(&mut self) {
        let Watch { taps, has_vectors, is_probed, .. } = &self.watch;
        let gives_vectors_of = |kind| *has_vectors && taps.iter().any(|(name, _)| kind_of(name) == kind);
        let recorder = &mut self.machine.processor.recorder;
        recorder.is_on = *has_vectors || *is_probed;
        recorder.is_tapped = *has_vectors;
        recorder.copies_vertex_reads = gives_vectors_of("vertex");
        recorder.copies_fragment_reads = gives_vectors_of("fragment");
        taps.iter().for_each(|(name, _)| self.pipeline.tap(name));
        if *is_probed {
            self.pipeline.memory.start_log();
        }
    }

    pub fn tap_names(&self) -> Vec<&'static str> {
        self.pipeline.tap_names()
    }

    /// From now on keeps a copy of each packet that passes the tap of this name.
    pub fn tap(&mut self, name: &'static str, gives_vectors: bool) {
        if !self.is_tapped(name) {
            self.watch.taps.push((name, Vec::new()));
        }
        self.change_watch(|watch| watch.has_vectors |= gives_vectors);
    }

    pub fn is_tapped(&self, name: &str) -> bool {
        self.watch.taps.iter().any(|(known, _)| *known == name)
    }

    /// Each tap, with the packets that nobody has taken from it.
    pub fn taps(&mut self) -> &mut [Tap] {
        self.pipeline.drain_taps(&mut self.watch.taps);
        &mut self.watch.taps
    }

    /// Sets `log` to what memory was asked and has done since the last call.
    pub fn take_memory_log(&mut self, log: &mut MemoryLog) {
        self.pipeline.memory.take_log(log);
    }

    pub fn stages(&self) -> impl Iterator<Item = StageView> {
        self.pipeline.stages()
    }

    pub fn fifos(&self) -> impl Iterator<Item = FifoView> {
        self.pipeline.fifos()
    }

    /// The counts of this frame so far, with counters not yet merged, and the job in each stage.
    pub fn read(&self, counts: &mut Counts, jobs: &mut Vec<u32>) {
        self.pipeline.read(counts, jobs);
    }

    /// A hash of the job that each stage has in hand.
    pub fn jobs(&self) -> u64 {
        self.pipeline.jobs()
    }

    pub fn last_job(&self) -> Option<JobView> {
        self.pipeline.last_job()
    }

    /// Only of an image that a job in flight reads.
    pub fn thumbnail(&self, view: &View, side: u32) -> Picture {
        Picture::thumbnail(view, &self.machine.store, side)
    }
}

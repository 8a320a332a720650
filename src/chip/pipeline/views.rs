//! The chip as probes and reports see it.

use super::Pipeline;
use super::socket::{Stage, Status, Tap};
use crate::chip::clock::{Activity, Counter};
use crate::chip::config::Decimal;
use crate::chip::packet::Widths;
use crate::chip::{Counts, FifoCounts, JobView, StageCounts};

/// A stage in the cycle that has just run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageView {
    /// Its name in reports.
    pub name: &'static str,
    /// What it did.
    pub activity: Activity,
    /// The draw, clear or blit that it has in hand, from 1 in each frame; 0 before the first.
    pub job: u32,
    /// The packets that it has taken in this frame.
    pub packets_in: u64,
    /// The packets that it has put out in this frame.
    pub packets_out: u64,
}

/// A FIFO in the cycle that has just run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct FifoView {
    /// The name of the stage that it feeds.
    pub name: &'static str,
    /// The packets that it can hold.
    pub depth: u32,
    /// The packets that it holds at the cycle's end.
    pub level: u32,
    /// The packets that went in during the cycle.
    pub pushed: u32,
    /// The packets that came out during the cycle.
    pub popped: u32,
}

impl Pipeline {
    /// Every stage, even those that this chip lacks: the chain in order, then the units beside it.
    fn all_stages(&self) -> impl Iterator<Item = &dyn Stage> {
        let in_chain = self.front.stages().filter(|stage| !stage.status().is_beside);
        let beside = self.front.stages().filter(|stage| stage.status().is_beside);
        let pipes = self.pipes.iter().flat_map(|pipe| pipe.stages.stages());
        in_chain.chain(pipes).chain(beside)
    }

    /// Of the stages that this chip has. The first has no FIFO, and takes in what the host offers.
    pub(super) fn statuses(&self) -> impl Iterator<Item = Status<'_>> {
        self.all_stages().map(Stage::status).filter(|stage| stage.is_present).map(|stage| match stage.fifo {
            None if !stage.is_beside => Status { packets_in: self.fed, ..stage },
            _ => stage,
        })
    }

    /// Sets `counts` to those of the cycles so far, with a counter of one name for each unit that has it. `jobs` become
    /// those that the stages have in hand.
    pub fn read(&self, counts: &mut Counts, jobs: &mut Vec<u32>) {
        counts.cycles = self.now;
        counts.stages.clear();
        counts.fifos.clear();
        counts.counters.clear();
        jobs.clear();
        self.statuses().for_each(|stage| {
            counts.stages.push(StageCounts {
                name: stage.name,
                cycles: stage.meter.totals(self.now),
                packets_in: stage.packets_in,
                packets_out: stage.packets_out,
                work: stage.work.floor(),
                peak: Decimal { millionths: stage.period.millionths_a_cycle() },
            });
            counts.fifos.extend(stage.fifo.map(|gauge| FifoCounts {
                name: stage.name,
                depth: gauge.depth,
                bits: 0,
                max: gauge.max as u32,
                level_sum: gauge.level_sum_before(self.now),
            }));
            jobs.push(stage.job);
        });
        self.list_counters(&mut counts.counters);
    }

    /// The same at the frame's end, when the widths of the FIFOs are known.
    pub fn counts(&self, widths: &Widths) -> Counts {
        let mut counts = Counts::default();
        self.read(&mut counts, &mut Vec::new());
        let with_fifo = self.all_stages().filter(|socket| socket.status().is_present && socket.status().fifo.is_some());
        for (fifo, socket) in counts.fifos.iter_mut().zip(with_fifo) {
            fifo.bits = socket.entry_bits(widths) as u32;
        }
        counts
    }

    pub fn list_counters(&self, into: &mut Vec<Counter>) {
        self.all_stages().for_each(|stage| stage.list_counters(into));
        self.memory.list_counters(into);
    }

    pub fn stages(&self) -> impl Iterator<Item = StageView> {
        self.statuses().map(|stage| StageView {
            name: stage.name,
            activity: stage.meter.activity(self.now.saturating_sub(1)),
            job: stage.job,
            packets_in: stage.packets_in,
            packets_out: stage.packets_out,
        })
    }

    pub fn fifos(&self) -> impl Iterator<Item = FifoView> {
        let last = self.now.wrapping_sub(1);
        self.statuses().filter_map(move |stage| {
            let gauge = stage.fifo?;
            let pushed = gauge.pushed.during(last);
            let popped = gauge.popped.during(last);
            Some(FifoView { name: stage.name, depth: gauge.depth, level: gauge.level(), pushed, popped })
        })
    }

    /// The last job that the command processor launched.
    pub fn last_job(&self) -> Option<JobView> {
        self.command().launched.clone().map(|(job, number)| JobView::new(job, number))
    }

    /// Those of the FIFOs, then those of the buffers.
    pub fn tap_names(&self) -> Vec<&'static str> {
        self.fifos().map(|fifo| fifo.name).chain(self.all_stages().filter_map(Stage::buffer_tap)).collect()
    }

    fn each_stage(&mut self, visit: impl FnMut(&mut dyn Stage)) {
        let pipes = self.pipes.iter_mut().flat_map(|pipe| pipe.stages.stages_mut());
        self.front.stages_mut().chain(pipes).for_each(visit);
    }

    pub fn tap(&mut self, name: &str) {
        self.each_stage(|stage| stage.tap(name));
    }

    pub fn drain_taps(&mut self, taps: &mut [Tap]) {
        self.each_stage(|stage| stage.drain_taps(taps));
    }
}

//! The chip as probes and reports see it.

use super::pipeline::{Pipeline, StageId, for_each_fed_stage};
use super::storage::entry_bits;
use super::{Counts, FifoCounts, Gpu, StageCounts};
use crate::chip::clock::{Activity, Gauge, Time};
use crate::chip::config::Decimal;
use crate::chip::stage::{Machine, Shell, Unit};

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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct JobView {
    pub job: u32,
    /// `draw`, `clear`, `blit` or `resolve`.
    pub kind: &'static str,
    /// Of the command that launched it.
    pub number: u64,
}

/// A stage of the chain, whatever its types.
pub(super) trait AnyStage {
    fn job(&self) -> u32;
    fn work(&self) -> Time;
    fn period(&self) -> Time;
    fn capacity(&self) -> u64;
}

impl<U: Unit> AnyStage for Shell<U> {
    fn job(&self) -> u32 {
        self.unit.job()
    }
    fn work(&self) -> Time {
        self.throttle.work
    }
    fn period(&self) -> Time {
        self.unit.spec().period
    }
    fn capacity(&self) -> u64 {
        Shell::capacity(self)
    }
}

impl Pipeline {
    /// The stages that a FIFO feeds, with that FIFO, in order.
    pub(super) fn fed_stages(&self) -> impl Iterator<Item = (StageId, &dyn AnyStage, &Gauge)> {
        let all = for_each_fed_stage!(self, |id, stage, fifo| (id, stage as &dyn AnyStage, &fifo.gauge), &);
        all.into_iter().filter(|(id, ..)| self.has(*id))
    }

    /// The whole chain, with each stage's packets in and out.
    fn chain(&self) -> impl Iterator<Item = (StageId, &dyn AnyStage, [u64; 2])> {
        let taken = self.fed_stages().map(|(id, stage, gauge)| (id, stage, gauge.popped.total));
        let given = self.fed_stages().map(|(.., gauge)| gauge.pushed.total).chain([self.retirement.packets]);
        let host = (StageId::Host, &self.stages.host as &dyn AnyStage, self.fed);
        [host].into_iter().chain(taken).zip(given).map(|((id, stage, taken), given)| (id, stage, [taken, given]))
    }

    pub(super) fn counts(&self, machine: &Machine) -> Counts {
        let cycles = self.now;
        let stage = |id: StageId, [packets_in, packets_out]: [u64; 2], work: Time, period: Time| StageCounts {
            name: id.name(),
            cycles: self.meters[id as usize].totals(cycles),
            packets_in,
            packets_out,
            work: work.floor(),
            peak: Decimal { millionths: period.millionths_a_cycle() },
        };
        let bursts = machine.counters.scanout.bursts;
        let scanout = stage(StageId::Scanout, [bursts; 2], Time::cycles(bursts), Time::CYCLE);
        let stages = self.chain().map(|(id, shell, packets)| stage(id, packets, shell.work(), shell.period()));
        let fifos = self.fed_stages().map(|(id, _, gauge)| FifoCounts {
            name: id.name(),
            depth: gauge.depth,
            bits: entry_bits(id),
            max: gauge.max as u32,
            level_sum: gauge.level_sum,
        });
        Counts { cycles, stages: stages.chain([scanout]).collect(), fifos: fifos.collect(), ..Counts::default() }
    }
}

impl Gpu {
    /// The cycles that have run in this frame.
    pub fn cycle(&self) -> u64 {
        self.pipeline.now
    }

    pub fn stages(&self) -> impl Iterator<Item = StageView> {
        let scanout = (StageId::Scanout, 0, [self.machine.counters.scanout.bursts; 2]);
        let chain = self.pipeline.chain().map(|(id, stage, packets)| (id, stage.job(), packets));
        chain.chain([scanout]).map(|(id, job, [packets_in, packets_out])| StageView {
            name: id.name(),
            activity: self.pipeline.meters[id as usize].activity(self.cycle().saturating_sub(1)),
            job,
            packets_in,
            packets_out,
        })
    }

    pub fn fifos(&self) -> impl Iterator<Item = FifoView> {
        self.pipeline.fed_stages().map(|(id, _, gauge)| {
            let (pushed, popped) =
                [gauge.pushed, gauge.popped].map(|end| end.during(self.cycle().wrapping_sub(1))).into();
            FifoView { name: id.name(), depth: gauge.depth, level: gauge.level(), pushed, popped }
        })
    }

    /// The last job that the command processor launched.
    pub fn last_job(&self) -> Option<JobView> {
        let (job, number) = self.pipeline.stages.command.unit.launched.as_ref()?;
        Some(JobView { job: job.id, kind: job.kind(), number: *number })
    }
}

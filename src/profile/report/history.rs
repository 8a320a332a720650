//! Stages, FIFOs and memory over time, in bins that widen as the cycles go on.

use serde_json::{Map, Value, json};

use crate::chip::Activity;
use crate::chip::clock::Time;
use crate::chip::config::Chip;
use crate::profile::memory_use::MemoryUse;
use crate::replay::{Events, Sample, interval_at, share};

/// A stage is starved for the rest of the time.
const KEPT: [Activity; 4] = [Activity::Busy, Activity::Blocked, Activity::Memory, Activity::Sync];
/// The row of draws shows at most this many changes.
const MOST_RUNS: usize = 6000;
/// Beyond this many bins, each two become one: over a whole frame, and in a window.
const MOST_BINS: u64 = 1 << 10;
const MOST_EXACT_BINS: u64 = 1 << 14;

pub struct History {
    /// Whether it takes single cycles, and not intervals.
    is_exact: bool,
    memory: MemoryUse,
    names: Vec<String>,
    first: u64,
    end: u64,
    /// A bin is 2 to this power cycles wide, and has a sum in 256ths for each name.
    shift: u32,
    bins: Vec<Vec<u64>>,
    values: Vec<u64>,
}

/// The place of the run that `cycle` lies in.
fn run_at(runs: &[(u64, u32)], cycle: u64) -> usize {
    runs.partition_point(|&(start, _)| start <= cycle).saturating_sub(1)
}

impl History {
    pub fn new(chip: &Chip, is_exact: bool) -> Self {
        let memory = MemoryUse::new(chip);
        Self { is_exact, memory, names: Vec::new(), first: 0, end: 0, shift: 0, bins: Vec::new(), values: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.bins.is_empty()
    }

    pub fn notice(&mut self, events: &Events) {
        self.memory.notice(events);
    }

    pub fn add(&mut self, sample: &Sample) {
        let stages = &sample.change.stages;
        let fifos = &sample.change.fifos;
        if self.is_empty() {
            self.first = sample.cycles.start;
            self.names.extend(stages.iter().flat_map(|stage| KEPT.map(|it| format!("{}.{}", stage.name, it.name()))));
            self.names.extend(fifos.iter().map(|fifo| format!("fifo.{}", fifo.name)).chain(self.memory.names()));
        }
        self.end = sample.cycles.end;
        // No interval reaches across two bins that are as wide as it may be.
        let (most_bins, least_width) =
            if self.is_exact { (MOST_EXACT_BINS, 1) } else { (MOST_BINS, interval_at(sample.cycles.start)) };
        while (self.end - 1 - self.first) >> self.shift >= most_bins || 1 << self.shift < least_width {
            self.widen();
        }
        self.values.clear();
        self.values.extend(stages.iter().flat_map(|stage| KEPT.map(|it| stage.cycles[it as usize] * Time::FINE)));
        self.values.extend(fifos.iter().map(|fifo| fifo.level_sum * Time::FINE));
        self.memory.read(sample);
        self.memory.values(&mut self.values);
        match self.bins.get_mut(((sample.cycles.start - self.first) >> self.shift) as usize) {
            Some(bin) => bin.iter_mut().zip(&self.values).for_each(|(sum, value)| *sum += value),
            None => self.bins.push(self.values.clone()),
        }
    }

    fn widen(&mut self) {
        let merged = |pair: &[Vec<u64>]| (0..pair[0].len()).map(|at| pair.iter().map(|bin| bin[at]).sum()).collect();
        self.bins = self.bins.chunks(2).map(merged).collect();
        self.shift += 1;
    }

    /// For each bin the mean times 100, where −n stands for the last value n more times.
    fn series(&self, place: usize) -> Vec<i64> {
        let mut series = Vec::<i64>::new();
        let mut last = None;
        for (start, bin) in (self.first..).step_by(1 << self.shift).zip(&self.bins) {
            let mean = (share(bin[place], (self.end - start).min(1 << self.shift) * Time::FINE) * 100.0).round() as i64;
            match series.last_mut() {
                _ if last.replace(mean) != Some(mean) => series.push(mean),
                Some(repeats @ ..0) => *repeats -= 1,
                _ => series.push(-1),
            }
        }
        series
    }

    /// `runs` are the first cycle of each stretch that is charged to one job, with that job.
    pub fn finish(&self, runs: &[(u64, u32)]) -> Value {
        let used = self.names.iter().enumerate().filter(|(place, _)| self.bins.iter().any(|bin| bin[*place] > 0));
        let series: Map<_, _> = used.map(|(place, name)| (name.clone(), self.series(place).into())).collect();
        let mut runs = runs.get(run_at(runs, self.first)..=run_at(runs, self.end - 1)).unwrap_or_default().to_vec();
        if runs.len() > MOST_RUNS {
            let step = (self.end - self.first).div_ceil(MOST_RUNS as u64) as usize;
            let job_at = |cycle| runs[run_at(&runs, cycle)].1;
            runs = (self.first..self.end).step_by(step).map(|cycle| (cycle, job_at(cycle))).collect();
            runs.dedup_by_key(|(_, job)| *job);
        }
        json!({"first": self.first, "end": self.end, "width": 1u64 << self.shift, "series": series, "runs": runs})
    }
}

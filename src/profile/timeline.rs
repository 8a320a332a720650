//! A trace for Perfetto, in Chrome's JSON format: a track of draws for each stage, and FIFO levels as counters.

use std::io::{self, Write};
use std::ops::{Range, RangeInclusive};

use serde_json::{Value, json};

use super::Format;
use super::units::trimmed;
use crate::chip::{Activity, JobView};
use crate::replay::{Sample, share};

/// A counter is the mean over at most this many cycles; exact levels over a whole frame would be gigabytes.
const LONGEST_PERIOD: u64 = 512;
/// A window of up to this many cycles has exact levels.
const EXACT_CYCLES: u64 = 10_000;

/// The host and the command processor, which have no job of their own.
const FRONT_END: usize = 2;

/// One stage's run of cycles on one job.
struct Slice {
    job: u32,
    cycles: Range<u64>,
    spent: [u64; 5],
}

#[derive(Default)]
struct Counter {
    name: &'static str,
    level_sum: u64,
    written: Option<f64>,
}

pub struct Timeline {
    megahertz: f64,
    numbers_count: &'static str,
    period: u64,
    has_header: bool,
    frame: Option<(u64, Range<u64>)>,
    /// The frame's jobs so far; a window may leave the first ones unknown.
    jobs: Vec<JobView>,
    slices: Vec<Option<Slice>>,
    counters: Vec<Counter>,
    /// The cycles that the counters have summed.
    summed: Range<u64>,
}

fn event(out: &mut dyn Write, event: Value) -> io::Result<()> {
    write!(out, ",\n{event}")
}

impl Timeline {
    pub fn new(megahertz: f64, numbers_count: &'static str, window: &RangeInclusive<u64>) -> Self {
        let period = ((window.end() - window.start()) / EXACT_CYCLES + 1).min(LONGEST_PERIOD);
        let (frame, jobs, slices, counters) = Default::default();
        Self { megahertz, numbers_count, period, has_header: false, frame, jobs, slices, counters, summed: 0..0 }
    }

    fn header(&mut self, out: &mut dyn Write, sample: &Sample) -> io::Result<()> {
        let process = json!({"ph": "M", "pid": 1, "name": "process_name", "args": {"name": "fillrate"}});
        write!(out, "{{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n{process}")?;
        let tracks = ["frames"].into_iter().chain(sample.stages.iter().map(|stage| stage.name));
        for (track, name) in (1..).zip(tracks) {
            event(out, json!({"ph": "M", "pid": 1, "tid": track, "name": "thread_name", "args": {"name": name}}))?;
            let order = json!({"sort_index": track});
            event(out, json!({"ph": "M", "pid": 1, "tid": track, "name": "thread_sort_index", "args": order}))?;
        }
        self.slices = sample.stages.iter().map(|_| None).collect();
        self.counters = sample.fifos.iter().map(|fifo| Counter { name: fifo.name, ..Counter::default() }).collect();
        self.has_header = true;
        Ok(())
    }

    /// Whole nanoseconds, as Perfetto keeps them, so that rounding cannot make neighbours overlap.
    fn microseconds(&self, cycle: u64) -> f64 {
        (cycle as f64 * 1e3 / self.megahertz).round() / 1e3
    }

    fn span(&self, track: usize, name: String, cycles: Range<u64>, mut args: Value) -> Value {
        args["first_cycle"] = cycles.start.into();
        args["cycles"] = (cycles.end - cycles.start).into();
        let [start, end] = [cycles.start, cycles.end].map(|cycle| self.microseconds(cycle));
        json!({"ph": "X", "pid": 1, "tid": track, "name": name, "ts": start, "dur": trimmed(end - start), "args": args})
    }

    fn close_slice(&mut self, out: &mut dyn Write, stage: usize) -> io::Result<()> {
        let Some(slice) = self.slices[stage].take() else { return Ok(()) };
        let name = match self.jobs.binary_search_by_key(&slice.job, |job| job.job).map(|place| &self.jobs[place]) {
            Ok(job) => format!("{} at {} {}", job.kind, self.numbers_count, job.number),
            Err(_) if slice.job == 0 && stage < FRONT_END => "commands".into(),
            Err(_) if slice.job == 0 => "work".into(),
            Err(_) => format!("job {}", slice.job),
        };
        let spent = Activity::ALL.into_iter().zip(slice.spent).filter(|&(_, cycles)| cycles > 0);
        let args = spent.map(|(activity, cycles)| (activity.name(), cycles)).collect();
        event(out, self.span(stage + 2, name, slice.cycles, args))
    }

    fn close_counters(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let (time, cycles) = (self.microseconds(self.summed.start), self.summed.end - self.summed.start);
        self.summed.start = self.summed.end;
        for counter in self.counters.iter_mut().filter(|_| cycles > 0) {
            let level = (share(std::mem::take(&mut counter.level_sum), cycles) * 10.0).round() / 10.0;
            if counter.written.replace(level) != Some(level) {
                let name = format!("fifo.{}", counter.name);
                event(out, json!({"ph": "C", "pid": 1, "name": name, "ts": time, "args": {"level": level}}))?;
            }
        }
        Ok(())
    }
}

impl Format for Timeline {
    fn sample(&mut self, out: &mut dyn Write, sample: &Sample, cycles: Range<u64>, _: bool) -> io::Result<()> {
        if !self.has_header {
            self.header(out, sample)?;
            self.summed = cycles.start..cycles.start;
        }
        let length = cycles.end - cycles.start;
        self.frame.get_or_insert((sample.frame, cycles.clone())).1.end = cycles.end;
        self.jobs.extend(sample.job.filter(|job| self.jobs.last().is_none_or(|last| last.job < job.job)));

        for (place, stage) in sample.stages.iter().enumerate() {
            if stage.activity == Activity::Starved || stage.name == "scanout" {
                continue;
            }
            if self.slices[place].as_ref().is_some_and(|slice| slice.job != stage.job) {
                self.close_slice(out, place)?;
            }
            let new = Slice { job: stage.job, cycles: cycles.start..cycles.start, spent: [0; 5] };
            let slice = self.slices[place].get_or_insert(new);
            slice.spent[Activity::Starved as usize] += cycles.start - slice.cycles.end;
            slice.spent[stage.activity as usize] += length;
            slice.cycles.end = cycles.end;
        }

        for (counter, fifo) in self.counters.iter_mut().zip(&sample.fifos) {
            counter.level_sum += u64::from(fifo.level) * length;
        }
        self.summed.end = cycles.end;
        if self.summed.end - self.summed.start >= self.period { self.close_counters(out) } else { Ok(()) }
    }

    fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        (0..self.slices.len()).try_for_each(|stage| self.close_slice(out, stage))?;
        self.jobs.clear();
        self.close_counters(out)?;
        let Some((index, cycles)) = self.frame.take() else { return Ok(()) };
        event(out, self.span(1, format!("frame {index}"), cycles, json!({})))
    }

    fn footer(&self) -> &'static str {
        if self.has_header { "\n]}\n" } else { "{\"traceEvents\":[]}\n" }
    }
}

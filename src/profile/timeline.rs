//! A trace for Perfetto, in Chrome's JSON format: a track of draws for each stage, and FIFOs and memory as counters.

use std::io::{self, Write};
use std::ops::Range;

use serde_json::{Value, json};

use super::Format;
use super::draws::place_of;
use super::memory_use::MemoryUse;
use super::units::trimmed;
use crate::chip::clock::Time;
use crate::chip::config::Chip;
use crate::chip::{Activity, FRONT_END, JobView};
use crate::replay::{Events, Needs, Sample, share};

/// A counter is the mean over at most this many cycles; exact levels over a whole frame would be gigabytes.
const LONGEST_PERIOD: u64 = 512;
/// A window of up to this many cycles has exact levels, and one of ten times as many has a slice for each stall.
const EXACT_CYCLES: u64 = 10_000;
const FRAME_TRACK: usize = 1;
/// Each stage has one for its jobs, and the next for its stalls.
const FIRST_STAGE_TRACK: usize = 2;

/// One stage's run of cycles on one job.
struct Slice {
    job: u32,
    cycles: Range<u64>,
    spent: [u64; 5],
    /// The stall that it is in.
    stall: Option<(Activity, Range<u64>)>,
}

struct Counter {
    name: String,
    /// What its one series is called.
    unit: &'static str,
    /// In 256ths.
    sum: u64,
    written: Option<f64>,
}

pub struct Timeline {
    megahertz: f64,
    numbers_count: &'static str,
    /// With a window, it goes cycle by cycle.
    window_length: Option<u64>,
    has_header: bool,
    frame: Option<(u64, Range<u64>)>,
    /// The frame's jobs so far, also those before the window.
    jobs: Vec<JobView>,
    slices: Vec<Option<Slice>>,
    memory: MemoryUse,
    counters: Vec<Counter>,
    /// The cycles that the counters have summed.
    summed: Range<u64>,
}

fn event(out: &mut dyn Write, event: Value) -> io::Result<()> {
    write!(out, ",\n{event}")
}

impl Timeline {
    pub fn new(chip: &Chip, numbers_count: &'static str, window_length: Option<u64>) -> Self {
        Self {
            megahertz: chip.megahertz(),
            numbers_count,
            window_length,
            has_header: false,
            frame: None,
            jobs: Vec::new(),
            slices: Vec::new(),
            memory: MemoryUse::new(chip),
            counters: Vec::new(),
            summed: 0..0,
        }
    }

    fn header(&mut self, out: &mut dyn Write, sample: &Sample) -> io::Result<()> {
        let process = json!({"ph": "M", "pid": 1, "name": "process_name", "args": {"name": "fillrate"}});
        write!(out, "{{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n{process}")?;
        let stages = (FIRST_STAGE_TRACK..).step_by(2).zip(&sample.change.stages).flat_map(|(track, stage)| {
            [(track, stage.name.into())]
                .into_iter()
                .chain(self.shows_stalls().then(|| (track + 1, format!("{} stalls", stage.name))))
        });
        for (track, name) in [(FRAME_TRACK, "frames".into())].into_iter().chain(stages) {
            event(out, json!({"ph": "M", "pid": 1, "tid": track, "name": "thread_name", "args": {"name": name}}))?;
            let order = json!({"sort_index": track});
            event(out, json!({"ph": "M", "pid": 1, "tid": track, "name": "thread_sort_index", "args": order}))?;
        }
        self.slices = sample.change.stages.iter().map(|_| None).collect();
        let fifos = sample.change.fifos.iter().map(|fifo| (format!("fifo.{}", fifo.name), "level"));
        let memory = self.memory.names().into_iter().map(|name| {
            let unit = if name.starts_with("channel") { "share" } else { "a cycle" };
            (format!("memory.{name}"), unit)
        });
        self.counters = fifos.chain(memory).map(|(name, unit)| Counter { name, unit, sum: 0, written: None }).collect();
        self.has_header = true;
        Ok(())
    }

    /// Whole nanoseconds, as Perfetto keeps them, so that rounding cannot make neighbours overlap.
    fn microseconds(&self, cycle: u64) -> f64 {
        (cycle as f64 * 1e3 / self.megahertz).round() / 1e3
    }

    fn span(&self, track: usize, name: &str, cycles: Range<u64>, mut args: Value) -> Value {
        args["first_cycle"] = cycles.start.into();
        args["cycles"] = (cycles.end - cycles.start).into();
        let [start, end] = [cycles.start, cycles.end].map(|cycle| self.microseconds(cycle));
        json!({"ph": "X", "pid": 1, "tid": track, "name": name, "ts": start, "dur": trimmed(end - start), "args": args})
    }

    fn close_stall(&mut self, out: &mut dyn Write, stage: usize) -> io::Result<()> {
        let Some((activity, cycles)) = self.slices[stage].as_mut().and_then(|slice| slice.stall.take()) else {
            return Ok(());
        };
        event(out, self.span(FIRST_STAGE_TRACK + 2 * stage + 1, activity.name(), cycles, json!({})))
    }

    fn close_slice(&mut self, out: &mut dyn Write, stage: usize) -> io::Result<()> {
        self.close_stall(out, stage)?;
        let Some(slice) = self.slices[stage].take() else { return Ok(()) };
        let name = match self.jobs.get(place_of(slice.job)) {
            Some(job) => format!("{} at {} {}", job.kind, self.numbers_count, job.number),
            None if stage < FRONT_END.len() => "commands".into(),
            None => "work".into(),
        };
        let spent = Activity::ALL.into_iter().zip(slice.spent).filter(|&(_, cycles)| cycles > 0);
        let args = spent.map(|(activity, cycles)| (activity.name(), cycles)).collect();
        event(out, self.span(FIRST_STAGE_TRACK + 2 * stage, &name, slice.cycles, args))
    }

    fn close_counters(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let time = self.microseconds(self.summed.start);
        let cycles = self.summed.end - self.summed.start;
        self.summed.start = self.summed.end;
        for Counter { name, unit, sum, written } in self.counters.iter_mut().filter(|_| cycles > 0) {
            let mean = (share(std::mem::take(sum), cycles * Time::FINE) * 100.0).round() / 100.0;
            // A part of memory that is never used gets no track.
            if Some(mean) != *written && (mean > 0.0 || written.is_some() || *unit == "level") {
                *written = Some(mean);
                write!(
                    out,
                    ",\n{{\"ph\":\"C\",\"pid\":1,\"name\":\"{name}\",\"ts\":{time},\"args\":{{\"{unit}\":{mean}}}}}"
                )?;
            }
        }
        Ok(())
    }

    fn shows_stalls(&self) -> bool {
        self.window_length.is_some_and(|length| length <= 10 * EXACT_CYCLES + 1)
    }

    fn add_stage(
        &mut self,
        out: &mut dyn Write,
        place: usize,
        job: u32,
        cycles: &Range<u64>,
        spent: [u64; 5],
    ) -> io::Result<()> {
        if self.slices[place].as_ref().is_some_and(|slice| slice.job != job) {
            self.close_slice(out, place)?;
        }
        let stalls = [Activity::Blocked, Activity::Memory, Activity::Sync];
        let stall = stalls.into_iter().find(|&activity| spent[activity as usize] > 0 && self.shows_stalls());
        let last = self.slices[place].as_ref().and_then(|slice| slice.stall.as_ref());
        if last.is_some_and(|(activity, so_far)| Some(*activity) != stall || so_far.end != cycles.start) {
            self.close_stall(out, place)?;
        }
        let empty = cycles.start..cycles.start;
        let slice = self.slices[place].get_or_insert(Slice { job, cycles: empty.clone(), spent: [0; 5], stall: None });
        slice.spent[Activity::Starved as usize] += cycles.start - slice.cycles.end;
        slice.spent.iter_mut().zip(spent).for_each(|(sum, more)| *sum += more);
        slice.cycles.end = cycles.end;
        if let Some(activity) = stall {
            let (_, so_far) = slice.stall.get_or_insert((activity, empty));
            so_far.end = cycles.end;
        }
        Ok(())
    }

    fn add(&mut self, out: &mut dyn Write, sample: &Sample) -> io::Result<()> {
        let cycles = sample.place.offset + sample.cycles.start..sample.place.offset + sample.cycles.end;
        if !self.has_header {
            self.header(out, sample)?;
            self.summed = cycles.start..cycles.start;
        }
        self.frame.get_or_insert((sample.place.frame, cycles.clone())).1.end = cycles.end;
        for (place, stage) in sample.change.stages.iter().enumerate() {
            if stage.cycles[Activity::Starved as usize] < sample.length() && stage.name != "scanout" {
                self.add_stage(out, place, sample.jobs[place], &cycles, stage.cycles)?;
            }
        }

        let mut values: Vec<_> = sample.change.fifos.iter().map(|fifo| fifo.level_sum * Time::FINE).collect();
        self.memory.read(sample);
        self.memory.values(&mut values);
        self.counters.iter_mut().zip(values).for_each(|(counter, value)| counter.sum += value);
        self.summed.end = cycles.end;
        let period =
            self.window_length.map_or(LONGEST_PERIOD, |length| (length - 1).div_ceil(EXACT_CYCLES).min(LONGEST_PERIOD));
        if self.summed.end - self.summed.start >= period { self.close_counters(out) } else { Ok(()) }
    }
}

impl Format for Timeline {
    fn needs(&self) -> Needs {
        Needs { steps: self.window_length.is_some(), ..Needs::default() }
    }

    fn notice(&mut self, _: &mut dyn Write, events: &Events) -> io::Result<()> {
        self.jobs.extend(events.launched.clone());
        self.memory.notice(events);
        Ok(())
    }

    fn observe(&mut self, out: &mut dyn Write, cycle: &Sample) -> io::Result<()> {
        if self.window_length.is_some() { self.add(out, cycle) } else { Ok(()) }
    }

    fn measure(&mut self, out: &mut dyn Write, interval: &Sample) -> io::Result<()> {
        if self.window_length.is_none() { self.add(out, interval) } else { Ok(()) }
    }

    fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        (0..self.slices.len()).try_for_each(|stage| self.close_slice(out, stage))?;
        self.jobs.clear();
        self.memory.end_frame();
        self.close_counters(out)?;
        let Some((index, cycles)) = self.frame.take() else { return Ok(()) };
        event(out, self.span(FRAME_TRACK, &format!("frame {index}"), cycles, json!({})))
    }

    fn footer(&self) -> &'static str {
        if self.has_header { "\n]}\n" } else { "{\"traceEvents\":[]}\n" }
    }
}

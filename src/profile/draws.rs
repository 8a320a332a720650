//! What each draw of a frame cost.
//!
//! Draws overlap in the pipe, so their lifetimes add up to far more than the frame. Instead each interval is charged to
//! one job: that of the stage furthest down the pipe that worked in it, which is the one that the others queue behind.
//! A draw's limit is then found as a frame's is, from what the chip counted in those intervals.

use std::ops::Range;

use serde_json::{Map, Value, json};

use crate::chip::clock::merge;
use crate::chip::memory::{Client, Issued, TRAFFIC};
use crate::chip::packet::{Payload, lane_count};
use crate::chip::{Activity, Counts, FRONT_END, Gpu, JobView, kind_of, pipe_of};
use crate::error::Result;
use crate::replay::{Events, Frame, Limit, Needs, Probe, Sample};

pub struct Draw {
    pub job: JobView,
    launched: u64,
    pub cycles: u64,
    /// From the first to the last interval in which a stage worked on it, and the same for its pixels.
    pub span: Option<Range<u64>>,
    pixel_span: Option<Range<u64>>,
    primitives: u64,
    /// Those that left the rasterizer, and those that reached the blender.
    pixels: u64,
    written: u64,
    bytes: [u64; TRAFFIC.len()],
    /// What the chip counted in its cycles, as [`Counts::each_total`] lists it.
    totals: Vec<u64>,
}

/// A job's place among those of its frame. Jobs count from 1, and 0, which is no job, lies beyond the end of any list.
pub fn place_of(job: u32) -> usize {
    (job as usize).wrapping_sub(1)
}

fn stretch(span: &mut Option<Range<u64>>, cycles: Range<u64>) {
    *span = Some(span.clone().map_or(cycles.clone(), |span| span.start.min(cycles.start)..span.end.max(cycles.end)));
}

fn add(totals: &mut Vec<u64>, more: &[u64]) {
    totals.resize(more.len().max(totals.len()), 0);
    totals.iter_mut().zip(more).for_each(|(total, more)| *total = total.wrapping_add(*more));
}

/// The draws of one frame.
#[derive(Default)]
pub struct Draws {
    pub draws: Vec<Draw>,
    /// The first cycle of each run of cycles that is charged to one job, and that job.
    pub runs: Vec<(u64, u32)>,
    /// Any sample's counts, for their names, and the job that each stage has now.
    template: Counts,
    jobs: Vec<u32>,
    /// The stages that work on jobs, from the end of the pipe: those of each pixel pipe, and those before them.
    pipes: Vec<Vec<usize>>,
    front: Vec<usize>,
    /// The cycles with an empty pipe, what was counted in them, and the bytes uploaded. They go to the next job.
    pub waiting: u64,
    waiting_totals: Vec<u64>,
    uploaded: u64,
    turn: usize,
}

impl Draws {
    /// The FIFOs that carry primitives before clipping, and pixels before any test and after all.
    pub const TAPS: [&str; 3] = ["clip", "early_z", "framebuffer"];

    fn draw(&mut self, job: u32) -> Option<&mut Draw> {
        self.draws.get_mut(place_of(job))
    }

    fn job_in(&self, kind: &str, pipe: usize) -> u32 {
        let stages = self.pipes.get(pipe).into_iter().flatten().chain(&self.front);
        let mut stages = stages.filter(|&&stage| kind_of(self.template.stages[stage].name) == kind);
        stages.next().map_or(0, |&stage| self.jobs[stage])
    }

    /// The job that a request is for. A tile's store and scan-out belong to none.
    fn owner(&self, client: Client, pipe: usize) -> u32 {
        let is_late = |&job: &u32| self.draws.get(place_of(job)).is_some_and(|it| it.job.is_tested_late());
        match client {
            Client::Vertex => self.job_in("vertex", 0),
            Client::Parameter => self.job_in("binner", 0),
            Client::Visible => self.job_in("tag_buffer", pipe),
            Client::Texture | Client::SharedTexture => self.job_in("fragment", pipe),
            Client::Depth => {
                Some(self.job_in("late_z", pipe)).filter(is_late).unwrap_or_else(|| self.job_in("early_z", pipe))
            }
            Client::Color => self.job_in("framebuffer", pipe),
            Client::Command | Client::TileStore | Client::Scanout => 0,
        }
    }

    fn charge_requests(&mut self, issued: &[Issued]) {
        // Requests come in runs from one client, and finding their owner takes a search.
        for run in issued.chunk_by(|one, next| (one.client, one.pipe) == (next.client, next.pipe)) {
            let job = self.owner(run[0].client, run[0].pipe);
            for &Issued { client, traffic, bytes, .. } in run {
                if client == Client::Command {
                    self.uploaded += u64::from(bytes);
                } else if let Some(draw) = self.draw(job) {
                    draw.bytes[traffic] += u64::from(bytes);
                }
            }
        }
    }

    pub fn notice(&mut self, events: &Events) {
        self.charge_requests(&events.memory.issued);
        if let Some(job) = events.launched.clone() {
            let mut bytes = [0; TRAFFIC.len()];
            bytes[0] = std::mem::take(&mut self.uploaded);
            self.draws.push(Draw {
                job,
                launched: events.end - 1,
                cycles: 0,
                span: None,
                pixel_span: None,
                primitives: 0,
                pixels: 0,
                written: 0,
                bytes,
                totals: Vec::new(),
            });
        }
        for (name, packets) in events.taps.iter().filter(|(name, _)| Self::TAPS.contains(&kind_of(name))) {
            let is_last = kind_of(name) == "framebuffer";
            for packet in packets {
                let Some(draw) = self.draw(packet.job_id()) else { continue };
                draw.primitives += u64::from(matches!(packet.payload, Payload::Shape(_)));
                let pixels = match &packet.payload {
                    Payload::Quad(quad) => lane_count(quad.live_lanes()).into(),
                    Payload::Block(block, _) => block.area(),
                    _ => continue,
                };
                let count = if is_last { &mut draw.written } else { &mut draw.pixels };
                *count += pixels;
                stretch(&mut draw.pixel_span, packet.cycle..packet.cycle + 1);
            }
        }
    }

    fn learn_stages(&mut self, counts: &Counts) {
        self.template = counts.clone();
        let first_of_pipes = counts.stages.iter().position(|stage| kind_of(stage.name) == "raster").unwrap_or(0);
        self.front = (FRONT_END.len()..first_of_pipes).rev().collect();
        for (place, stage) in counts.stages.iter().enumerate().skip(first_of_pipes).rev() {
            self.pipes.resize(self.pipes.len().max(pipe_of(stage.name) + 1), Vec::new());
            self.pipes[pipe_of(stage.name)].push(place);
        }
    }

    pub fn measure(&mut self, interval: &Sample) {
        if self.jobs.is_empty() {
            self.learn_stages(&interval.change);
        }
        self.jobs.clone_from(&interval.next_jobs);
        let at_work = |stages: &Vec<usize>| {
            let has_worked = |&&stage: &&usize| {
                let cycles = interval.change.stages[stage].cycles;
                interval.jobs[stage] > 0 && cycles[Activity::Busy as usize] + cycles[Activity::Memory as usize] > 0
            };
            stages.iter().find(has_worked).map(|&stage| interval.jobs[stage])
        };
        // Pipes that work on different jobs take turns.
        self.turn = (self.turn + 1) % self.pipes.len();
        let in_turn = self.pipes[self.turn..].iter().chain(&self.pipes[..self.turn]);
        let charged = in_turn.chain([&self.front]).find_map(at_work).unwrap_or(0);
        let Some(draw) = self.draws.get_mut(place_of(charged)) else {
            self.waiting += interval.length();
            return add(&mut self.waiting_totals, &interval.totals);
        };
        if self.runs.last().is_none_or(|&(_, job)| job != charged) {
            self.runs.push((interval.cycles.start - self.waiting, charged));
        }
        draw.cycles += interval.length() + std::mem::take(&mut self.waiting);
        stretch(&mut draw.span, interval.cycles.clone());
        add(&mut draw.totals, &interval.totals);
        add(&mut draw.totals, &std::mem::take(&mut self.waiting_totals));
    }

    /// What the chip counted in a draw's cycles.
    pub fn counts(&self, draw: &Draw) -> Counts {
        let mut counts = self.template.clone();
        let mut totals = draw.totals.iter();
        counts.each_total(|value| *value = totals.next().map_or(0, |total| total.cast_signed().max(0) as u64));
        Counts { counters: merge(std::mem::take(&mut counts.counters)), ..counts }
    }
}

impl Draw {
    /// Its row of the table. `counts` are its own.
    pub fn row(&self, counts: &Counts) -> Value {
        let span = self.pixel_span.clone().or(self.span.clone()).unwrap_or(self.launched..self.launched + 1);
        let limit = Limit::of(counts);
        let moved = TRAFFIC.iter().zip(self.bytes).filter(|(_, bytes)| *bytes > 0);
        json!({
            "number": self.job.number,
            "kind": self.job.kind,
            "cycles": self.cycles,
            "limit": limit.as_ref().map(|limit| limit.name),
            "is_clear": limit.is_some_and(|limit| limit.is_clear),
            "primitives": self.primitives,
            "pixels": self.pixels,
            "written_pixels": self.written,
            "launched": self.launched,
            "first_cycle": span.start,
            "last_cycle": span.end - 1,
            "traffic": moved.map(|((client, _), bytes)| (client.to_string(), bytes.into())).collect::<Map<_, _>>(),
        })
    }
}

/// The probe of `--draws`.
#[derive(Default)]
pub struct DrawTable {
    draws: Draws,
    /// The fields that the last frame's record in `stats.json` gets.
    pub fields: Map<String, Value>,
}

impl Probe for DrawTable {
    fn needs(&self) -> Needs {
        Needs { taps: Draws::TAPS.into(), ..Needs::default() }
    }

    fn notice(&mut self, events: &Events, _: &Gpu) -> Result<()> {
        self.draws.notice(events);
        Ok(())
    }

    fn measure(&mut self, interval: &Sample) -> Result<()> {
        self.draws.measure(interval);
        Ok(())
    }

    fn end_frame(&mut self, _: &Frame, _: [u32; 2]) -> Result<()> {
        let draws = std::mem::take(&mut self.draws);
        self.fields.insert("end_cycles".into(), draws.waiting.into());
        self.fields.insert("draws".into(), draws.draws.iter().map(|draw| draw.row(&draws.counts(draw))).collect());
        Ok(())
    }
}

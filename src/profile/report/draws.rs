//! What each draw of a frame cost.
//!
//! Draws overlap in the pipe, so their lifetimes add up to far more than the frame. Instead each cycle is charged to
//! one job: that of the stage furthest down the pipe that is at work, which is the one that the others queue behind.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::chip::{Activity, JobView, Tapped, kind_of};
use crate::replay::{PIXEL_STAGES, Sample};

/// The most rows of a frame's table; the cheapest draws are left out.
const MOST_ROWS: usize = 2000;
/// The FIFOs that carry primitives before clipping, and pixels before any test.
pub const TAPS: [&str; 2] = ["clip", "early_z"];
const FRONT_END: [&str; 2] = ["host", "command"];

struct Draw {
    job: JobView,
    start: u64,
    cycles: u64,
    /// For each stage, its busy cycles and its cycles of waiting for memory.
    spent: Vec<[u64; 2]>,
    primitives: u64,
    pixels: u64,
}

#[derive(Default)]
pub struct Draws {
    draws: Vec<Draw>,
    stage_names: Vec<&'static str>,
    /// Cycles with an empty pipe, which go to the next job that it waits for, and the front end's busy part of them.
    waiting: u64,
    waiting_busy: [u64; 2],
    /// The job whose packets are entering each tapped FIFO.
    tapped_jobs: BTreeMap<(&'static str, usize), u32>,
}

impl Draws {
    fn draw(&mut self, job: u32) -> Option<&mut Draw> {
        self.draws.get_mut(job.checked_sub(1)? as usize)
    }

    pub fn observe(&mut self, sample: &Sample) {
        if self.stage_names.is_empty() {
            self.stage_names = sample.stages.iter().map(|stage| kind_of(stage.name)).collect();
        }
        if let Some(job) = sample.job.filter(|job| job.job as usize > self.draws.len()) {
            let mut spent = vec![[0; 2]; sample.stages.len()];
            spent.iter_mut().zip(std::mem::take(&mut self.waiting_busy)).for_each(|(spent, busy)| spent[0] = busy);
            let cycles = std::mem::take(&mut self.waiting);
            self.draws.push(Draw { job, start: sample.cycle, cycles, spent, primitives: 0, pixels: 0 });
        }

        let mut charged = None;
        for (place, stage) in sample.stages.iter().enumerate().skip(FRONT_END.len()) {
            let is_at_work = matches!(stage.activity, Activity::Busy | Activity::Memory);
            if is_at_work && let Some(draw) = self.draw(stage.job) {
                draw.spent[place][usize::from(stage.activity == Activity::Memory)] += sample.length;
                charged = Some(stage.job);
            }
        }
        match charged.and_then(|job| self.draw(job)) {
            Some(draw) => draw.cycles += sample.length,
            None => {
                self.waiting += sample.length;
                for (busy, stage) in self.waiting_busy.iter_mut().zip(&sample.stages) {
                    *busy += if stage.activity == Activity::Busy { sample.length } else { 0 };
                }
            }
        }

        for fifo in TAPS {
            for (pipe, packets) in sample.packets_by_pipe(fifo) {
                let mut job = self.tapped_jobs.get(&(fifo, pipe)).copied().unwrap_or(0);
                for packet in packets {
                    match (packet, self.draw(job)) {
                        (Tapped::Begin { job: next, .. }, _) => job = *next,
                        (Tapped::Vertices { .. }, Some(draw)) => draw.primitives += 1,
                        (_, Some(draw)) => draw.pixels += packet.covered_pixels().count() as u64,
                        _ => {}
                    }
                }
                self.tapped_jobs.insert((fifo, pipe), job);
            }
        }
    }

    /// The stage that the draw held longest, or memory if that stage spent over a quarter of the time waiting for it.
    fn limit(&self, draw: &Draw) -> &'static str {
        let stages = || self.stage_names.iter().copied().zip(draw.spent.iter().copied());
        let (name, [busy, waiting]) = stages().max_by_key(|(_, spent)| spent[0] + spent[1]).unwrap_or_default();
        let ties = stages()
            .filter(|(other, spent)| *other != name && PIXEL_STAGES.contains(other) && spent[0] * 10 >= busy * 9)
            .count();
        if waiting * 3 > busy {
            "memory"
        } else if PIXEL_STAGES.contains(&name) && ties > 0 {
            "fill"
        } else {
            name
        }
    }

    pub fn finish(mut self) -> Value {
        let count = self.draws.len();
        self.draws.sort_by_key(|draw| std::cmp::Reverse(draw.cycles));
        let rows = self.draws.iter().take(MOST_ROWS).map(|draw| {
            json!({
                "number": draw.job.number,
                "kind": draw.job.kind,
                "start": draw.start,
                "cycles": draw.cycles,
                "limit": self.limit(draw),
                "primitives": draw.primitives,
                "pixels": draw.pixels,
            })
        });
        json!({"count": count, "rows": rows.collect::<Value>(), "tail": self.waiting})
    }
}

//! All that the report records of one frame.

use serde_json::{Value, json};

use super::embed;
use super::heat::Heat;
use super::history::History;
use super::packets::Packets;
use super::pixels::Pixels;
use super::state::States;
use crate::chip::config::Chip;
use crate::chip::{Counts, Gpu, kind_of};
use crate::error::Result;
use crate::profile::draws::{Draw, Draws};
use crate::replay::{Events, Frame, Limit, Sample};

/// The most rows of a frame's table, and the most bytes of their pixels. The cheapest draws are left out.
const MOST_ROWS: usize = 1500;
const MOST_MAP_BYTES: usize = 600 << 10;
/// The longer side of a picture that is too large to keep exact.
const PICTURE_SIDE: u32 = 1024;

pub struct Recording {
    draws: Draws,
    states: States,
    pixels: Pixels,
    heat: Heat,
    history: History,
    /// Of the window.
    cycles: History,
    packets: Packets,
    follows_window: bool,
}

/// The cycles of each kind of stage in each activity, as a mean over the pipes.
fn stalls(counts: &Counts) -> Value {
    let mut kinds: Vec<(&str, u64, [u64; 5])> = Vec::new();
    for stage in &counts.stages {
        let place = kinds.iter().position(|(kind, ..)| *kind == kind_of(stage.name)).unwrap_or_else(|| {
            kinds.push((kind_of(stage.name), 0, [0; 5]));
            kinds.len() - 1
        });
        kinds[place].1 += 1;
        kinds[place].2.iter_mut().zip(stage.cycles).for_each(|(sum, cycles)| *sum += cycles);
    }
    kinds.into_iter().map(|(_, pipes, cycles)| json!(cycles.map(|sum| sum / pipes))).collect()
}

impl Recording {
    pub fn new(chip: &Chip, follows_window: bool) -> Self {
        Self {
            draws: Draws::default(),
            states: States::new(),
            pixels: Pixels::default(),
            heat: Heat::new(chip.raster.tile),
            history: History::new(chip, false),
            cycles: History::new(chip, true),
            packets: Packets::default(),
            follows_window,
        }
    }

    pub fn has_window(&self) -> bool {
        !self.cycles.is_empty()
    }

    pub fn notice(&mut self, events: &Events, gpu: &Gpu) {
        events.launched.iter().for_each(|job| self.states.launch(job, gpu));
        self.draws.notice(events);
        self.pixels.notice(events);
        self.heat.notice(events);
        self.history.notice(events);
        if self.follows_window {
            self.cycles.notice(events);
            self.packets.notice(events);
        }
    }

    pub fn observe(&mut self, cycle: &Sample) {
        if self.follows_window {
            self.cycles.add(cycle);
            self.packets.observe(cycle);
        }
    }

    pub fn measure(&mut self, interval: &Sample) {
        self.draws.measure(interval);
        self.heat.measure(interval);
        self.history.add(interval);
    }

    /// The costliest first.
    fn rows(&mut self) -> Vec<Value> {
        let mut by_cost: Vec<&Draw> = self.draws.draws.iter().collect();
        by_cost.sort_by_key(|draw| std::cmp::Reverse(draw.cycles));
        // The frame shows what its last draw or clear went to. A resolve only moves that.
        let last = self.draws.draws.iter().rfind(|draw| draw.job.kind != "resolve" && draw.job.target().0.is_some());
        let screen = last.map(|draw| draw.job.target().0);
        let mut map_bytes = 0;
        let mut rows = Vec::new();
        for draw in by_cost.into_iter().take(MOST_ROWS) {
            let job = &draw.job;
            let (target, rect) = job.target();
            let counts = self.draws.counts(draw);
            let mut row = draw.row(&counts);
            let map = self.pixels.take_map(job.id);
            if map_bytes + map.len() <= MOST_MAP_BYTES {
                map_bytes += map.len();
                row["map"] = map.into();
            }
            row["job"] = job.id.into();
            row["share"] = Limit::of(&counts).map_or(0.0, |limit| (limit.share * 100.0).round() / 100.0).into();
            row["stalls"] = stalls(&counts);
            row["size"] = json!([rect.width, rect.height]);
            row["is_on_screen"] = (Some(target) == screen || job.kind == "resolve").into();
            if let Some(cleared) = job.cleared() {
                row["cleared"] = json!([cleared.x, cleared.y, cleared.width, cleared.height]);
            }
            self.states.add_to(&mut row, job);
            rows.push(row);
        }
        rows
    }

    pub fn finish(mut self, frame: &Frame, target_size: [u32; 2]) -> Result<Value> {
        let rows = self.rows();
        let runs = &self.draws.runs;
        let window =
            self.has_window().then(|| json!({"history": self.cycles.finish(runs), "packets": self.packets.finish()}));
        let (state, textures) = self.states.finish()?;
        Ok(json!({
            "index": frame.index,
            "picture": embed::picture(&frame.picture, PICTURE_SIDE)?,
            "draws": {"count": self.draws.draws.len(), "rows": rows, "tail": self.draws.waiting},
            "state": state,
            "textures": textures,
            "history": self.history.finish(runs),
            "window": window,
            "heat": self.heat.finish(target_size)?,
        }))
    }
}

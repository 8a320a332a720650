//! Follows the packets of a window through the stages, for a pipeline diagram.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use serde_json::{Value, json};

use crate::chip::packet::{Marker, Payload, Tapped};
use crate::chip::{kind_of, pipe_of};
use crate::replay::{Events, Sample};

/// Later packets are left out.
const MOST_ROWS: usize = 8000;

/// A packet's stay in one FIFO.
struct Visit {
    stage: usize,
    pushed: u64,
    popped: Option<u64>,
}

struct Row {
    /// It also keeps alive what the row is known by the address of.
    packet: Tapped,
    visits: Vec<Visit>,
    /// When it left the last stage.
    left: Option<u64>,
}

/// A kind, a pipe, and two numbers that stay the same from FIFO to FIFO.
type Identity = (&'static str, usize, [u64; 2]);

/// The packets in a FIFO or in the last stage, each by its row and visit. Those from before the window have none.
type Queue = VecDeque<Option<(usize, usize)>>;

/// The packets that wait for a stage, and for the last stage those inside it.
struct Queues {
    fifo: Queue,
    inside: Queue,
}

#[derive(Default)]
pub struct Packets {
    rows: Vec<Row>,
    latest: BTreeMap<Identity, usize>,
    pushed: Vec<(&'static str, Tapped)>,
    /// For each stage.
    queues: Vec<Queues>,
}

fn identify(payload: &Payload) -> (&'static str, [u64; 2]) {
    let place = |x: i32, y: i32| (y as u64) << 16 | x as u64;
    match payload {
        Payload::Marker(Marker::Begin(job)) => ("begin", [job.id.into(), 0]),
        Payload::Marker(Marker::Fence { through, flush }) => ("fence", [(*through).into(), *flush as u64]),
        Payload::Marker(Marker::TileBegin(tile)) => ("tile", [place(tile.rect.x, tile.rect.y), 0]),
        Payload::Marker(Marker::TileEnd(tile)) => ("tile end", [place(tile.rect.x, tile.rect.y), 0]),
        Payload::Shape(assembled) => {
            let vertices = assembled.shape.vertices();
            let hash =
                vertices.iter().fold(0, |hash: u64, vertex| hash.rotate_left(21) ^ Rc::as_ptr(vertex).addr() as u64);
            (["point", "line", "triangle"][vertices.len() - 1], [hash, 0])
        }
        Payload::Primitive(primitive) => {
            ("primitive", [place(primitive.bounds.x, primitive.bounds.y), Rc::as_ptr(primitive).addr() as u64])
        }
        Payload::Quad(quad) => {
            ("quad", [place(quad.x.into(), quad.y.into()), u64::from(quad.entry.0) << 4 | u64::from(quad.covered)])
        }
        Payload::Block(block, entry) => ("block", [place(block.x, block.y), entry.0.into()]),
        Payload::Bus(_) | Payload::Access(_) | Payload::Fill(..) => ("", [0; 2]),
    }
}

/// What was under way when the first cycle of the window began.
fn queues_before(sample: &Sample) -> Vec<Queues> {
    let queues = sample.stages.iter().zip(&sample.change.stages).map(|(stage, change)| {
        let fifo = sample.fifos.iter().find(|fifo| fifo.name == stage.name);
        let waiting = fifo.map_or(0, |fifo| fifo.level + fifo.popped - fifo.pushed);
        let held = (stage.packets_in - change.packets_in).saturating_sub(stage.packets_out - change.packets_out);
        let inside = if kind_of(stage.name) == "framebuffer" { held } else { 0 };
        Queues { fifo: vec![None; waiting as usize].into(), inside: vec![None; inside as usize].into() }
    });
    queues.collect()
}

impl Packets {
    /// Every FIFO that carries work.
    pub const TAPS: [&str; 10] =
        ["vertex", "clip", "setup", "binner", "raster", "early_z", "tag_buffer", "fragment", "late_z", "framebuffer"];

    pub fn notice(&mut self, events: &Events) {
        for (name, packets) in events.taps.iter().filter(|(name, _)| Self::TAPS.contains(&kind_of(name))) {
            let in_window = packets.iter().filter(|packet| events.place.window.contains(&packet.cycle));
            self.pushed.extend(in_window.map(|packet| (*name, packet.clone())));
        }
    }

    pub fn observe(&mut self, sample: &Sample) {
        let now = sample.cycles.start;
        let changes = &sample.change.stages;
        if self.queues.is_empty() {
            self.queues = queues_before(sample);
        }
        for (Queues { fifo, inside }, change) in self.queues.iter_mut().zip(changes) {
            let is_last = kind_of(change.name) == "framebuffer";
            for popped in (0..change.packets_in).map_while(|_| fifo.pop_front()) {
                if let Some((row, visit)) = popped {
                    self.rows[row].visits[visit].popped = Some(now);
                }
                if is_last {
                    inside.push_back(popped);
                }
            }
            for (row, _) in (0..change.packets_out).map_while(|_| inside.pop_front()).flatten() {
                self.rows[row].left = Some(now);
            }
        }
        for (name, packet) in std::mem::take(&mut self.pushed) {
            let Some(stage) = sample.stages.iter().position(|stage| stage.name == name) else { continue };
            let visit = self.visit(stage, pipe_of(name), packet);
            self.queues[stage].fifo.push_back(visit);
        }
    }

    fn visit(&mut self, stage: usize, pipe: usize, packet: Tapped) -> Option<(usize, usize)> {
        let (kind, numbers) = identify(&packet.payload);
        let pushed = packet.cycle;
        let comes_from =
            |&row: &usize| self.rows[row].visits.last().is_some_and(|last| last.stage < stage && last.popped.is_some());
        let row = match self.latest.get(&(kind, pipe, numbers)).copied().filter(comes_from) {
            Some(row) => row,
            None if self.rows.len() == MOST_ROWS => return None,
            None => {
                self.latest.insert((kind, pipe, numbers), self.rows.len());
                self.rows.push(Row { packet, visits: Vec::new(), left: None });
                self.rows.len() - 1
            }
        };
        self.rows[row].visits.push(Visit { stage, pushed, popped: None });
        Some((row, self.rows[row].visits.len() - 1))
    }

    /// Each row has its label, its job, its first cycle, and for each visit the stage, the cycles in the FIFO and
    /// those in the stage. A stay that goes on past the window, or in which the packet ends, is −1.
    pub fn finish(&self) -> Value {
        let rows = self.rows.iter().map(|Row { packet, visits, left }| {
            let label = match identify(&packet.payload) {
                (kind @ ("quad" | "block" | "primitive" | "tile" | "tile end"), [at, _]) => {
                    format!("{kind} {},{}", at & 0xffff, at >> 16)
                }
                (kind, _) => kind.into(),
            };
            let ends = visits.iter().skip(1).map(|next| Some(next.pushed)).chain([*left]);
            let lengths = visits.iter().zip(ends).flat_map(|(visit, end)| {
                let between =
                    |from: Option<u64>, to: Option<u64>| from.zip(to).map_or(-1, |(from, to)| (to - from) as i64);
                [visit.stage as i64, between(Some(visit.pushed), visit.popped), between(visit.popped, end)]
            });
            json!([label, packet.job_id(), visits[0].pushed, lengths.collect::<Vec<_>>()])
        });
        json!({"rows": rows.collect::<Value>(), "is_cut": self.rows.len() == MOST_ROWS})
    }
}

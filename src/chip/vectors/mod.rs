//! Tapped packets as plain numbers: test vectors for someone who writes a stage in RTL. `docs/taps.md` has each field.

mod commands;
mod geometry;
mod state;

use std::collections::BTreeSet;
use std::rc::Rc;

use serde::Serialize;

use super::command::Rect;
use super::config::Chip;
use super::kind_of;
use super::packet::{BusPacket, Flush, Marker, Payload, Primitive, Quad, QuadAccess, Tapped, sample_positions};
use super::state::Job;
use commands::CommandVector;
pub use geometry::{PrimitiveVector, ShapeVector};
use state::StateVector;

#[derive(Serialize)]
#[serde(tag = "packet", rename_all = "snake_case")]
pub enum Vector {
    Command(CommandVector),
    Burst { bytes: u32 },
    Begin(Box<StateVector>),
    Fence { flush: bool },
    TileBegin { rect: [i64; 4] },
    TileEnd { rect: [i64; 4] },
    Vertices(ShapeVector),
    Primitive(Box<PrimitiveVector>),
    Quad(QuadVector),
    Block { rect: [i64; 4] },
    Access { job: u32, x: u16, y: u16, mask: u32, read: Vec<[u32; 4]>, written: Vec<[u32; 4]> },
    Fill { job: u32, rect: [i64; 4], value: u32, write_mask: u32 },
}

#[derive(Serialize)]
pub struct QuadVector {
    x: u16,
    y: u16,
    mask: u32,
    first: bool,
    color: [u32; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    depth: Option<Vec<[i32; 4]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    back: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replacement: Option<[u32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    primitive: Option<Box<PrimitiveVector>>,
}

fn numbers(rect: Rect) -> [i64; 4] {
    [rect.x.into(), rect.y.into(), rect.width.into(), rect.height.into()]
}

fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

/// Spells the packets of one tap. What it has spelled once, such as a texture, it does not repeat.
pub struct Speller {
    chip: Chip,
    /// The tap's name without the number of its pipe.
    kind: &'static str,
    /// The hashes of the data that it has spelled.
    contents: BTreeSet<u128>,
    /// That of the last quad.
    primitive: Option<Rc<Primitive>>,
}

impl Speller {
    pub fn new(chip: &Chip, tap: &'static str) -> Self {
        Self { chip: chip.clone(), kind: kind_of(tap), contents: BTreeSet::new(), primitive: None }
    }

    pub fn spell(&mut self, tapped: &Tapped) -> Vector {
        let job = tapped.job_id();
        match &tapped.payload {
            Payload::Bus(BusPacket::Command(numbered, _)) => Vector::Command(CommandVector::of(numbered)),
            &Payload::Bus(BusPacket::Part(bytes) | BusPacket::Burst(bytes)) => Vector::Burst { bytes },
            Payload::Bus(BusPacket::Settle) => Vector::Fence { flush: true },
            Payload::Marker(Marker::Begin(job)) => Vector::Begin(self.state(job).into()),
            Payload::Marker(Marker::Fence { flush, .. }) => Vector::Fence { flush: *flush != Flush::No },
            Payload::Marker(Marker::TileBegin(tile)) => Vector::TileBegin { rect: numbers(tile.rect) },
            Payload::Marker(Marker::TileEnd(tile)) => Vector::TileEnd { rect: numbers(tile.rect) },
            Payload::Shape(assembled) => Vector::Vertices(ShapeVector::of(assembled)),
            Payload::Primitive(primitive) => Vector::Primitive(PrimitiveVector::of(primitive).into()),
            Payload::Quad(quad) => Vector::Quad(self.quad(quad, tapped.job.as_deref(), tapped.is_first)),
            Payload::Block(block, _) => Vector::Block { rect: numbers(*block) },
            Payload::Access(access) => {
                let QuadAccess { position: [x, y], mask, read, written } = QuadAccess::clone(access);
                Vector::Access { job, x, y, mask, read, written }
            }
            Payload::Fill(block, value) => {
                Vector::Fill { job, rect: numbers(*block), value: value.raw as u32, write_mask: value.mask as u32 }
            }
        }
    }

    fn quad(&mut self, quad: &Quad, job: Option<&Job>, first: bool) -> QuadVector {
        let primitive = quad.primitive.as_ref();
        let (x, y) = quad.position();
        let depth = primitive.zip(job).map(|(primitive, job)| {
            let plane = &primitive.depth.plane;
            let at =
                |&sample| plane.quad(x, y).map(|value| primitive.round_depth(value.wrapping_add(plane.toward(sample))));
            sample_positions(job.targets.samples).iter().map(at).collect()
        });
        let is_shaded = matches!(self.kind, "late_z" | "framebuffer");
        let is_replaced =
            is_shaded && job.and_then(Job::draw).is_some_and(|draw| draw.context.takes_depth_from_image());
        let is_new = |now: &&Rc<Primitive>| {
            self.primitive.replace(Rc::clone(now)).is_none_or(|before| first || !Rc::ptr_eq(&before, now))
        };
        QuadVector {
            x: quad.x,
            y: quad.y,
            mask: quad.mask,
            first,
            color: quad.color.map(|color| color.0.cast_unsigned()),
            depth,
            back: primitive.map(|primitive| primitive.is_back),
            replacement: is_replaced.then(|| quad.replacement.map(|value| value.to_bits())),
            primitive: primitive.filter(is_new).map(|primitive| PrimitiveVector::of(primitive).into()),
        }
    }
}

//! What travels through the FIFOs.

use std::hint::cold_path;
use std::rc::Rc;

use super::Job;
use super::setup::Primitive;
use crate::chip::command::Rect;
use crate::chip::memory::View;

#[derive(Clone)]
pub enum Packet<T> {
    Marker(Marker),
    Data(T),
}

/// Control that travels in order with the data.
#[derive(Clone)]
pub enum Marker {
    /// What follows belongs to this job, and so all earlier jobs are complete.
    Begin(Rc<Job>),
    /// All jobs up to `through` are complete. Sent only when the command processor has to know.
    Fence {
        through: u32,
        flush: Flush,
    },
    TileBegin(Rc<Tile>),
    TileEnd(Rc<Tile>),
}

/// Whether a fence also sends all pixels out to memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flush {
    No,
    /// More may be drawn on top.
    Partial,
    /// The frame is over.
    Final,
}

/// One bin of a tiled render.
pub struct Tile {
    pub rect: Rect,
    pub color: Option<Transfer>,
    pub depth: Option<Transfer>,
}

/// What moves between a tile buffer and a surface.
pub struct Transfer {
    pub view: View,
    pub load: bool,
    pub store: bool,
}

#[derive(Clone)]
#[repr(u8)]
pub enum Pixels {
    Quad(Quad),
    /// A piece of a clear.
    Block(Rect),
    Marker(Marker),
}

/// A pointer, so that it moves from queue to queue in one of the host's registers. That halves a timed run.
pub type PixelPacket = Box<Pixels>;

/// The boxes of pixel packets that have left the pipe, so that no quad needs an allocation.
#[derive(Default)]
pub struct Spares(Vec<PixelPacket>);

impl Spares {
    /// A box for the next packet to overwrite. It most often holds a quad.
    #[inline(always)]
    pub fn take(&mut self) -> PixelPacket {
        self.0.pop().unwrap_or_else(|| {
            cold_path();
            Box::new(Pixels::Block(Rect::EMPTY))
        })
    }

    pub fn boxed(&mut self, packet: Pixels) -> PixelPacket {
        let mut spare = self.take();
        *spare = packet;
        spare
    }

    /// The packet to send on, if it `goes_on`.
    #[inline(always)]
    pub fn keep_unless(&mut self, goes_on: bool, packet: PixelPacket) -> Option<PixelPacket> {
        if goes_on {
            return Some(packet);
        }
        self.0.push(packet);
        None
    }
}

/// 2×2 pixels. Lanes are numbered as in [`crate::chip::number::lanes`].
#[derive(Clone, Default)]
pub struct Quad {
    /// Only a primitive's first quad carries it; stages keep it for the rest.
    pub primitive: Option<Rc<Primitive>>,
    /// The position of lane 0; both are even.
    pub x: u16,
    pub y: u16,
    /// The samples that are still alive: four bits, one a lane, for each sample.
    pub mask: u32,
    /// The lanes that the rasterizer covered.
    pub covered: u8,
    /// rgba8 words, from the fragment stage on.
    pub color: [i32; 4],
    /// The depth or stencil that the fragment stage took from `pixels.source`.
    pub replacement: [i32; 4],
}

/// Multiplying a mask of lanes by this repeats it for every sample.
pub const ALL_SAMPLES: u32 = 0x1111_1111;

/// The lanes that have any sample in `mask`.
#[inline(always)]
pub fn lanes_of(mask: u32) -> u32 {
    if mask <= 0xf {
        return mask;
    }
    cold_path();
    let halves = mask | mask >> 16;
    let quarters = halves | halves >> 8;
    (quarters | quarters >> 4) & 0xf
}

/// The number of lanes in a mask of four bits. The baseline x86-64 has no instruction for it.
#[inline(always)]
pub fn lane_count(lanes: u32) -> u32 {
    const COUNTS: &[u8; 16] = &[0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
    COUNTS[lanes as usize % 16].into()
}

impl Quad {
    #[inline(always)]
    pub fn position(&self) -> (i32, i32) {
        (self.x.into(), self.y.into())
    }

    #[inline(always)]
    pub fn lane_position(&self, lane: usize) -> (i32, i32) {
        (i32::from(self.x) + (lane & 1) as i32, i32::from(self.y) + (lane >> 1) as i32)
    }

    #[inline(always)]
    pub fn live_lanes(&self) -> u32 {
        lanes_of(self.mask)
    }

    #[inline(always)]
    pub fn keep_lanes(&mut self, lanes: u32) {
        self.mask &= lanes * ALL_SAMPLES;
    }
}

/// A stage's hold on the current primitive. It hands the primitive to the first quad that survives the stage.
#[derive(Default)]
pub struct Carrier {
    pub primitive: Option<Rc<Primitive>>,
    handed_on: bool,
}

impl Carrier {
    #[inline(always)]
    pub fn receive(&mut self, quad: &mut Quad) {
        if quad.primitive.is_some() {
            cold_path();
            (self.primitive, self.handed_on) = (quad.primitive.take(), false);
        }
    }

    #[inline(always)]
    pub fn hand_on(&mut self, quad: &mut Quad) {
        if !self.handed_on {
            cold_path();
            (quad.primitive, self.handed_on) = (self.primitive.clone(), true);
        }
    }
}

impl<T> From<Marker> for Packet<T> {
    fn from(marker: Marker) -> Self {
        Packet::Marker(marker)
    }
}

impl Marker {
    /// The last job that is complete at this point of the stream. Only meaningful before the binner.
    pub fn completes(&self) -> u32 {
        match self {
            Marker::Begin(job) => job.id - 1,
            Marker::Fence { through, .. } => *through,
            Marker::TileBegin(_) | Marker::TileEnd(_) => 0,
        }
    }
}

//! Copies of the packets that pass a tap.

use std::rc::Rc;

use super::{Assembled, BusPacket, Entry, Marker, Packet, PixelPacket, Pixels, Primitive, Quad};
use crate::chip::clock::Cycle;
use crate::chip::command::Rect;
use crate::chip::state::job::{self, Job, Masked};

#[derive(Clone)]
pub struct Tapped {
    pub cycle: Cycle,
    /// That of the last `begin`; `None` before the first.
    pub job: Option<Rc<Job>>,
    /// Whether it is the first quad of its primitive.
    pub is_first: bool,
    pub payload: Payload,
}

#[derive(Clone)]
pub enum Payload {
    Bus(BusPacket),
    Marker(Marker),
    Shape(Assembled),
    Primitive(Rc<Primitive>),
    Quad(Quad),
    Block(Rect, Entry),
    /// What a stage did to its buffer, for a quad and for a piece of a clear.
    Access(Box<QuadAccess>),
    Fill(Rect, Masked),
}

/// The stored words of each sample of a quad, before and after a stage has dealt with it.
#[derive(Clone)]
pub struct QuadAccess {
    pub position: [u16; 2],
    pub mask: u32,
    pub read: Vec<[u32; 4]>,
    pub written: Vec<[u32; 4]>,
}

impl Tapped {
    pub fn job_id(&self) -> u32 {
        job::id_of(&self.job)
    }
}

/// Follows the packets of one FIFO, in order.
#[derive(Default)]
pub struct Tapper {
    job: Option<Rc<Job>>,
    last_entry: Option<Entry>,
}

impl Tapper {
    pub fn follow(&mut self, cycle: Cycle, payload: Payload) -> Tapped {
        let mut is_first = false;
        match &payload {
            Payload::Marker(Marker::Begin(job)) => self.job = Some(job.clone()),
            Payload::Quad(quad) => is_first = self.last_entry.replace(quad.entry) != Some(quad.entry),
            _ => {}
        }
        Tapped { cycle, job: self.job.clone(), is_first, payload }
    }
}

impl From<BusPacket> for Payload {
    fn from(packet: BusPacket) -> Self {
        Payload::Bus(packet)
    }
}

impl From<Marker> for Payload {
    fn from(marker: Marker) -> Self {
        Payload::Marker(marker)
    }
}

impl From<Assembled> for Payload {
    fn from(assembled: Assembled) -> Self {
        Payload::Shape(assembled)
    }
}

impl From<Rc<Primitive>> for Payload {
    fn from(primitive: Rc<Primitive>) -> Self {
        Payload::Primitive(primitive)
    }
}

impl<T: Into<Payload>> From<Packet<T>> for Payload {
    fn from(packet: Packet<T>) -> Self {
        match packet {
            Packet::Marker(marker) => marker.into(),
            Packet::Data(data) => data.into(),
        }
    }
}

impl From<PixelPacket> for Payload {
    fn from(packet: PixelPacket) -> Self {
        match (*packet).clone() {
            Pixels::Marker(marker) => marker.into(),
            Pixels::Block(block, entry) => Payload::Block(block, entry),
            Pixels::Quad(quad) => Payload::Quad(quad),
        }
    }
}

//! Packets as plain numbers: test vectors for someone who writes a stage in RTL.

use std::rc::Rc;

use serde::Serialize;

use super::{
    Assembled, BusPacket, Entry, Flush, Marker, Packet, PixelPacket, Pixels, Primitive, Shape, Vertex, lanes_of,
};
use crate::chip::command::{Command, REGISTERS, Rect};
use crate::chip::number::{Real, color_bits};

/// Rectangles are x, y, width and height; planes are the step in x, the step in y, and the value at pixel (0, 0).
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "packet", rename_all = "snake_case")]
pub enum Tapped {
    /// `name` is the register, the routine or the handle; `values` are the register's cells or the arguments.
    Command {
        number: u64,
        command: &'static str,
        name: String,
        values: Vec<i64>,
    },
    Burst {
        bytes: u32,
    },
    Begin {
        job: u32,
        kind: &'static str,
    },
    Fence {
        flush: bool,
    },
    TileBegin {
        rect: [i64; 4],
    },
    TileEnd {
        rect: [i64; 4],
    },
    /// A point, line or triangle in clip space.
    Vertices {
        vertices: Vec<TappedVertex>,
    },
    Primitive(Box<TappedPrimitive>),
    /// `first` marks the first quad of a primitive.
    Quad {
        x: u16,
        y: u16,
        mask: u32,
        first: bool,
        #[serde(skip)]
        entry: Entry,
        color: [u32; 4],
    },
    /// A piece of a clear.
    Block {
        rect: [i64; 4],
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct TappedPrimitive {
    bounds: [i64; 4],
    back: bool,
    edges: [[i64; 3]; 4],
    depth: [i64; 3],
    weights: [[i64; 3]; 3],
    colors: [[[i32; 4]; 3]; 2],
    varyings: Vec<[i64; 3]>,
}

/// The position is `position` × 2^`exponent`. Colours have 12 fraction bits, and varyings 32.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct TappedVertex {
    position: [i64; 4],
    exponent: i32,
    colors: [[[i32; 4]; 2]; 2],
    varyings: Vec<i64>,
}

impl Tapped {
    /// The live pixels of a quad, from the bottom left of the target. Other packets have none.
    pub fn covered_pixels(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let (x, y, mask) =
            if let &Tapped::Quad { x, y, mask, .. } = self { (u32::from(x), u32::from(y), mask) } else { (0, 0, 0) };
        (0..4).filter(move |lane| lanes_of(mask) >> lane & 1 == 1).map(move |lane| (x + lane % 2, y + lane / 2))
    }
}

/// Converts the packets of one FIFO, in order.
#[derive(Default)]
pub struct Tapper {
    last_entry: Option<Entry>,
}

impl Tapper {
    pub fn convert(&mut self, packet: impl Into<Tapped>) -> Tapped {
        let mut tapped = packet.into();
        if let Tapped::Quad { first, entry, .. } = &mut tapped {
            *first = self.last_entry.replace(*entry) != Some(*entry);
        }
        tapped
    }
}

fn numbers(rect: Rect) -> [i64; 4] {
    [rect.x.into(), rect.y.into(), rect.width.into(), rect.height.into()]
}

impl From<BusPacket> for Tapped {
    fn from(transfer: BusPacket) -> Self {
        let numbered = match transfer {
            BusPacket::Command(numbered, _) => numbered,
            BusPacket::Part(bytes) | BusPacket::Burst(bytes) => return Tapped::Burst { bytes },
            BusPacket::Settle => return Tapped::Fence { flush: true },
        };
        let (command, name, values) = match numbered.command {
            Command::Set { register, cells } => {
                ("set", REGISTERS.by_id(register).map_or(String::new(), |known| known.name.clone()), cells.to_vec())
            }
            Command::Call { routine, arguments } => ("call", routine.into_owned(), arguments.to_vec()),
            Command::CreateBuffer { handle, .. } | Command::CreateImage { handle, .. } => {
                ("create", handle.to_string(), Vec::new())
            }
            Command::WriteBuffer { handle, .. } | Command::WriteImage { handle, .. } => {
                ("write", handle.to_string(), Vec::new())
            }
            Command::Destroy { handle } => ("destroy", handle.to_string(), Vec::new()),
        };
        Tapped::Command { number: numbered.number, command, name, values }
    }
}

impl From<Marker> for Tapped {
    fn from(marker: Marker) -> Self {
        match marker {
            Marker::Begin(job) => Tapped::Begin { job: job.id, kind: job.kind() },
            Marker::Fence { flush, .. } => Tapped::Fence { flush: flush != Flush::No },
            Marker::TileBegin(tile) => Tapped::TileBegin { rect: numbers(tile.rect) },
            Marker::TileEnd(tile) => Tapped::TileEnd { rect: numbers(tile.rect) },
        }
    }
}

impl<T: Into<Tapped>> From<Packet<T>> for Tapped {
    fn from(packet: Packet<T>) -> Self {
        match packet {
            Packet::Marker(marker) => marker.into(),
            Packet::Data(data) => data.into(),
        }
    }
}

impl From<PixelPacket> for Tapped {
    fn from(packet: PixelPacket) -> Self {
        match (*packet).clone() {
            Pixels::Marker(marker) => marker.into(),
            Pixels::Block(block, _) => Tapped::Block { rect: numbers(block) },
            Pixels::Quad(quad) => Tapped::Quad {
                x: quad.x,
                y: quad.y,
                mask: quad.mask,
                first: false,
                entry: quad.entry,
                color: quad.color.map(|color| color.0.cast_unsigned()),
            },
        }
    }
}

impl From<Assembled> for Tapped {
    fn from(assembled: Assembled) -> Self {
        let plain = |vertex: &Rc<Vertex>| TappedVertex {
            position: vertex.position.parts,
            exponent: vertex.position.exponent,
            colors: assembled.provoking.as_ref().unwrap_or(vertex).colors.map(|side| side.map(color_bits)),
            varyings: vertex.varyings.iter().map(|varying| varying.to_bits()).collect(),
        };
        let vertices = match &assembled.shape {
            Shape::Point(vertex) => std::slice::from_ref(vertex),
            Shape::Line { ends, .. } => ends,
            Shape::Triangle { corners, .. } => corners,
        };
        Tapped::Vertices { vertices: vertices.iter().map(plain).collect() }
    }
}

impl From<Rc<Primitive>> for Tapped {
    fn from(primitive: Rc<Primitive>) -> Self {
        Tapped::Primitive(Box::new(TappedPrimitive {
            bounds: numbers(primitive.bounds),
            back: primitive.is_back,
            edges: primitive.edges.map(|edge| edge.to_bits()),
            depth: primitive.depth.plane.to_bits(),
            weights: primitive.weights.map(|weight| weight.plane.to_bits()),
            colors: primitive.colors.map(|gradient| gradient.map(color_bits)),
            varyings: primitive.varyings.iter().map(|gradient| gradient.map(Real::to_bits)).collect(),
        }))
    }
}

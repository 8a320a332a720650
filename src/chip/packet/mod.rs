//! What travels through the FIFOs.

mod bus;
mod dealing;
mod order;
mod pixels;
mod plane;
mod primitive;
mod quad;
mod tap;
mod vertex;
mod widths;

use std::rc::Rc;

pub use bus::BusPacket;
pub use dealing::Dealing;
pub use order::{WHOLE_ROW, arrange_quads, list_tiles};
pub use pixels::{PixelPacket, Pixels};
pub use plane::Plane;
pub use primitive::{Gradient, Primitive, Smoothing, Stipple, sample_positions};
pub use quad::{ALL_SAMPLES, Coverage, Entry, Quad, Rgba8, lane_count, lanes_of};
pub use tap::{Payload, QuadAccess, Tapped, Tapper};
pub use vertex::{Assembled, Shape, Vertex};
pub use widths::Widths;

use crate::chip::command::Rect;
use crate::chip::memory::View;
use crate::chip::state::Job;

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
    pub color: Option<TileSurface>,
    pub depth: Option<TileSurface>,
    /// Where the means of its samples go, if they are resolved on the way out.
    pub resolve: Option<View>,
}

/// What moves between a tile buffer and a surface.
pub struct TileSurface {
    pub view: View,
    pub load: bool,
    pub store: bool,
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

/// What a packet's leaving the pipe shows.
#[derive(Clone, Copy, Default)]
pub struct Retired {
    /// The last job that is complete, or 0 for no news.
    pub job: u32,
    /// Whether its pixels are on their way out to memory.
    pub is_flushed: bool,
    pub ends_tile: bool,
}

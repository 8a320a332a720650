//! What tiled mode moves to and from memory: primitives' records, and tile buffers.

use crate::chip::clock::Time;
use crate::chip::command::Rect;
use crate::chip::memory::{Access, Accesses, Purpose, View};
use crate::chip::packet::{Primitive, TileSurface};
use crate::chip::state::Job;

/// A vertex's window x, y, depth and 1/w.
const POSITION_BYTES: u32 = 12;
/// A colour or a varying at one vertex.
const VALUE_BYTES: u32 = 4;
const PLANE_BYTES: u32 = 12;
/// Three edges, depth and 1/w.
const POSITION_PLANES: u32 = 5;

/// The bytes of a primitive in the parameter buffer.
pub struct RecordBytes {
    /// Those that place it, which come first.
    pub position: u32,
    pub all: u32,
}

/// A record holds three vertices, or if it `has_planes` what setup has made of them.
pub fn record_bytes(job: &Job, primitive: &Primitive, has_planes: bool) -> RecordBytes {
    let colors = 1 + usize::from(job.draw().is_some_and(|draw| draw.context.lighting.has_secondary()));
    let values = (colors + primitive.varyings.len()) as u32;
    let position = if has_planes { POSITION_PLANES * PLANE_BYTES } else { 3 * POSITION_BYTES };
    let value_bytes = if has_planes { PLANE_BYTES } else { 3 * VALUE_BYTES };
    RecordBytes { position, all: position + values * value_bytes }
}

/// Lists the reads that fill a tile buffer, which takes a byte in `byte_time`.
pub fn load(surface: Option<&TileSurface>, tile: Rect, byte_time: Time, accesses: &mut Accesses) {
    if let Some(TileSurface { view, load: true, .. }) = surface {
        view.layout.pieces(tile, |_, piece| {
            accesses.push(Access::Pace(byte_time * piece.bytes));
            accesses.push(Access::load(piece.first, piece.bytes));
        });
        accesses.push(Access::Pace(Time::ZERO));
    }
}

/// Lists the writes of a tile, each of whose bytes takes `byte_time` to read out. Returns the time of all.
pub fn store(view: &View, tile: Rect, byte_time: Time, purpose: Purpose, accesses: &mut Accesses) -> Time {
    let mut total = Time::ZERO;
    view.layout.pieces(tile, |_, piece| {
        total += byte_time * piece.bytes;
        accesses.push(Access::Pace(byte_time * piece.bytes));
        accesses.push(Access::Store { address: piece.first, bytes: piece.bytes, purpose });
    });
    total
}

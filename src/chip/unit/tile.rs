//! What tiled mode moves to and from memory: primitives' records, and tile buffers.

use crate::chip::clock::Time;
use crate::chip::command::Rect;
use crate::chip::memory::{Access, Accesses, Purpose, View};
use crate::chip::packet::{Primitive, TileSurface};
use crate::chip::state::Job;

/// The bytes of a primitive in the parameter buffer.
pub struct RecordBytes {
    /// Those that place it, which come first.
    pub position: u32,
    pub all: u32,
}

/// A vertex has window x, y, depth and 1/w in 12 bytes, and 4 bytes for each colour and varying. A plane has 12 bytes:
/// there are three of edges, one each of depth and 1/w, and one for each colour and varying.
pub fn record_bytes(job: &Job, primitive: &Primitive, has_planes: bool) -> RecordBytes {
    let colors = 1 + usize::from(job.draw().is_some_and(|draw| draw.context.lighting.has_secondary()));
    let position = if has_planes { 5 * 12 } else { 3 * 12 };
    RecordBytes { position, all: position + 12 * (colors + primitive.varyings.len()) as u32 }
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

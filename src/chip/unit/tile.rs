//! What moves between a tile buffer and memory.

use crate::chip::command::Rect;
use crate::chip::memory::{Access, Accesses};
use crate::chip::packet::TileSurface;

/// Lists the reads that fill a tile buffer.
pub fn load(surface: Option<&TileSurface>, tile: Rect, accesses: &mut Accesses) {
    if let Some(TileSurface { view, load: true, .. }) = surface {
        view.layout.pieces(tile, |_, piece| accesses.push(Access::Load { address: piece.first, bytes: piece.bytes }));
    }
}

/// Lists the writes that empty a tile buffer. With two buffers, only the tile before must be out of the way.
pub fn store(surface: Option<&TileSurface>, tile: Rect, double_buffer: bool, accesses: &mut Accesses) {
    if let Some(TileSurface { view, store: true, .. }) = surface {
        accesses.push(Access::Drain);
        view.layout.pieces(tile, |_, piece| accesses.push(Access::Post { address: piece.first, bytes: piece.bytes }));
        if !double_buffer {
            accesses.push(Access::Drain);
        }
    }
}

//! The order in which tiles, and the quads in a tile, are visited.

use super::{ALL_SAMPLES, Coverage};
use crate::chip::command::Rect;
use crate::chip::config::RasterOrder;

/// Wider than any surface.
pub const WHOLE_ROW: u32 = 1 << 14;

/// The position along a Z-shaped curve.
pub fn morton(x: u32, y: u32) -> u32 {
    let spread = |bits: u32| {
        [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)]
            .into_iter()
            .fold(bits & 0xffff, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(x) | spread(y) << 1
}

/// Sets `tiles` to the parts of `area` in each tile of a grid, in the order of the walk.
pub fn list_tiles(order: RasterOrder, size: [u32; 2], area: Rect, tiles: &mut Vec<Rect>) {
    tiles.clear();
    area.split(size, |tile| tiles.push(tile));
    if order == RasterOrder::Morton {
        tiles.sort_unstable_by_key(|tile| morton(tile.x as u32 / size[0], tile.y as u32 / size[1]));
    }
}

/// Reorders one tile's quads, which come row by row.
pub fn arrange_quads(order: RasterOrder, quads: &mut Vec<Coverage>) {
    match order {
        RasterOrder::Rows => {}
        RasterOrder::Morton => quads.sort_unstable_by_key(|quad| morton(u32::from(quad.x) / 2, u32::from(quad.y) / 2)),
        // The tile is one row of quads. Each goes twice, with one row of its pixels; the other only gives derivatives.
        RasterOrder::Scanline => {
            let count = quads.len();
            quads.extend_from_within(..);
            for (index, quad) in quads.iter_mut().enumerate() {
                quad.mask &= if index < count { 0b0011 } else { 0b1100 } * ALL_SAMPLES;
            }
            quads.retain(|quad| quad.mask != 0);
        }
    }
}

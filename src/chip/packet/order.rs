//! The order in which tiles, and the quads in a tile, are visited.

use super::Coverage;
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
pub fn arrange_quads(order: RasterOrder, quads: &mut [Coverage]) {
    if order == RasterOrder::Morton {
        quads.sort_unstable_by_key(|quad| morton(u32::from(quad.x) / 2, u32::from(quad.y) / 2));
    }
}

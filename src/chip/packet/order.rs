//! The order in which tiles, and the quads in a tile, are visited, and by which pipe.

use std::sync::Arc;

use super::Coverage;
use crate::chip::command::Rect;
use crate::chip::config::{Chip, DealingPolicy, Pattern, RasterOrder};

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

/// Which pipe owns which tile of the screen, in immediate mode.
#[derive(Clone)]
pub struct Dealing {
    tile: [u32; 2],
    /// The owner of the first tile in each row; the rows then repeat.
    row_starts: Vec<u32>,
    /// A user's, in place of those.
    policy: Option<Arc<dyn DealingPolicy>>,
}

impl Dealing {
    pub fn new(chip: &Chip) -> Self {
        let (pipes, places) = (chip.pixel.pipes, chip.pixel.pipes.next_power_of_two());
        let row_starts = match chip.pixel.pattern {
            Pattern::Columns => vec![0; pipes as usize],
            Pattern::Diagonal => (0..pipes).collect(),
            Pattern::VanDerCorput => {
                let mirrored = |row: u32| row.reverse_bits().unbounded_shr(u32::BITS - places.ilog2());
                (0..places).map(mirrored).filter(|&start| start < pipes).collect()
            }
        };
        let policy = chip.policies.dealer.as_ref().map(|policy| policy.0.clone());
        Self { tile: [chip.raster.tile.width, chip.raster.tile.height], row_starts, policy }
    }

    pub fn has_policy(&self) -> bool {
        self.policy.is_some()
    }

    fn owner_of(&self, column: u32, row: u32) -> usize {
        let pipes = self.row_starts.len();
        let Some(policy) = &self.policy else {
            return (column + self.row_starts[row as usize % pipes]) as usize % pipes;
        };
        let pipe = policy.pipe(column, row, pipes);
        assert!(pipe < pipes, "a dealing policy chose pipe {pipe} of {pipes}");
        pipe
    }

    /// The pipe of a part of a tile.
    pub fn owner(&self, part: Rect) -> usize {
        self.owner_of(part.x as u32 / self.tile[0], part.y as u32 / self.tile[1])
    }

    /// A bit for each pipe that owns any of the area.
    pub fn owners(&self, area: Rect) -> u32 {
        let period = if self.has_policy() { usize::MAX } else { self.row_starts.len() };
        let tiles = |low: i32, high: i32, side: u32| (low as u32 / side..(high as u32).div_ceil(side)).take(period);
        let rows = tiles(area.y, area.top(), self.tile[1]);
        let owners = rows
            .flat_map(|row| tiles(area.x, area.right(), self.tile[0]).map(move |column| self.owner_of(column, row)));
        owners.fold(0, |all, owner| all | 1 << owner)
    }
}

//! Which pipe owns which tile of the screen, in immediate mode.

use std::sync::Arc;

use crate::chip::command::Rect;
use crate::chip::config::{Chip, DealingPolicy, Pattern};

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
        let pipes = chip.pixel.pipes;
        let row_starts = match chip.pixel.pattern {
            Pattern::Columns => vec![0; pipes as usize],
            Pattern::Diagonal => (0..pipes).collect(),
            Pattern::VanDerCorput => {
                let places = pipes.next_power_of_two();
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
        // A pattern repeats, so a few tiles show all its owners.
        let period = if self.has_policy() { usize::MAX } else { self.row_starts.len() };
        let tiles = |low: i32, high: i32, side: u32| (low as u32 / side..(high as u32).div_ceil(side)).take(period);
        let rows = tiles(area.y, area.top(), self.tile[1]);
        let owners = rows
            .flat_map(|row| tiles(area.x, area.right(), self.tile[0]).map(move |column| self.owner_of(column, row)));
        owners.fold(0, |all, owner| all | 1 << owner)
    }
}

//! Hierarchical Z: the farthest depth of each block, which the depth units write and the rasterizer reads.
//!
//! The table serves one depth target at a time, or in tiled mode one tile. A new value shows only after the test that
//! found it is over.

use std::collections::VecDeque;

use crate::chip::clock::Cycle;
use crate::chip::command::{PixelMode, Rect};
use crate::chip::memory::View;
use crate::chip::packet::{Coverage, Primitive};
use crate::chip::state::Job;

/// The side of a block of hierarchical Z, and of a clear.
pub const BLOCK: u32 = 8;

/// The tile that a stage has in hand, in tiled mode.
#[derive(Clone, Copy)]
pub struct TileVisit {
    pub rect: Rect,
    /// The number of the marker that began it, which tells it from the same tile in another render.
    pub marker: u64,
}

/// What the table is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Binding {
    pub view: View,
    /// The count of writes to the target that went past the depth units.
    pub epoch: u64,
    /// All of the target, or a tile with the number of its marker.
    pub area: Rect,
    pub visit: u64,
}

impl Binding {
    pub fn of(job: &Job, tile: Option<TileVisit>) -> Option<Self> {
        let view = job.targets.depth?;
        let tile = tile.unwrap_or(TileVisit { rect: view.rect(), marker: 0 });
        Some(Self { view, epoch: job.epochs.depth, area: tile.rect, visit: tile.marker })
    }

    /// The place in the table of the block that has this pixel.
    pub fn index(&self, x: i32, y: i32) -> usize {
        let [left, bottom, right] = [self.area.x, self.area.y, self.area.right() - 1].map(|pixel| pixel as u32 / BLOCK);
        ((y as u32 / BLOCK - bottom) * (right - left + 1) + x as u32 / BLOCK - left) as usize
    }
}

pub enum Update {
    /// The table starts anew, with a depth for each block.
    Bind(Binding, Vec<i32>),
    /// The block at this index has a new farthest depth.
    Set(usize, i32),
}

/// A block, as one primitive finds it.
struct Tested {
    is_hidden: bool,
    has_quads: bool,
}

#[derive(Default)]
pub struct HierarchicalZ {
    /// What the depth units have last bound.
    pub written_for: Option<Binding>,
    /// The updates of each operation that has not started, and of those that have with the cycle in which they show.
    expected: VecDeque<Vec<Update>>,
    pending: VecDeque<(Cycle, Vec<Update>)>,
    /// What the rasterizer sees.
    binding: Option<Binding>,
    depths: Vec<i32>,
}

impl HierarchicalZ {
    pub fn expect(&mut self, updates: Vec<Update>) {
        self.expected.push_back(updates);
    }

    /// The oldest operation with updates has started, and ends in cycle `last`.
    pub fn confirm(&mut self, now: Cycle, last: Cycle) {
        self.catch_up(now);
        self.pending.extend(self.expected.pop_front().map(|updates| (last + 1, updates)));
    }

    fn catch_up(&mut self, now: Cycle) {
        while let Some((_, updates)) = self.pending.pop_front_if(|(cycle, _)| *cycle <= now) {
            for update in updates {
                match update {
                    Update::Bind(binding, depths) => {
                        self.binding = Some(binding);
                        self.depths = depths;
                    }
                    Update::Set(index, depth) => self.depths[index] = depth,
                }
            }
        }
    }

    /// Takes out the quads of `area` in blocks where the whole primitive is hidden. Returns how many such blocks had any.
    pub fn drop_hidden(
        &mut self,
        now: Cycle,
        job: &Job,
        tile: Option<TileVisit>,
        primitive: &Primitive,
        area: Rect,
        quads: &mut Vec<Coverage>,
    ) -> u32 {
        self.catch_up(now);
        let (Some(binding), Some(draw)) = (&self.binding, job.draw()) else { return 0 };
        let state = &draw.context.pixel;
        if Binding::of(job, tile) != self.binding
            || !state.depth.ignores_hidden()
            || state.fragment.pixel_mode() == PixelMode::Depth
        {
            return 0;
        }
        let mut blocks = smallvec::SmallVec::<[Tested; 64]>::new();
        area.split([BLOCK; 2], |block| {
            let nearest = primitive.round_depth(primitive.depth.plane.range(block, job.targets.samples > 1)[0]);
            let farthest = self.depths[binding.index(block.x, block.y)];
            let is_hidden = state.depth.comparable(binding.view.format, nearest) > farthest;
            blocks.push(Tested { is_hidden, has_quads: false });
        });
        let local = Binding { area, ..*binding };
        quads.retain(|quad| {
            let block = &mut blocks[local.index(quad.x.into(), quad.y.into())];
            block.has_quads = true;
            !block.is_hidden
        });
        blocks.iter().filter(|block| block.is_hidden && block.has_quads).count() as u32
    }
}

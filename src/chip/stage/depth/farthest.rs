//! Finds the farthest depth of each block for hierarchical Z, from no more than the depth unit has in hand.

use crate::chip::command::Rect;
use crate::chip::memory::texel::stencil_bits;
use crate::chip::memory::{Store, View};
use crate::chip::signal::{BLOCK, Binding, HierarchicalZ, TileVisit, Update};
use crate::chip::state::Job;

/// Nothing lies behind it.
const UNKNOWN: i32 = i32::MAX;

fn farthest_in(view: &View, bytes: &[u8], block: Rect) -> i32 {
    let row =
        |y: i32, sample: u32| (block.x..block.right()).map(|x| view.raw(bytes, x, y, sample) as u32).fold(0, u32::max);
    let farthest =
        (0..view.samples).flat_map(|sample| (block.y..block.top()).map(move |y| row(y, sample))).fold(0, u32::max);
    (farthest >> stencil_bits(view.format)) as i32
}

/// A bit for each pixel of `part`, which lies in one block.
fn pixels_of(part: Rect) -> u64 {
    let row = ((1 << part.width) - 1) << (part.x as u32 % BLOCK);
    (part.y..part.top()).fold(0, |all, y| all | row << (y as u32 % BLOCK * BLOCK))
}

/// The block that is being tested.
struct Open {
    block: Rect,
    /// The pixels whose depths have passed through the unit.
    seen: u64,
    is_written: bool,
}

/// For the job in hand.
pub struct Tracker {
    binding: Binding,
    /// Whether a test brings all of its block on chip: in a tile buffer, or in one line of the cache.
    sees_whole_blocks: bool,
    may_move_away: bool,
    open: Option<Open>,
    pub updates: Vec<Update>,
}

impl Tracker {
    pub fn new(job: &Job, tile: Option<TileVisit>, table: &mut HierarchicalZ, store: &Store) -> Option<Self> {
        let binding = Binding::of(job, tile)?;
        let view = &binding.view;
        let before = table.written_for.replace(binding);
        let mut updates = Vec::new();
        if before != Some(binding) {
            // The table outlasts a frame, so what it would have kept of the last one is taken from memory.
            let is_kept = before.is_none() && binding.epoch == 0 && tile.is_none();
            let mut depths = Vec::new();
            binding.area.split([BLOCK; 2], |block| {
                depths.push(if is_kept { farthest_in(view, store.bytes(view.slot), block) } else { UNKNOWN })
            });
            updates.push(Update::Bind(binding, depths));
        }
        let reads = job.draw().is_some_and(|draw| draw.context.pixel.depth.reads());
        let sees_whole_blocks = tile.is_some() || (reads && view.layout.tile_size().iter().all(|&side| side >= BLOCK));
        Some(Self { binding, sees_whole_blocks, may_move_away: job.may_move_depth_away(), open: None, updates })
    }

    fn open(&mut self, x: i32, y: i32, store: &Store) -> &mut Open {
        let corner = |at: i32| at & !(BLOCK as i32 - 1);
        let block = Rect { x: corner(x), y: corner(y), width: BLOCK, height: BLOCK }.intersect(self.binding.area);
        if self.open.as_ref().is_some_and(|open| open.block != block) {
            self.close(store);
        }
        self.open.get_or_insert(Open { block, seen: 0, is_written: false })
    }

    /// Call after the lanes of the quad at (x, y) have been read and written.
    #[inline(never)]
    pub fn note_quad(&mut self, (x, y): (i32, i32), read: u32, written: u32, store: &Store) {
        let lanes = u64::from(if self.binding.view.samples == 1 { read | written } else { read });
        let open = self.open(x, y, store);
        let two_rows = (lanes & 0b11) | (lanes >> 2) << BLOCK;
        open.seen |= two_rows << (y as u32 % BLOCK * BLOCK + x as u32 % BLOCK);
        open.is_written |= written != 0;
    }

    /// Call after the depths of a rectangle have been cleared.
    pub fn note_clear(&mut self, rect: Rect, store: &Store) {
        rect.split([BLOCK; 2], |part| {
            let open = self.open(part.x, part.y, store);
            open.seen |= pixels_of(part);
            open.is_written = true;
        });
    }

    /// Sums up the open block. Call also when the job's writes are over.
    pub fn close(&mut self, store: &Store) {
        let Some(Open { block, seen, .. }) = self.open.take().filter(|open| open.is_written) else { return };
        let view = &self.binding.view;
        let index = self.binding.index(block.x, block.y);
        if self.sees_whole_blocks || seen & pixels_of(block) == pixels_of(block) {
            self.updates.push(Update::Set(index, farthest_in(view, store.bytes(view.slot), block)));
        } else if self.may_move_away {
            self.updates.push(Update::Set(index, UNKNOWN));
        }
    }
}

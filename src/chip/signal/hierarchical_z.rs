//! What the chip keeps on chip about the depth buffer: the farthest depth of each block, and the size of each line.
//!
//! Both are worked out from memory when a depth target is first used in a frame, at no cost, and then follow the writes.

use crate::chip::command::{PixelMode, Rect};
use crate::chip::config::{Chip, keys};
use crate::chip::memory::compression::compressed_bytes;
use crate::chip::memory::texel::stencil_bits;
use crate::chip::memory::{LineSizes, Requests, Store, View};
use crate::chip::packet::{Coverage, Primitive, Quad};
use crate::chip::state::Job;

/// The side of a block of hierarchical Z, and of a clear.
pub const BLOCK: u32 = 8;

/// A depth target, and the count of writes to depth images that went past the depth units.
type Binding = (View, u64);

#[derive(Default)]
struct Farthest {
    of: Option<Binding>,
    depths: Vec<i32>,
}

pub struct HierarchicalZ {
    keys: keys::Depth,
    pub is_on: bool,
    line_bytes: u32,
    bound: Option<Binding>,
    /// What the rasterizer sees, and what it will see after the clock's edge.
    farthest: Farthest,
    next_farthest: Option<Farthest>,
    updates: Vec<(usize, i32)>,
    /// The block and the line that are being written. They are summed up again when the writes move on.
    open_block: Option<Rect>,
    open_line: Option<Rect>,
}

fn block_index(view: &View, x: i32, y: i32) -> usize {
    (y as u32 / BLOCK * view.width.div_ceil(BLOCK) + x as u32 / BLOCK) as usize
}

fn farthest_in(view: &View, bytes: &[u8], block: Rect) -> i32 {
    let row =
        |y: i32, sample: u32| (block.x..block.right()).map(|x| view.raw(bytes, x, y, sample) as u32).fold(0, u32::max);
    let farthest =
        (0..view.samples).flat_map(|sample| (block.y..block.top()).map(move |y| row(y, sample))).fold(0, u32::max);
    (farthest >> stencil_bits(view.format)) as i32
}

impl HierarchicalZ {
    pub fn new(chip: &Chip) -> Self {
        let (bound, farthest, next_farthest, updates, open_block, open_line) = Default::default();
        Self {
            keys: chip.depth.clone(),
            is_on: chip.depth.hierarchical || chip.depth.compression || chip.depth.fast_clear,
            line_bytes: chip.depth_cache.line.0,
            bound,
            farthest,
            next_farthest,
            updates,
            open_block,
            open_line,
        }
    }

    /// Lines have sizes only where a tile of the layout is one line.
    fn has_sizes(&self, view: &View) -> bool {
        (self.keys.compression || self.keys.fast_clear) && 1 << view.layout.bytes_shift == self.line_bytes
    }

    fn line_size(&self, view: &View, bytes: &[u8], line: Rect) -> u16 {
        (if self.keys.compression { compressed_bytes(view, bytes, line, self.line_bytes) } else { self.line_bytes })
            as u16
    }

    pub fn bind(&mut self, job: &Job, store: &Store, memory: &mut Requests) {
        let binding = job.targets.depth.map(|view| (view, job.epochs.depth));
        let Some((view, _)) = binding.filter(|_| self.is_on && binding != self.bound) else { return };
        self.bound = binding;
        let bytes = store.bytes(view.slot);
        if self.keys.hierarchical {
            let mut depths = Vec::new();
            view.rect().split([BLOCK; 2], |block| depths.push(farthest_in(&view, bytes, block)));
            self.next_farthest = Some(Farthest { of: binding, depths });
            self.updates.clear();
        }
        let mut sizes = LineSizes { base: view.layout.base, bytes: Vec::new() };
        if self.has_sizes(&view) {
            view.layout.pieces(view.rect(), |line, _| sizes.bytes.push(self.line_size(&view, bytes, line)));
        }
        memory.set_line_sizes(sizes);
    }

    /// Call after the `written` lanes of a quad were.
    #[inline(never)]
    pub fn note_quad(&mut self, view: &View, quad: &Quad, written: u32, store: &Store, memory: &mut Requests) {
        for (x, y) in (0..4).filter(|lane| written >> lane & 1 == 1).map(|lane| quad.lane_position(lane)) {
            self.note_write(view, x, y, store, memory);
        }
    }

    /// Call after a write to pixels that lie in one block and one line.
    #[inline]
    pub fn note_write(&mut self, view: &View, x: i32, y: i32, store: &Store, memory: &mut Requests) {
        self.note_block(view, x, y, store);
        let line = view.layout.tile_at(x, y);
        if self.has_sizes(view) && self.open_line != Some(line) {
            self.close_line(store, memory);
            self.open_line = Some(line);
        }
    }

    /// The same for hierarchical Z alone.
    #[inline]
    pub fn note_block(&mut self, view: &View, x: i32, y: i32, store: &Store) {
        let block = Rect { x: x & !(BLOCK as i32 - 1), y: y & !(BLOCK as i32 - 1), width: BLOCK, height: BLOCK }
            .intersect(view.rect());
        if self.keys.hierarchical && self.open_block != Some(block) {
            self.close_block(store);
            self.open_block = Some(block);
        }
    }

    fn close_block(&mut self, store: &Store) {
        if let (Some(block), Some((view, _))) = (self.open_block.take(), &self.bound) {
            self.updates.push((block_index(view, block.x, block.y), farthest_in(view, store.bytes(view.slot), block)));
        }
    }

    fn close_line(&mut self, store: &Store, memory: &mut Requests) {
        if let (Some(line), Some((view, _))) = (self.open_line.take(), &self.bound) {
            let size = self.line_size(view, store.bytes(view.slot), line.intersect(view.rect()));
            memory.set_line_size(view.layout.address(line.x, line.y), size);
        }
    }

    /// Call when a job's writes are over.
    pub fn close(&mut self, store: &Store, memory: &mut Requests) {
        self.close_block(store);
        self.close_line(store, memory);
    }

    /// Whether the line that holds `part` can be marked as cleared: the clear covers it, and left one value in `part`.
    pub fn clears_fast(&self, view: &View, store: &Store, cleared: Rect, part: Rect) -> bool {
        let (line, bytes) = (view.layout.tile_at(part.x, part.y).intersect(view.rect()), store.bytes(view.slot));
        let is_first = |x, y, sample| view.raw(bytes, x, y, sample) == view.raw(bytes, part.x, part.y, 0);
        let is_uniform = |sample| (part.y..part.top()).all(|y| (part.x..part.right()).all(|x| is_first(x, y, sample)));
        self.keys.fast_clear && self.has_sizes(view) && cleared.contains(line) && (0..view.samples).all(is_uniform)
    }

    /// The clock's edge.
    #[inline(always)]
    pub fn latch(&mut self) {
        if self.keys.hierarchical {
            self.publish();
        }
    }

    #[inline(never)]
    fn publish(&mut self) {
        if let Some(farthest) = self.next_farthest.take() {
            self.farthest = farthest;
        }
        for (index, depth) in self.updates.drain(..) {
            self.farthest.depths[index] = depth;
        }
    }

    /// Takes out the quads of `tile` in blocks where the whole primitive is hidden. Returns how many such blocks had any.
    pub fn drop_hidden(&self, job: &Job, primitive: &Primitive, tile: Rect, quads: &mut Vec<Coverage>) -> u32 {
        let (Some((view, epoch)), Some(draw)) = (&self.farthest.of, job.draw()) else { return 0 };
        let state = &draw.context.pixel;
        let is_current = job.targets.depth.as_ref() == Some(view) && job.epochs.depth == *epoch;
        if !is_current || !state.depth.ignores_hidden() || state.fragment.pixel_mode() == PixelMode::Depth {
            return 0;
        }
        // For each block of the tile: whether it is hidden, and whether a quad has been dropped from it.
        let mut blocks = smallvec::SmallVec::<[(bool, bool); 64]>::new();
        tile.split([BLOCK; 2], |block| {
            let nearest = primitive.round_depth(primitive.depth.plane.range(block, job.targets.samples > 1)[0]);
            blocks.push((
                state.depth.comparable(view.format, nearest)
                    > self.farthest.depths[block_index(view, block.x, block.y)],
                false,
            ));
        });
        let [left, bottom, right] = [tile.x, tile.y, tile.right() - 1].map(|pixel| pixel as u32 / BLOCK);
        quads.retain(|quad| {
            let index = (u32::from(quad.y) / BLOCK - bottom) * (right - left + 1) + u32::from(quad.x) / BLOCK - left;
            let (is_hidden, has_dropped) = &mut blocks[index as usize];
            *has_dropped = *is_hidden;
            !*is_hidden
        });
        blocks.iter().filter(|(_, has_dropped)| *has_dropped).count() as u32
    }
}

//! Keeps the table of how each line of a depth buffer is stored: cleared, compressed or in full.
//!
//! The cache uses a size only when it writes the line back or reads it again, and so after the tests that made it.

use crate::chip::command::Rect;
use crate::chip::config::Chip;
use crate::chip::memory::compression::compressed_bytes;
use crate::chip::memory::{Access, Address, LineSizes, Requests, Store, Use, View};
use crate::chip::state::Job;
use crate::chip::state::job::Fill;

/// For the job in hand.
pub struct Sizer {
    view: View,
    compresses: bool,
    clears_fast: bool,
    /// Its place among the cache's tables.
    table: usize,
    /// The line that is being written. It is measured when the writes move on.
    open: Option<Rect>,
}

impl Sizer {
    /// Lines have sizes only where a tile of the layout is one line, and one pipe owns it.
    pub fn new(chip: &Chip, job: &Job, store: &Store, memory: &mut Requests) -> Option<Self> {
        let is_one_line = |view: &View| {
            1 << view.layout.bytes_shift == chip.depth_cache.line.0 && chip.has_one_owner(view.layout.tile_size())
        };
        let view = job.targets.depth.filter(|view| chip.has_line_sizes() && is_one_line(view))?;
        let base = view.layout.base;
        let epoch = job.epochs.depth;
        let tables = memory.line_sizes();
        tables.retain(|table| table.base != base || table.epoch == epoch);
        let table = tables.iter().position(|table| table.base == base).unwrap_or(tables.len());
        let sizer =
            Self { view, compresses: chip.depth.compression, clears_fast: chip.depth.fast_clear, table, open: None };
        if table == tables.len() {
            let full = 1 << view.layout.bytes_shift;
            tables.push(LineSizes {
                base,
                epoch,
                bytes: vec![full; (view.layout.layer_bytes >> view.layout.bytes_shift) as usize],
            });
            // The table outlasts a frame, so what it would have kept of the last one is taken from memory.
            if epoch == 0 && sizer.compresses {
                view.layout.pieces(view.rect(), |line, _| sizer.measure(line, store, memory));
            }
        }
        Some(sizer)
    }

    fn set(&self, address: Address, bytes: u32, memory: &mut Requests) {
        let line = address.wrapping_sub(self.view.layout.base) >> self.view.layout.bytes_shift;
        memory.line_sizes()[self.table].bytes[line as usize] = bytes as u16;
    }

    fn measure(&self, line: Rect, store: &Store, memory: &mut Requests) {
        let view = &self.view;
        let full = 1 << view.layout.bytes_shift;
        let bytes = if self.compresses {
            compressed_bytes(view, store.bytes(view.slot), line.intersect(view.rect()), full)
        } else {
            full
        };
        self.set(view.layout.address(line.x, line.y), bytes, memory);
    }

    /// Call after a write to a pixel.
    pub fn note_write(&mut self, (x, y): (i32, i32), store: &Store, memory: &mut Requests) {
        let line = self.view.layout.tile_at(x, y);
        if self.open != Some(line) {
            self.close(store, memory);
            self.open = Some(line);
        }
    }

    /// Call when the job's writes are over.
    pub fn close(&mut self, store: &Store, memory: &mut Requests) {
        if let Some(line) = self.open.take() {
            self.measure(line, store, memory);
        }
    }

    /// Lists what a piece of a clear needs, once it is done. Returns how many lines it only marked.
    pub fn clear(&mut self, fill: &Fill, block: Rect, store: &Store, memory: &mut Requests) -> u64 {
        let layout = self.view.layout;
        let mut marked = 0;
        layout.pieces(block, |part, piece| {
            if fill.levels_depth && self.clears_fast {
                marked += 1;
                self.set(piece.first, 0, memory);
                memory.push(Access::Discard(piece.first));
            } else {
                // A line that is not stored in full can be changed only as a whole.
                self.note_write((part.x, part.y), store, memory);
                memory.accesses.bytes(piece.first, piece.last, Use::new(!fill.levels_depth, true));
            }
        });
        marked
    }
}

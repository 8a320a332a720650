//! What a driver knows of each depth image during a frame, without looking at pixels that are being drawn.

use std::collections::BTreeMap;

use crate::chip::command::Format;
use crate::chip::memory::{Slot, Store, View};
use crate::chip::state::job::Fill;
use crate::chip::state::{Job, Work};

#[derive(Default)]
struct Record {
    /// The number of the last write that went past the depth units, or 0.
    epoch: u64,
    /// Whether all its stencil values are equal. `None` if nothing in flight changes them, so that memory can tell.
    has_even_stencil: Option<bool>,
    is_target: bool,
}

#[derive(Default)]
pub struct DepthHistory {
    records: BTreeMap<u32, Record>,
    writes: u64,
    /// Of all that have been depth targets.
    pub target_bytes: u64,
}

impl DepthHistory {
    /// The host has created or written an image.
    pub fn note_write(&mut self, slot: Slot) {
        self.writes += 1;
        let record = self.records.entry(slot.0).or_default();
        record.epoch = self.writes;
        record.has_even_stencil = None;
    }

    /// Tells a job what is known of its depth target, and notes what it changes.
    pub fn launch(&mut self, job: &mut Job, store: &Store, has_line_sizes: bool) {
        if let (Work::Blit(_), Some(target)) = (&job.work, job.targets.color.filter(|view| view.format.is_depth())) {
            self.note_write(target.slot);
            self.records.entry(target.slot.0).or_default().has_even_stencil = Some(false);
        }
        let Some(view) = job.targets.depth else { return };
        let record = self.records.entry(view.slot.0).or_default();
        if !record.is_target {
            record.is_target = true;
            self.target_bytes += store.extent(view.slot).1 * u64::from(view.samples);
        }
        job.epochs.depth = record.epoch;
        match &mut job.work {
            Work::Draw(draw) if draw.context.pixel.depth.writes_stencil() => record.has_even_stencil = Some(false),
            Work::Fill(fill) if has_line_sizes => fill.levels_depth = record.clear(fill, &view, store),
            _ => {}
        }
    }
}

impl Record {
    /// Returns whether the clear leaves one word everywhere.
    fn clear(&mut self, fill: &Fill, view: &View, store: &Store) -> bool {
        let mask = fill.depth.map_or(0, |value| value.mask);
        let is_whole = fill.rect == view.rect();
        if view.format == Format::Depth16 {
            return is_whole && mask != 0;
        }
        let stencil_mask = mask & 0xff;
        let clears_depth = mask >> 8 != 0;
        if stencil_mask != 0 {
            // Other levels and layers of the image may differ.
            let is_all_of_image = is_whole && store.extent(view.slot).1 == 4 * view.rect().area();
            self.has_even_stencil = Some(is_all_of_image && stencil_mask == 0xff);
        }
        is_whole
            && clears_depth
            && *self.has_even_stencil.get_or_insert_with(|| has_even_stencil(store.bytes(view.slot), view))
    }
}

fn has_even_stencil(bytes: &[u8], view: &View) -> bool {
    let is_like_first = |x, y, sample| (view.raw(bytes, x, y, sample) ^ view.raw(bytes, 0, 0, 0)) & 0xff == 0;
    (0..view.samples)
        .all(|sample| (0..view.height as i32).all(|y| (0..view.width as i32).all(|x| is_like_first(x, y, sample))))
}

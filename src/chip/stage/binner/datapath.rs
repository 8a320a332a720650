//! The parameter buffer of one render: the primitives, and for each tile the list of those that touch it.

use std::rc::Rc;

use super::Counters;
use crate::chip::command::Rect;
use crate::chip::config::{Chip, Overlap, RasterOrder};
use crate::chip::memory::texel::{DEPTH_ONE, encode_depth};
use crate::chip::memory::{Access, Accesses, Address};
use crate::chip::packet::{Primitive, Tile, TileSurface, list_tiles};
use crate::chip::state::{Job, Targets, Work};

/// The parameter buffer lies just below the resources that have no placement.
const BASE: Address = (1 << 30) - (1 << 27);
/// A job's state, as each tile reads it back.
pub const STATE_BYTES: u32 = 128;
/// Lists grow in blocks of eight 4-byte entries.
pub const LIST_BLOCK: (usize, u32) = (8, 32);
/// Primitives are gathered into writes of this size.
const WRITE_BYTES: u32 = 128;

/// A primitive, or a whole clear.
pub struct Item {
    pub job: Rc<Job>,
    pub primitive: Option<Rc<Primitive>>,
    pub state_address: Address,
    pub address: Address,
    pub bytes: u32,
}

#[derive(Default)]
pub struct List {
    pub items: Vec<u32>,
    pub blocks: Vec<Address>,
}

pub struct Bins {
    pub targets: Targets,
    tile_size: [u32; 2],
    overlap: Overlap,
    pub items: Vec<Item>,
    lists: Vec<List>,
    /// The bytes in use, and how many of them have gone out to memory.
    pub used: u32,
    written: u32,
    uses_stencil: bool,
}

/// Three vertices of window x, y, depth and 1/w in 12 bytes, and 4 bytes for each colour and varying.
fn primitive_bytes(job: &Job, primitive: &Primitive) -> u32 {
    let colors = 1 + usize::from(job.draw().is_some_and(|draw| draw.context.lighting.has_secondary()));
    3 * (12 + 4 * (colors + primitive.varyings.len()) as u32)
}

impl Bins {
    pub fn new(chip: &Chip, targets: Targets) -> Self {
        let tile_size = [chip.raster.tile.width, chip.raster.tile.height];
        let tiles = targets.rect.width.div_ceil(tile_size[0]) * targets.rect.height.div_ceil(tile_size[1]);
        let lists = (0..tiles).map(|_| List::default()).collect();
        Self {
            targets,
            tile_size,
            overlap: chip.binner.overlap,
            items: Vec::new(),
            lists,
            used: 0,
            written: 0,
            uses_stencil: false,
        }
    }

    fn index(&self, part: Rect) -> usize {
        let [width, height] = self.tile_size;
        (part.y as u32 / height * self.targets.rect.width.div_ceil(width) + part.x as u32 / width) as usize
    }

    pub fn list(&self, tile: Rect) -> &List {
        &self.lists[self.index(tile)]
    }

    fn allocate(&mut self, bytes: u32) -> Address {
        self.used += bytes;
        BASE + self.used - bytes
    }

    /// Bins a primitive, or without one the job's clear. Returns how many tiles it tried.
    pub fn add(
        &mut self,
        job: &Rc<Job>,
        primitive: Option<Rc<Primitive>>,
        accesses: &mut Accesses,
        counters: &mut Counters,
    ) -> u32 {
        let bounds = match (&primitive, &job.work) {
            (Some(primitive), _) => primitive.bounds,
            (None, Work::Fill(fill)) => fill.rect,
            _ => Rect::EMPTY,
        };
        let exact = primitive.as_deref().filter(|_| self.overlap == Overlap::Exact);
        let (mut tried, mut entries) = (0, 0);
        bounds.split(self.tile_size, |part| {
            tried += 1;
            if exact.is_none_or(|primitive| primitive.may_cover(part, self.targets.samples > 1)) {
                entries += 1;
                let index = self.index(part);
                if self.lists[index].items.len().is_multiple_of(LIST_BLOCK.0) {
                    let block = self.allocate(LIST_BLOCK.1);
                    self.lists[index].blocks.push(block);
                }
                self.lists[index].items.push(self.items.len() as u32);
            }
        });
        if entries == 0 {
            return tried;
        }
        let state_address = match self.items.last() {
            Some(last) if Rc::ptr_eq(&last.job, job) => last.state_address,
            _ => self.allocate(STATE_BYTES),
        };
        let bytes = primitive.as_ref().map_or(0, |primitive| primitive_bytes(job, primitive));
        counters.primitives += u64::from(primitive.is_some());
        counters.entries += if primitive.is_some() { entries } else { 0 };
        self.uses_stencil |= job.draw().is_some_and(|draw| draw.context.pixel.depth.uses_stencil());
        let address = self.allocate(bytes);
        self.items.push(Item { job: job.clone(), primitive, state_address, address, bytes });
        self.write_out(WRITE_BYTES, accesses);
        tried
    }

    /// Writes what has been allocated, while there are at least `least` bytes of it.
    pub fn write_out(&mut self, least: u32, accesses: &mut Accesses) {
        while self.used - self.written >= least {
            let bytes = (self.used - self.written).min(WRITE_BYTES);
            accesses.push(Access::Store { address: BASE + self.written, bytes, is_texture: false });
            self.written += bytes;
        }
    }

    /// The tiles that have anything to draw; the first to draw is last.
    pub fn tiles(&self, order: RasterOrder) -> Vec<Rect> {
        let mut tiles = Vec::new();
        list_tiles(order, self.tile_size, self.targets.rect, &mut tiles);
        tiles.retain(|&tile| !self.list(tile).items.is_empty());
        tiles.reverse();
        tiles
    }

    /// Decides what a tile loads, which is what it uses without clearing it first, and what it stores.
    pub fn plan(&self, rect: Rect, keep_depth: bool) -> Tile {
        let jobs = || self.list(rect).items.iter().map(|&item| &*self.items[item as usize].job);
        let clear = |job: &Job| match &job.work {
            Work::Fill(fill) if fill.rect.contains(rect) => (fill.color, fill.depth),
            _ => (None, None),
        };
        let color = self.targets.color.zip(jobs().find(|job| job.writes_color())).map(|(view, first)| TileSurface {
            view,
            load: clear(first).0.is_none() || !first.color.writes_all_of(view.format),
            store: true,
        });
        let depth = self.targets.depth.zip(jobs().find(|job| job.uses_depth())).map(|(view, first)| {
            // Stencil that nothing uses need not be loaded: the store masks its bytes.
            let needed = encode_depth(view.format, DEPTH_ONE) | if self.uses_stencil { 0xff } else { 0 };
            let load = clear(first).1.is_none_or(|fill| fill.mask & needed != needed);
            TileSurface { view, load, store: keep_depth && jobs().any(Job::writes_depth) }
        });
        Tile { rect, color, depth }
    }
}

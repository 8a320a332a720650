//! The parameter buffer of one render: the primitives, and for each tile the list of those that touch it.

use std::rc::Rc;

use super::Counters;
use crate::chip::command::Rect;
use crate::chip::config::{Chip, Overlap};
use crate::chip::memory::texel::{DEPTH_ONE, encode_depth};
use crate::chip::memory::{Access, Accesses, Address, Client, Purpose, Use, View};
use crate::chip::packet::{Primitive, Tile, TileSurface};
use crate::chip::state::{Job, Targets, Work};
use crate::chip::unit::tile::record_bytes;

/// The parameter buffer lies just below the resources that have no placement: first records, then lists.
const RECORDS: Address = (1 << 30) - (1 << 28);
const LISTS: Address = (1 << 30) - (1 << 27) + (1 << 12);
/// A job's state, as each tile reads it back.
pub const STATE_BYTES: u32 = 128;
/// Lists grow in blocks of seven 4-byte entries and a link to the next block.
pub const BLOCK_ENTRIES: usize = 7;
pub const BLOCK_BYTES: u32 = 32;
const ENTRY_BYTES: u32 = 4;

/// A primitive, or a whole clear or blit.
pub struct Item {
    pub job: Rc<Job>,
    pub primitive: Option<Rc<Primitive>>,
    pub state_address: Address,
}

#[derive(Default)]
pub struct List {
    pub items: Vec<u32>,
    pub blocks: Vec<Address>,
}

pub struct Bins {
    pub targets: Targets,
    pub tile_size: [u32; 2],
    overlap: Overlap,
    has_planes: bool,
    always_loads: bool,
    pub items: Vec<Item>,
    lists: Vec<List>,
    /// The bytes of records, how many of them have gone out to memory, and the bytes of lists.
    record_bytes: u32,
    written: u32,
    list_bytes: u32,
    uses_stencil: bool,
    has_whole_clears: bool,
}

impl Bins {
    pub fn new(chip: &Chip, targets: Targets) -> Self {
        let tile_size = [chip.raster.tile.width, chip.raster.tile.height];
        let tiles = targets.rect.width.div_ceil(tile_size[0]) * targets.rect.height.div_ceil(tile_size[1]);
        Self {
            targets,
            tile_size,
            overlap: chip.binner.overlap,
            has_planes: chip.binner.store_planes,
            always_loads: chip.binner.always_load,
            items: Vec::new(),
            lists: (0..tiles).map(|_| List::default()).collect(),
            record_bytes: 0,
            written: 0,
            list_bytes: 0,
            uses_stencil: false,
            has_whole_clears: chip.framebuffer.whole_clears,
        }
    }

    pub fn used(&self) -> u32 {
        self.record_bytes + self.list_bytes
    }

    fn index(&self, part: Rect) -> usize {
        let [width, height] = self.tile_size;
        (part.y as u32 / height * self.targets.rect.width.div_ceil(width) + part.x as u32 / width) as usize
    }

    pub fn list(&self, tile: Rect) -> &List {
        &self.lists[self.index(tile)]
    }

    fn allocate(&mut self, bytes: u32) -> Address {
        self.record_bytes += bytes;
        RECORDS + self.record_bytes - bytes
    }

    /// Adds the next item to a tile's list.
    fn append(&mut self, tile: Rect, accesses: Option<&mut Accesses>) {
        let index = self.index(tile);
        let list = &mut self.lists[index];
        let place = (list.items.len() % BLOCK_ENTRIES) as u32;
        if place == 0 {
            list.blocks.push(LISTS + self.list_bytes);
            self.list_bytes += BLOCK_BYTES;
        }
        list.items.push(self.items.len() as u32);
        let Some(accesses) = accesses else { return };
        let mut write = |block: Address, place: u32| {
            let first = block + place * ENTRY_BYTES;
            accesses.bytes(first, first + ENTRY_BYTES - 1, Use::WRITE);
        };
        if place == 0
            && let [.., earlier, _] = list.blocks[..]
        {
            // The link to the new block.
            write(earlier, BLOCK_ENTRIES as u32);
        }
        write(list.blocks[list.blocks.len() - 1], place);
    }

    /// Bins a primitive, or without one the job's clear or blit. Returns how many tiles it tried.
    /// A host that sorts needs no `accesses`.
    pub fn add(
        &mut self,
        job: &Rc<Job>,
        primitive: Option<Rc<Primitive>>,
        mut accesses: Option<&mut Accesses>,
        counters: &mut Counters,
    ) -> u32 {
        let bounds = match (&primitive, &job.work) {
            (Some(primitive), _) => primitive.reach(),
            (None, Work::Fill(_)) if self.has_whole_clears => self.targets.rect,
            (None, Work::Fill(fill)) => fill.rect,
            (None, Work::Blit(blit)) => blit.rect,
            (None, Work::Draw(_)) => Rect::EMPTY,
        };
        let exact = primitive.as_deref().filter(|_| self.overlap == Overlap::Exact);
        let mut tried = 0;
        let mut entries = 0;
        bounds.split(self.tile_size, |part| {
            tried += 1;
            if exact.is_none_or(|primitive| primitive.may_cover(part, self.targets.samples > 1)) {
                entries += 1;
                self.append(part, accesses.as_deref_mut());
            }
        });
        if entries == 0 {
            return tried;
        }
        let state_address = match self.items.last() {
            Some(last) if Rc::ptr_eq(&last.job, job) => last.state_address,
            _ => self.allocate(STATE_BYTES),
        };
        if let Some(primitive) = &primitive {
            primitive.record.set(self.allocate(record_bytes(job, primitive, self.has_planes).all));
            counters.primitives += 1;
            counters.entries += entries;
        }
        self.uses_stencil |= job.draw().is_some_and(|draw| draw.context.pixel.depth.uses_stencil());
        self.items.push(Item { job: job.clone(), primitive, state_address });
        if let Some(accesses) = accesses {
            self.write_out(Client::PARAMETER_BYTES, accesses);
        }
        tried
    }

    /// Writes the records, while there are at least `least` bytes of them.
    pub fn write_out(&mut self, least: u32, accesses: &mut Accesses) {
        while self.record_bytes - self.written >= least {
            let bytes = (self.record_bytes - self.written).min(Client::PARAMETER_BYTES);
            accesses.push(Access::Store { address: RECORDS + self.written, bytes, purpose: Purpose::Own });
            self.written += bytes;
        }
    }

    /// Decides what a tile loads, which is what it uses without replacing it first, and what it stores.
    /// Hardware keeps that in a few flags for each list. What a later render might need is stored only to `keep_all`.
    pub fn plan(&self, rect: Rect, keep_all: bool, resolve: Option<View>) -> Tile {
        let color = self.plan_color(rect, keep_all, resolve.is_some());
        Tile { rect, color, depth: self.plan_depth(rect, keep_all), resolve }
    }

    /// The job of each entry of a tile's list.
    fn jobs(&self, tile: Rect) -> impl Iterator<Item = &Job> {
        self.list(tile).items.iter().map(|&item| &*self.items[item as usize].job)
    }

    fn plan_color(&self, tile: Rect, keep_all: bool, is_resolved: bool) -> Option<TileSurface> {
        let view = self.targets.color?;
        let first_writer = self.jobs(tile).find(|job| job.writes_color());
        let is_written = first_writer.is_some() || self.always_loads;
        (is_written || is_resolved).then(|| TileSurface {
            view,
            load: self.always_loads || first_writer.is_none_or(|job| !replaces_color(job, &view, tile)),
            store: is_written && (keep_all || !is_resolved),
        })
    }

    fn plan_depth(&self, tile: Rect, keep_all: bool) -> Option<TileSurface> {
        let view = self.targets.depth?;
        let first_user = self.jobs(tile).find(|job| job.uses_depth())?;
        // Stencil that nothing uses need not be loaded: the store masks its bytes.
        let needed = encode_depth(view.format, DEPTH_ONE) | if self.uses_stencil { 0xff } else { 0 };
        let cleared = match &first_user.work {
            Work::Fill(fill) if fill.rect.contains(tile) => fill.depth.map_or(0, |value| value.mask),
            _ => 0,
        };
        let store = keep_all && self.jobs(tile).any(Job::writes_depth);
        Some(TileSurface { view, load: cleared & needed != needed, store })
    }
}

/// Whether a job leaves nothing of the colours that a tile had.
fn replaces_color(job: &Job, view: &View, tile: Rect) -> bool {
    match &job.work {
        Work::Fill(fill) => fill.rect.contains(tile) && job.color.writes_all_of(view.format),
        Work::Blit(blit) => {
            let writes_all =
                job.color.write_mask == -1 || (!view.format.is_depth() && job.color.writes_all_of(view.format));
            blit.rect.contains(tile) && writes_all && !job.color.reads
        }
        Work::Draw(_) => false,
    }
}

//! Plays full bins back, tile by tile.

use std::rc::Rc;

use super::Counters;
use super::datapath::{BLOCK_BYTES, BLOCK_ENTRIES, Bins, STATE_BYTES};
use crate::chip::command::Rect;
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Accesses, Address, View};
use crate::chip::packet::{Marker, Packet, Primitive, Tile, list_tiles};
use crate::chip::state::Job;
use crate::chip::unit::tile::record_bytes;

pub struct Render {
    bins: Bins,
    keep_all: bool,
    resolve: Option<View>,
    has_planes: bool,
    /// Deferred mode reads a primitive's attributes only once it is visible.
    reads_attributes: bool,
    /// A host's lists stand alone, so each ends with the state that the render leaves.
    last_job: Option<Rc<Job>>,
    /// Those that are drawn, each with the count of those passed over before it; the next is last.
    tiles: Vec<(Rect, u32)>,
    /// The blocks of all their lists that have not been asked for; the next is last. Each tells whether it is its list's first.
    blocks: Vec<(Address, bool)>,
    /// The blocks that have been asked for and not yet begun, and how many there may be.
    ahead: u32,
    most_ahead: u32,
    tile: Option<Rc<Tile>>,
    /// The entries of the tile's list that are done, and the job whose state was last sent for it.
    done: usize,
    pub job: u32,
    /// Whether the next entry has been read already, for its state.
    has_read_entry: bool,
}

impl Render {
    pub fn new(chip: &Chip, bins: Bins, keep_all: bool, resolve: Option<View>) -> Self {
        let mut all = Vec::new();
        list_tiles(chip.raster.order, bins.tile_size, bins.targets.rect, &mut all);
        let mut tiles = Vec::new();
        let mut passed = 0;
        for tile in all {
            if chip.binner.always_load || resolve.is_some() || !bins.list(tile).items.is_empty() {
                tiles.push((tile, std::mem::take(&mut passed)));
            } else {
                passed += 1;
            }
        }
        tiles.reverse();
        let blocks = tiles.iter().flat_map(|&(tile, _)| bins.list(tile).blocks.iter().enumerate().rev());
        let blocks = blocks.map(|(place, &block)| (block, place == 0)).collect();
        let last_job = bins
            .items
            .last()
            .map(|item| item.job.clone())
            .filter(|job| chip.has_host_geometry() && job.draw().is_some());
        Self {
            bins,
            keep_all,
            resolve,
            has_planes: chip.binner.store_planes,
            reads_attributes: !chip.is_deferred(),
            last_job,
            tiles,
            blocks,
            ahead: 0,
            most_ahead: chip.binner.read_ahead,
            tile: None,
            done: 0,
            job: 0,
            has_read_entry: false,
        }
    }

    /// Asks for the next blocks. The address of each is in the block before, or at the start of a list on chip.
    pub fn read_ahead(&mut self, accesses: &mut Accesses) {
        while let Some(&(block, is_first)) = self.blocks.last() {
            let most_ahead = if is_first { self.most_ahead } else { 1 };
            if self.ahead >= most_ahead {
                break;
            }
            self.blocks.pop();
            self.ahead += 1;
            accesses.push(Access::load(block, BLOCK_BYTES));
            accesses.push(Access::Mark);
        }
    }

    /// The next packet, and the count of entries and empty lists that were looked at for it.
    pub fn next(
        &mut self,
        accesses: Option<&mut Accesses>,
        counters: &mut Counters,
    ) -> Option<(Packet<Rc<Primitive>>, u32)> {
        let Some(rect) = self.tile.as_ref().map(|tile| tile.rect) else {
            let (rect, passed) = self.tiles.pop()?;
            let tile = Rc::new(self.bins.plan(rect, self.keep_all, self.resolve));
            self.tile = Some(tile.clone());
            self.done = 0;
            self.job = 0;
            counters.tiles += 1;
            return Some((Marker::TileBegin(tile).into(), 1 + passed));
        };
        let Some(item) = self.bins.list(rect).items.get(self.done).map(|&item| &self.bins.items[item as usize]) else {
            if let Some(job) = self.last_job.as_ref().filter(|job| job.id != self.job) {
                self.job = job.id;
                return Some((Marker::Begin(job.clone()).into(), 1));
            }
            return self.tile.take().map(|tile| (Marker::TileEnd(tile).into(), 1));
        };
        let is_new_job = self.job != item.job.id;
        self.job = item.job.id;
        let (read, packet) = match item.primitive.as_ref().filter(|_| !is_new_job) {
            Some(primitive) => {
                let bytes = record_bytes(&item.job, primitive, self.has_planes);
                let bytes = if self.reads_attributes { bytes.all } else { bytes.position };
                (Access::load(primitive.record.get(), bytes), Packet::Data(primitive.clone()))
            }
            None => (Access::load(item.state_address, STATE_BYTES), Marker::Begin(item.job.clone()).into()),
        };
        // The first primitive of a job takes two looks: one for the state, and one for itself.
        let is_first_look = !self.has_read_entry;
        let ends_entry = !is_new_job || item.primitive.is_none();
        self.has_read_entry = !ends_entry;
        if let Some(accesses) = accesses {
            if is_first_look && self.done.is_multiple_of(BLOCK_ENTRIES) {
                accesses.push(Access::AwaitMark);
                self.ahead -= 1;
                self.read_ahead(accesses);
            }
            accesses.push(read);
        }
        self.done += usize::from(ends_entry);
        Some((packet, 1))
    }
}

//! What storing a tile costs.

use std::rc::Rc;

use super::Counters;
use super::datapath::resolve;
use crate::chip::clock::{Activity, Counter, Cycle, NEVER, Signal, Time};
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Accesses, Client, Purpose, Store};
use crate::chip::packet::Tile;
use crate::chip::signal::TileBuffers;
use crate::chip::unit::{Side, SideUnit, period, tile};

pub struct Ports<'a> {
    pub store: &'a mut Store,
    pub tile_buffers: &'a mut TileBuffers,
    /// The tiles of this frame that have left their buffers, in any pipe.
    pub stored_tiles: &'a mut Signal<u64>,
}

pub struct TileStoreUnit {
    byte_time: Time,
    tile: Option<Rc<Tile>>,
    tiles: u64,
    work: Time,
    counters: Counters,
}

impl TileStoreUnit {
    fn begin(&mut self, tile: &Tile, store: &mut Store, accesses: &mut Accesses) {
        for (surface, purpose) in [(&tile.color, Purpose::Own), (&tile.depth, Purpose::Depth)] {
            if let Some(surface) = surface.as_ref().filter(|surface| surface.store) {
                self.work += tile::store(&surface.view, tile.rect, self.byte_time, purpose, accesses);
            }
        }
        if let (Some(source), Some(target)) = (&tile.color, &tile.resolve) {
            resolve(store, &source.view, target, tile.rect);
            self.counters.resolved_pixels += tile.rect.area();
            self.work += tile::store(target, tile.rect, self.byte_time * source.view.samples, Purpose::Own, accesses);
        }
        accesses.push(Access::Pace(Time::ZERO));
        accesses.push(Access::Drain);
    }
}

impl SideUnit for TileStoreUnit {
    type Ports<'a> = Ports<'a>;
    const CLIENT: Client = Client::TileStore;

    fn new(chip: &Chip) -> Self {
        Self {
            byte_time: period(chip.binner.tile_rate),
            tile: None,
            tiles: 0,
            work: Time::ZERO,
            counters: Counters::default(),
        }
    }

    fn tick(&mut self, now: Cycle, ports: Ports, side: Side) -> Cycle {
        let Side { mut memory, accesses, meter, bit } = side;
        if self.tile.is_none() {
            let Some(tile) = ports.tile_buffers.next_drawn(now) else {
                meter.record(now, now, Activity::Starved);
                return NEVER;
            };
            self.begin(&tile, ports.store, accesses);
            self.tile = Some(tile);
        }
        if !memory.issue(now, accesses) {
            // The tile buffer is being read out, even while memory has no room.
            meter.record(now, memory.paced_until(), Activity::Memory);
            return memory.wake_after_stall(now, accesses, bit);
        }
        ports.tile_buffers.color.free(now);
        if self.tile.take().is_some_and(|tile| tile.depth.as_ref().is_some_and(|depth| depth.store)) {
            ports.tile_buffers.depth.free(now);
        }
        ports.stored_tiles.add(now, 1);
        self.tiles += 1;
        meter.record(now, now + 1, Activity::Starved);
        now + 1
    }

    fn work(&self) -> (u64, Time) {
        (self.tiles, self.work)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("tile_store", into);
    }
}

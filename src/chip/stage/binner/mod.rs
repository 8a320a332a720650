//! The binner of tiled mode. It files primitives by tile until a flush, then plays each tile's back to the rasterizer.
//!
//! The tile buffers are modelled by their traffic: inside a tile the pixel stages use no cache, and a tile's loads and
//! stores go to memory as bursts. The pixels themselves stay in the store, so both modes share every datapath.

mod bins;

use std::rc::Rc;

use bins::{Bins, LIST_BLOCK, STATE_BYTES};

use super::pace::period;
use super::packet::{Tile, Transfer};
use super::setup::Primitive;
use super::shell::{Spec, Step};
use super::{Flush, Job, Machine, Marker, Packet, Unit, Wires, Work};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::command::Rect;
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Accesses, Client};

counters! {
    Counters {
        /// Primitives that were filed under at least one tile.
        primitives,
        /// Their entries in the tiles' lists. Entries ÷ primitives is the overlap.
        entries,
        /// Tiles drawn.
        tiles,
        /// Renders before the end of the frame: for a full parameter buffer, a hazard or another target.
        partial_renders,
    }
}

/// Lists the reads that fill a tile buffer.
pub fn load(transfer: Option<&Transfer>, tile: Rect, accesses: &mut Accesses) {
    if let Some(Transfer { view, load: true, .. }) = transfer {
        view.layout.pieces(tile, |_, piece| accesses.push(Access::Load { address: piece.first, bytes: piece.bytes }));
    }
}

/// Lists the writes that empty a tile buffer. With two buffers, only the tile before must be out of the way.
pub fn store(transfer: Option<&Transfer>, tile: Rect, double_buffer: bool, accesses: &mut Accesses) {
    if let Some(Transfer { view, store: true, .. }) = transfer {
        accesses.push(Access::Drain);
        view.layout.pieces(tile, |_, piece| accesses.push(Access::Post { address: piece.first, bytes: piece.bytes }));
        if !double_buffer {
            accesses.push(Access::Drain);
        }
    }
}

type Output = Packet<Rc<Primitive>>;

/// The playing back of full bins.
struct Render {
    bins: Bins,
    keep_depth: bool,
    /// The next is last.
    tiles: Vec<Rect>,
    tile: Option<Rc<Tile>>,
    /// The entries of the tile's list that are done, and the job whose state was last sent for it.
    done: usize,
    job: u32,
}

impl Render {
    fn next(&mut self, accesses: &mut Accesses, counters: &mut Counters) -> Option<Output> {
        let Some(tile) = &self.tile else {
            let tile = Rc::new(self.bins.plan(self.tiles.pop()?, self.keep_depth));
            (self.tile, self.done, self.job) = (Some(tile.clone()), 0, 0);
            counters.tiles += 1;
            return Some(Marker::TileBegin(tile).into());
        };
        let list = self.bins.list(tile.rect);
        let Some(item) = list.items.get(self.done).map(|&item| &self.bins.items[item as usize]) else {
            return self.tile.take().map(|tile| Marker::TileEnd(tile).into());
        };
        let primitive = item.primitive.as_ref().filter(|_| self.job == item.job.id);
        if primitive.is_some() || item.primitive.is_none() {
            if self.done.is_multiple_of(LIST_BLOCK.0) {
                accesses.push(Access::Load { address: list.blocks[self.done / LIST_BLOCK.0], bytes: LIST_BLOCK.1 });
            }
            self.done += 1;
        }
        self.job = item.job.id;
        let (address, bytes, packet) = match primitive {
            Some(primitive) => (item.address, item.bytes, Packet::Data(primitive.clone())),
            None => (item.state_address, STATE_BYTES, Marker::Begin(item.job.clone()).into()),
        };
        accesses.push(Access::Load { address, bytes });
        Some(packet)
    }
}

pub struct BinnerUnit {
    chip: Chip,
    entry_time: Time,
    job: Option<Rc<Job>>,
    bins: Option<Bins>,
    render: Option<Render>,
    /// The packet that set off the render, which is taken again after it.
    held: Option<Output>,
}

impl BinnerUnit {
    pub fn new(chip: &Chip) -> Self {
        Self {
            chip: chip.clone(),
            entry_time: period(chip.binner.rate),
            job: None,
            bins: None,
            render: None,
            held: None,
        }
    }

    /// How the bins must be flushed before `packet`, if at all.
    fn flush_before(&self, bins: &Bins, packet: &Output) -> Flush {
        let partial_if = |condition| if condition { Flush::Partial } else { Flush::No };
        let is_full = bins.used >= self.chip.binner.parameter_bytes;
        let Packet::Marker(marker) = packet else { return partial_if(is_full) };
        match marker {
            Marker::Fence { flush, .. } => *flush,
            Marker::Begin(job) => {
                partial_if(is_full || job.targets != bins.targets || matches!(job.work, Work::Blit(_)))
            }
            _ => partial_if(is_full),
        }
    }

    fn bin(
        &mut self,
        primitive: Option<Rc<Primitive>>,
        machine: &mut Machine,
        accesses: &mut Accesses,
    ) -> Step<Output> {
        let Some(job) = &self.job else { return Step::Starved };
        let bins = self.bins.get_or_insert_with(|| Bins::new(&self.chip, job.targets));
        Step::Done(self.entry_time * bins.add(job, primitive, accesses, &mut machine.counters.binner), None)
    }
}

impl Unit for BinnerUnit {
    type In = Output;
    type Out = Output;

    fn spec(&self) -> Spec {
        let keys = &self.chip.binner;
        Spec {
            period: self.entry_time,
            shortest: self.entry_time,
            latency: keys.latency,
            memory: Some((Client::Parameter, keys.queue)),
        }
    }

    fn step(
        &mut self,
        input: &mut impl Inlet<Output>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Step<Output> {
        if let Some(packet) =
            self.render.as_mut().and_then(|render| render.next(accesses, &mut machine.counters.binner))
        {
            return Step::Done(self.entry_time, Some(packet));
        }
        self.render = None;
        let Some(packet) = self.held.take().or_else(|| input.pop()) else { return Step::Starved };
        let flush = self.bins.as_ref().map_or(Flush::No, |bins| self.flush_before(bins, &packet));
        if let Some(mut bins) = self.bins.take_if(|_| flush != Flush::No) {
            bins.write_out(1, accesses);
            machine.counters.binner.partial_renders += u64::from(flush == Flush::Partial);
            let (tiles, keep_depth) =
                (bins.tiles(self.chip.raster.order), flush == Flush::Partial || self.chip.binner.store_depth);
            self.render = Some(Render { bins, keep_depth, tiles, tile: None, done: 0, job: 0 });
            self.held = Some(packet);
            return Step::Done(Time::CYCLE, None);
        }
        let marker = match packet {
            Packet::Data(primitive) => return self.bin(Some(primitive), machine, accesses),
            Packet::Marker(marker) => marker,
        };
        // A job's state is in the parameter buffer by now, so its context is free.
        wires.progress.next().retired = marker.completes();
        let passes = match &marker {
            Marker::Begin(job) => {
                self.job = Some(job.clone());
                if let Work::Fill(_) = job.work {
                    return self.bin(None, machine, accesses);
                }
                matches!(job.work, Work::Blit(_))
            }
            other => !matches!(other, Marker::Fence { flush: Flush::No, .. }),
        };
        Step::Done(Time::CYCLE, passes.then_some(Packet::Marker(marker)))
    }

    fn job(&self) -> u32 {
        self.render.as_ref().map_or(self.job.as_ref().map_or(0, |job| job.id), |render| render.job)
    }
}

//! What binning and reading back cost.

use std::rc::Rc;

use super::Counters;
use super::datapath::{Bins, LIST_BLOCK, STATE_BYTES};
use crate::chip::clock::{Counter, Cycle, Inlet, Signal, Time};
use crate::chip::command::Rect;
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Accesses, Client, Requests};
use crate::chip::packet::{Flush, Marker, Packet, Primitive, Tile, bits};
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::{Spec, Step, Unit, period};

pub struct Ports<'a> {
    /// The last job whose state is in the parameter buffer.
    pub binned: &'a mut Signal<u32>,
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
    counters: Counters,
}

impl BinnerUnit {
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

    fn bin(&mut self, primitive: Option<Rc<Primitive>>, accesses: &mut Accesses) -> Step<Output> {
        let Some(job) = &self.job else { return Step::Starved };
        let bins = self.bins.get_or_insert_with(|| Bins::new(&self.chip, job.targets));
        Step::Done(self.entry_time * bins.add(job, primitive, accesses, &mut self.counters), None)
    }
}

impl Unit for BinnerUnit {
    type In = Output;
    type Out = Output;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip) -> (Self, Spec) {
        let (keys, period) = (&chip.binner, period(chip.binner.rate));
        let unit = Self {
            chip: chip.clone(),
            entry_time: period,
            job: None,
            bins: None,
            render: None,
            held: None,
            counters: Counters::default(),
        };
        let spec = Spec {
            fifo: chip.fifo.binner,
            entry_bits: bits::PRIMITIVE,
            period,
            shortest: period,
            latency: keys.latency,
            memory: Some((Client::Parameter, keys.queue)),
        };
        (unit, spec)
    }

    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        let accesses = &mut *memory.accesses;
        if let Some(packet) = self.render.as_mut().and_then(|render| render.next(accesses, &mut self.counters)) {
            return Step::Done(self.entry_time, Some(packet));
        }
        self.render = None;
        let Some(packet) = self.held.take().or_else(|| input.pop()) else { return Step::Starved };
        let flush = self.bins.as_ref().map_or(Flush::No, |bins| self.flush_before(bins, &packet));
        if let Some(mut bins) = self.bins.take_if(|_| flush != Flush::No) {
            bins.write_out(1, accesses);
            self.counters.partial_renders += u64::from(flush == Flush::Partial);
            let (tiles, keep_depth) =
                (bins.tiles(self.chip.raster.order), flush == Flush::Partial || self.chip.binner.store_depth);
            self.render = Some(Render { bins, keep_depth, tiles, tile: None, done: 0, job: 0 });
            self.held = Some(packet);
            return Step::Done(Time::CYCLE, None);
        }
        let marker = match packet {
            Packet::Data(primitive) => return self.bin(Some(primitive), accesses),
            Packet::Marker(marker) => marker,
        };
        // A job's state is in the parameter buffer by now, so its context is free.
        ports.binned.set(now, marker.completes());
        let passes = match &marker {
            Marker::Begin(job) => {
                self.job = Some(job.clone());
                if let Work::Fill(_) = job.work {
                    return self.bin(None, accesses);
                }
                matches!(job.work, Work::Blit(_))
            }
            other => !matches!(other, Marker::Fence { flush: Flush::No, .. }),
        };
        Step::Done(Time::CYCLE, passes.then_some(Packet::Marker(marker)))
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        true
    }

    fn job(&self) -> u32 {
        self.render.as_ref().map_or(job::id_of(&self.job), |render| render.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("binner", into);
    }
}

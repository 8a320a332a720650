//! What binning and reading back cost.

use std::rc::Rc;

use super::Counters;
use super::datapath::{BLOCK_BYTES, Bins};
use super::render::Render;
use crate::chip::clock::{Counter, Cycle, Inlet, Signal, Storage, Time};
use crate::chip::config::Chip;
use crate::chip::memory::{ADDRESS_BITS, Access, Client, Requests, View};
use crate::chip::packet::{Flush, Marker, Packet, Primitive, Widths};
use crate::chip::state::{Job, job};
use crate::chip::unit::{Bits, Delivery, SkidBuffer, Spec, Step, Unit, period};

/// What a tile must load and store, and whether its list is empty.
const LIST_FLAG_BITS: u64 = 6;

pub struct Ports<'a> {
    /// The last job whose state is in the parameter buffer.
    pub binned: &'a mut Signal<u32>,
    /// The tiles of this frame that have left their buffers.
    pub stored_tiles: &'a Signal<u64>,
}

type Output = Packet<Rc<Primitive>>;

pub struct BinnerUnit {
    chip: Chip,
    entry_time: Time,
    /// `None` if the rasterizer pays for it.
    delivery: Option<Delivery>,
    job: Option<Rc<Job>>,
    bins: Option<Bins>,
    /// With the cycle in which it began.
    render: Option<(Render, Cycle)>,
    /// The packet that set off the render, which is taken again after it.
    held: SkidBuffer<Output>,
    counters: Counters,
}

impl BinnerUnit {
    /// How the bins must be flushed before `packet`, if at all.
    fn flush_before(&self, bins: &Bins, packet: &Output) -> Flush {
        let partial_if = |condition| if condition { Flush::Partial } else { Flush::No };
        let is_full = bins.used() >= self.chip.binner.parameter_bytes;
        match packet {
            Packet::Marker(Marker::Fence { flush, .. }) => *flush,
            Packet::Marker(Marker::Begin(job)) => partial_if(is_full || job.targets != bins.targets),
            _ => partial_if(is_full),
        }
    }

    /// The target of a resolve that the render of `bins` can do on the way out.
    fn resolve_on_chip(&self, bins: &Bins, packet: &Output) -> Option<View> {
        let Packet::Marker(Marker::Begin(job)) = packet else { return None };
        let source = job.plain_resolve().filter(|_| self.chip.is_deferred())?;
        job.targets.color.filter(|_| bins.targets.color.as_ref() == Some(source) && bins.targets.rect == source.rect())
    }

    fn start_render(&mut self, now: Cycle, mut bins: Bins, packet: Output, memory: &mut Requests) {
        let resolve = self.resolve_on_chip(&bins, &packet);
        let is_partial = resolve.is_none() && self.flush_before(&bins, &packet) == Flush::Partial;
        self.counters.partial_renders += u64::from(is_partial);
        // A resolve that the render does needs nothing more.
        if resolve.is_none() {
            self.held.hold(packet);
        }
        let uses_memory = !self.chip.has_host_geometry();
        if uses_memory {
            bins.write_out(1, memory.accesses);
            memory.push(Access::Flush);
            memory.push(Access::Drain);
        }
        let mut render = Render::new(&self.chip, bins, is_partial || self.chip.binner.store_depth, resolve);
        if uses_memory {
            render.read_ahead(memory.accesses);
        }
        self.render = Some((render, now));
    }

    /// `None` once the render is over.
    fn play_back(&mut self, now: Cycle, ports: &Ports, memory: &mut Requests) -> Option<Step<Output>> {
        let (render, start) = self.render.as_mut()?;
        let accesses = (!self.chip.has_host_geometry()).then_some(&mut *memory.accesses);
        if let Some((packet, entries)) = render.next(accesses, &mut self.counters) {
            let delivery = match (&packet, &mut self.delivery) {
                (Packet::Data(primitive), Some(delivery)) => delivery.charge(primitive),
                _ => Time::ZERO,
            };
            return Some(Step::Done(delivery.max(self.entry_time * entries), Some(packet)));
        }
        // The next render may load what this one stores.
        if ports.stored_tiles.get(now) < self.counters.tiles {
            return Some(Step::SYNC);
        }
        self.counters.drawing_cycles += now - *start;
        self.render = None;
        None
    }

    fn bin(&mut self, primitive: Option<Rc<Primitive>>, memory: &mut Requests) -> Step<Output> {
        let Some(job) = &self.job else { return Step::Starved };
        let bins = self.bins.get_or_insert_with(|| Bins::new(&self.chip, job.targets));
        let accesses = (!self.chip.has_host_geometry()).then_some(&mut *memory.accesses);
        let tried = bins.add(job, primitive, accesses, &mut self.counters);
        Step::Done(self.entry_time * tried.max(1), None)
    }
}

impl Unit for BinnerUnit {
    type In = Output;
    type Out = Output;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let keys = &chip.binner;
        let unit = Self {
            chip: chip.clone(),
            entry_time: period(keys.rate),
            delivery: chip.setup.overlap.then(|| Delivery::from_list(chip)),
            job: None,
            bins: None,
            render: None,
            held: SkidBuffer::EMPTY,
            counters: Counters::default(),
        };
        let latency = keys.latency + if chip.setup.overlap && !keys.store_planes { chip.setup.latency } else { 0 };
        (unit, Spec::new(chip.fifo.binner, period(keys.rate), latency).with_memory(Client::Parameter, keys.queue))
    }

    fn bits(&self, widths: &Widths) -> Bits {
        Bits::new(widths.primitive, widths.primitive)
    }

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        let tile = chip.raster.tile;
        let demands = &widths.demands;
        let tiles = demands.width.div_ceil(tile.width.into()) * demands.height.div_ceil(tile.height.into());
        storage.lists += tiles * (2 * ADDRESS_BITS + LIST_FLAG_BITS);
        // Records that gather before they are written, the block that is being read, and those read ahead.
        storage.lists += 8 * u64::from(Client::PARAMETER_BYTES + (1 + chip.binner.read_ahead) * BLOCK_BYTES);
    }

    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        if let Some(step) = self.play_back(now, ports, memory) {
            return step;
        }
        let Some(packet) = self.held.next(input) else { return Step::Starved };
        let flush = self.bins.as_ref().map_or(Flush::No, |bins| self.flush_before(bins, &packet));
        if let Some(bins) = self.bins.take_if(|_| flush != Flush::No) {
            self.start_render(now, bins, packet, memory);
            return Step::Done(Time::CYCLE, None);
        }
        let marker = match packet {
            Packet::Data(primitive) => return self.bin(Some(primitive), memory),
            Packet::Marker(marker) => marker,
        };
        // A job's state is in the parameter buffer by now, so its context is free.
        ports.binned.set(now, marker.completes());
        match marker {
            Marker::Begin(job) => {
                let is_draw = job.draw().is_some();
                self.job = Some(job);
                if is_draw { Step::Done(Time::CYCLE, None) } else { self.bin(None, memory) }
            }
            Marker::Fence { flush: Flush::No, .. } => Step::Done(Time::CYCLE, None),
            other => Step::Done(Time::CYCLE, Some(other.into())),
        }
    }

    fn has_more(&self) -> bool {
        true
    }

    fn job(&self) -> u32 {
        self.render.as_ref().map_or(job::id_of(&self.job), |(render, _)| render.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        let delivery_cycles = self.delivery.as_ref().map_or(0, |delivery| delivery.time.floor());
        Counters { delivery_cycles, ..self.counters }.list("binner", into);
        self.delivery.iter().for_each(|delivery| delivery.list_counters(into));
    }
}

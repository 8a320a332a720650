//! What shading a quad costs.

use std::rc::Rc;

use super::texture_memory::TextureMemories;
use super::{AllCounters, shade};
use crate::chip::clock::{Activity, Counter, Cycle, Inlet, NEVER, Storage, Time};
use crate::chip::command::Bump;
use crate::chip::config::{Chip, keys};
use crate::chip::memory::{Access, Client, Requests, Store};
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Flush, Marker, PixelPacket, Pixels, Quad, Widths};
use crate::chip::signal::PrimitiveTable;
use crate::chip::state::{Job, job};
use crate::chip::unit::{Bits, Effects, Note, QuadRate, SkidBuffer, Spec, Step, Unit, period};

/// What a waiting quad keeps for each of its pixels: for two samples, the places of their lines, the texels' offsets
/// and the filter's weights.
const FILTER_BITS: u64 = 2 * (4 * 7 + 4 + 16);

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub store: &'a Store,
    pub primitives: &'a mut PrimitiveTable,
}

pub struct FragmentUnit {
    keys: keys::Fragment,
    rate: QuadRate,
    /// A quarter of a texel's time, since a quad may be charged by the pixel.
    quarter_texel: Time,
    memories: TextureMemories,
    /// A host's lists stand alone, so each binds its own textures.
    binds_in_each_tile: bool,
    job: Option<Rc<Job>>,
    /// Of the job in hand: the passes of a quad through the combiners, and whether its texels go through the cache.
    passes: u32,
    uses_cache: bool,
    /// The counts of writes to textures, and of flushes of what was drawn.
    texture_epoch: u64,
    flushes: u64,
    /// A job that waits to replace a texture: until no operation is queued, and the last one has read its texels.
    held: SkidBuffer<PixelPacket>,
    queued: u32,
    idle_at: Cycle,
    combiner_time: Time,
    filter_time: Time,
    counters: AllCounters,
}

impl FragmentUnit {
    fn passes(&self, job: &Job) -> u32 {
        let Some(context) = job.draw().map(|draw| &draw.context) else { return 1 };
        let lighting = &context.lighting;
        let lights = if lighting.is_per_pixel() {
            lighting.lights.len() as u32 + u32::from(lighting.bump != Bump::Off)
        } else {
            0
        };
        (context.texturing.units.len() as u32).div_ceil(self.keys.combiners).max(1) + lights * self.keys.light_passes
    }

    #[inline(always)]
    fn take_quad(&mut self, quad: &mut Quad, ports: &Ports, memory: &mut Requests) -> Time {
        let Some(job) = &self.job else { return Time::ZERO };
        let lines = self.uses_cache.then(|| (memory.cache(), self.rate.reading_lanes(quad)));
        let texels =
            shade(*ports.vectors, ports.store, job, ports.primitives.get(quad.entry), quad, lines, &mut self.counters);
        let combining = self.rate.quad(quad) * self.passes;
        let filtering = self.quarter_texel * (texels * self.rate.charged_pixels(quad));
        self.combiner_time += combining;
        if filtering > combining {
            self.filter_time += filtering;
        }
        combining.max(filtering)
    }

    fn invalidate(&mut self, memory: &mut Requests) {
        self.memories.forget();
        memory.push(Access::Invalidate(self.texture_epoch + self.flushes));
    }

    #[cold]
    fn take_marker(&mut self, now: Cycle, packet: PixelPacket, memory: &mut Requests) -> Step<PixelPacket> {
        match &*packet {
            Pixels::Marker(Marker::Begin(job)) => {
                // Tiles bring old jobs round again, and those must not empty the cache each time.
                let is_stale = job.epochs.textures > self.texture_epoch;
                let needs = self.memories.needs(job);
                let idle_at = if self.queued > 0 { NEVER } else { self.idle_at };
                let must_load =
                    needs.as_ref().is_some_and(|needs| !needs.is_empty() && (is_stale || !self.memories.has(needs)));
                if must_load && idle_at > now {
                    return self.held.stall(packet, Activity::Sync, idle_at);
                }
                if is_stale {
                    self.texture_epoch = job.epochs.textures;
                    self.invalidate(memory);
                }
                if let Some(needs) = &needs {
                    self.memories.load(needs, memory.accesses, &mut self.counters.texture);
                }
                self.uses_cache = needs.is_none();
                self.passes = self.passes(job);
                self.job = Some(job.clone());
            }
            Pixels::Marker(Marker::Fence { flush: Flush::Partial | Flush::Final, .. }) => {
                self.flushes += 1;
                self.invalidate(memory);
            }
            Pixels::Marker(Marker::TileBegin(_)) if self.binds_in_each_tile => self.memories.forget(),
            _ => {}
        }
        self.queued += 1;
        Step::Done(Time::CYCLE, Some(packet))
    }
}

impl Unit for FragmentUnit {
    type In = PixelPacket;
    type Out = PixelPacket;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let unit = Self {
            keys: chip.fragment.clone(),
            rate: QuadRate::new(chip, chip.fragment.rate),
            quarter_texel: period(chip.texture.rate).quarter(),
            memories: TextureMemories::new(chip),
            binds_in_each_tile: chip.has_host_geometry(),
            job: None,
            passes: 1,
            uses_cache: true,
            texture_epoch: 0,
            flushes: 0,
            held: SkidBuffer::EMPTY,
            queued: 0,
            idle_at: 0,
            combiner_time: Time::ZERO,
            filter_time: Time::ZERO,
            counters: AllCounters::default(),
        };
        let spec = Spec::new(chip.fifo.fragment, unit.rate.shortest(), chip.fragment.latency);
        (unit, spec.with_memory(Client::Texture, chip.texture.queue))
    }

    fn bits(&self, widths: &Widths) -> Bits {
        Bits { input: widths.quad, queued: widths.quad + 4 * FILTER_BITS, result: widths.shaded_quad }
    }

    fn count_storage(&self, chip: &Chip, _: &Widths, storage: &mut Storage) {
        storage.texture_memory += 8 * u64::from(chip.texture.memories) * u64::from(chip.texture.memory_bytes);
    }

    #[inline(always)]
    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        let Some(mut packet) = self.held.next(input) else { return Step::Starved };
        let (length, entry, goes_on) = match &mut *packet {
            Pixels::Quad(quad) => (self.take_quad(quad, ports, memory), quad.entry, self.rate.goes_on(quad)),
            Pixels::Block(block, entry) => (self.rate.block(*block), *entry, true),
            Pixels::Marker(_) => return self.take_marker(now, packet, memory),
        };
        self.queued += 1;
        Step::Noted(length, packet.kept_if(goes_on), Note::new(entry, Effects::RELEASES.when(!goes_on)))
    }

    #[inline(always)]
    fn started(&mut self, _: Cycle, last: Cycle, note: Note, ports: &mut Ports) {
        self.queued -= 1;
        self.idle_at = last + 1;
        if note.has(Effects::RELEASES) {
            ports.primitives.release(note.entry(), last + Cycle::from(self.keys.latency));
        }
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        let mut counters = self.counters;
        counters.fragment.combiner_cycles = self.combiner_time.floor();
        counters.texture.filter_cycles = self.filter_time.floor();
        counters.list(into);
    }
}

//! What writing a quad costs.

use std::rc::Rc;

use super::{Counters, fill, write};
use crate::chip::clock::{Counter, Cycle, Inlet, Time};
use crate::chip::command::Rect;
use crate::chip::config::{Chip, RasterMode};
use crate::chip::memory::{Access, Accesses, CacheUser, Client, Layout, Requests, Store};
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Flush, Marker, PixelPacket, Pixels, Quad, Retired, bits};
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::{QuadRate, Spec, Step, Unit, tile};

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub store: &'a mut Store,
}

pub struct FramebufferUnit {
    rate: QuadRate,
    is_tiled: bool,
    double_buffer: bool,
    job: Option<Rc<Job>>,
    /// Whether pixels go to the tile buffer, not through the cache.
    in_tile: bool,
    /// The layout of the target, if the job in hand writes it through the cache.
    cached: Option<Layout>,
    counters: Counters,
}

impl FramebufferUnit {
    #[cold]
    fn take_marker(&mut self, marker: &Marker, accesses: &mut Accesses) -> Retired {
        // In tiled mode jobs come once a tile, and it is the binner that frees their contexts.
        let mut news = Retired { job: if self.is_tiled { 0 } else { marker.completes() }, is_flushed: false };
        match marker {
            Marker::Begin(job) => self.job = Some(job.clone()),
            Marker::Fence { flush: Flush::No, .. } => {}
            Marker::Fence { through, .. } => {
                accesses.push(Access::Flush);
                accesses.push(Access::Drain);
                news = Retired { job: *through, is_flushed: true };
            }
            Marker::TileBegin(tile) => {
                self.in_tile = true;
                tile::load(tile.color.as_ref(), tile.rect, accesses);
            }
            Marker::TileEnd(tile) => {
                self.in_tile = false;
                tile::store(tile.color.as_ref(), tile.rect, self.double_buffer, accesses);
            }
        }
        let writer = self.job.as_ref().filter(|job| !self.in_tile && job.writes_color());
        self.cached = writer.and_then(|job| job.targets.color).map(|view| view.layout);
        news
    }

    #[inline(always)]
    fn take_quad(&mut self, quad: &Quad, ports: &mut Ports, mut cache: CacheUser) -> Time {
        let Some(job) = &self.job else { return Time::ZERO };
        write(*ports.vectors, ports.store, job, quad, &mut self.counters);
        let lanes = if job.color.reads { self.rate.reading_lanes(quad) } else { quad.live_lanes() };
        if let Some(layout) = self.cached.as_ref().filter(|_| lanes != 0) {
            cache.quad(layout, quad.position(), lanes, job.color.reads, quad.mask != 0);
        }
        self.rate.quad(quad)
    }

    #[cold]
    fn take_block(&mut self, block: Rect, ports: &mut Ports, accesses: &mut Accesses) -> Time {
        if let Some(job) = &self.job
            && let Work::Fill(clear) = &job.work
        {
            fill(ports.store, job, clear, block, &mut self.counters);
        }
        self.cached.inspect(|layout| accesses.rect(layout, block, false, true));
        self.rate.block(block)
    }
}

impl Unit for FramebufferUnit {
    type In = PixelPacket;
    type Out = Retired;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip) -> (Self, Spec) {
        let keys = &chip.framebuffer;
        let unit = Self {
            rate: QuadRate::new(chip, keys.rate),
            is_tiled: chip.raster.mode == RasterMode::Tiled,
            double_buffer: chip.binner.double_buffer,
            job: None,
            in_tile: false,
            cached: None,
            counters: Counters::default(),
        };
        let spec = Spec {
            fifo: chip.fifo.framebuffer,
            entry_bits: bits::QUAD + bits::COLORS,
            period: unit.rate.shortest(),
            shortest: unit.rate.shortest(),
            latency: keys.latency,
            memory: Some((Client::Color, keys.queue)),
        };
        (unit, spec)
    }

    #[inline(always)]
    fn step(
        &mut self,
        _: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        let Some(packet) = input.pop() else { return Step::Starved };
        let (length, news) = match &*packet {
            Pixels::Quad(quad) => (self.take_quad(quad, ports, memory.cache()), Retired::default()),
            &Pixels::Block(block) => (self.take_block(block, ports, memory.accesses), Retired::default()),
            Pixels::Marker(marker) => (Time::CYCLE, self.take_marker(marker, memory.accesses)),
        };
        packet.discard();
        Step::Done(length, Some(news))
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("framebuffer", into);
    }
}

//! The framebuffer stage: the end of the pipe, where colour goes to memory and jobs retire.

mod blend;
mod write;

use std::hint::cold_path;
use std::rc::Rc;

pub use write::{ColorState, rgba8, write};

use super::job::Fill;
use super::pace::PixelPace;
use super::shell::{Spec, Step};
use super::{Flush, Job, Machine, Marker, PixelPacket, Pixels, Progress, Quad, Unit, Wires, Work, binner};
use crate::chip::clock::{Inlet, Outlet, Signal, Time, counters};
use crate::chip::command::Rect;
use crate::chip::config::{Chip, RasterMode, keys};
use crate::chip::memory::{Access, Accesses, CacheUser, Client, Layout};

counters! {
    Counters {
        /// Pixels that draws and blits wrote.
        pixels,
        /// Pixels whose colour clears wrote.
        cleared_pixels,
    }
}

/// The colour part of a clear.
pub fn fill(machine: &mut Machine, job: &Job, fill: &Fill, block: Rect) {
    if let (Some(view), Some(value)) = (&job.targets.color, fill.color) {
        view.fill(machine.store.bytes_mut(view.slot), block, value.raw, value.mask);
        machine.counters.framebuffer.cleared_pixels += block.area();
    }
}

/// What a packet's leaving the pipe shows.
#[derive(Clone, Copy, Default)]
pub struct Retired {
    /// The last job that is complete, or 0 for no news.
    job: u32,
    /// Whether its pixels are on their way out to memory.
    is_flushed: bool,
}

/// Takes what leaves the pipe.
#[derive(Default)]
pub struct Retirement {
    pub packets: u64,
    retired: u32,
    flushed: u32,
    has_news: bool,
}

impl Outlet<Retired> for Retirement {
    fn has_room(&self) -> bool {
        true
    }

    #[inline(always)]
    fn push(&mut self, packet: Retired) {
        self.packets += 1;
        if packet.job != 0 {
            cold_path();
            (self.retired, self.has_news) = (packet.job, true);
            self.flushed = if packet.is_flushed { packet.job } else { self.flushed };
        }
    }
}

impl Retirement {
    #[inline(always)]
    pub fn publish(&mut self, progress: &mut Signal<Progress>) {
        if self.has_news {
            cold_path();
            let next = progress.next();
            (next.retired, next.flushed, self.has_news) = (next.retired.max(self.retired), self.flushed, false);
        }
    }
}

pub struct FramebufferUnit {
    keys: keys::Framebuffer,
    pace: PixelPace,
    is_tiled: bool,
    double_buffer: bool,
    job: Option<Rc<Job>>,
    /// Whether pixels go to the tile buffer, not through the cache.
    in_tile: bool,
    /// The layout of the target, if the job in hand writes it through the cache.
    cached: Option<Layout>,
}

impl FramebufferUnit {
    pub fn new(chip: &Chip) -> Self {
        Self {
            keys: chip.framebuffer.clone(),
            pace: PixelPace::new(chip, chip.framebuffer.rate),
            is_tiled: chip.raster.mode == RasterMode::Tiled,
            double_buffer: chip.binner.double_buffer,
            job: None,
            in_tile: false,
            cached: None,
        }
    }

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
                binner::load(tile.color.as_ref(), tile.rect, accesses);
            }
            Marker::TileEnd(tile) => {
                self.in_tile = false;
                binner::store(tile.color.as_ref(), tile.rect, self.double_buffer, accesses);
            }
        }
        let writer = self.job.as_ref().filter(|job| !self.in_tile && job.writes_color());
        self.cached = writer.and_then(|job| job.targets.color).map(|view| view.layout);
        news
    }

    #[inline(always)]
    fn take_quad(&self, job: &Job, quad: &Quad, machine: &mut Machine, mut cache: CacheUser) -> Time {
        write(machine, job, quad);
        let lanes = if job.color.reads { self.pace.reading_lanes(quad) } else { quad.live_lanes() };
        if let Some(layout) = self.cached.as_ref().filter(|_| lanes != 0) {
            cache.quad(layout, quad.position(), lanes, job.color.reads, quad.mask != 0);
        }
        self.pace.quad(quad)
    }

    #[cold]
    fn take_block(&self, job: &Job, block: Rect, machine: &mut Machine, accesses: &mut Accesses) -> Time {
        if let Work::Fill(clear) = &job.work {
            fill(machine, job, clear, block);
        }
        self.cached.inspect(|layout| accesses.rect(layout, block, false, true));
        self.pace.block(block)
    }
}

impl Unit for FramebufferUnit {
    type In = PixelPacket;
    type Out = Retired;

    fn spec(&self) -> Spec {
        let period = self.pace.shortest();
        Spec { period, shortest: period, latency: self.keys.latency, memory: Some((Client::Color, self.keys.queue)) }
    }

    #[inline(always)]
    fn step(
        &mut self,
        input: &mut impl Inlet<Self::In>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Step<Retired> {
        let Some(packet) = input.pop() else { return Step::Starved };
        let (length, news) = match (&*packet, &self.job) {
            (Pixels::Quad(quad), Some(job)) => {
                (self.take_quad(job, quad, machine, wires.memory.cache(Client::Color, accesses)), Retired::default())
            }
            (&Pixels::Block(block), Some(job)) => (self.take_block(job, block, machine, accesses), Retired::default()),
            (Pixels::Marker(marker), _) => (Time::CYCLE, self.take_marker(marker, accesses)),
            (_, None) => (Time::ZERO, Retired::default()),
        };
        wires.spares.keep_unless(false, packet);
        Step::Done(length, Some(news))
    }

    fn has_more(&self) -> bool {
        false
    }

    fn job(&self) -> u32 {
        self.job.as_ref().map_or(0, |job| job.id)
    }
}

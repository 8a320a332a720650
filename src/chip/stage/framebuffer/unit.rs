//! What writing a quad costs.

use std::collections::VecDeque;
use std::rc::Rc;

use super::{Counters, fill, write};
use crate::chip::clock::{Activity, Counter, Cycle, Inlet, NEVER, Storage, Time};
use crate::chip::command::Rect;
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Client, Layout, Purpose, Requests, Store, Use};
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Flush, Marker, PixelPacket, Pixels, Quad, Retired, Tile, Widths};
use crate::chip::signal::{Finished, PrimitiveTable, TileBuffers};
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::{
    Bits, BufferTap, Effects, Interlock, Note, QuadRate, SkidBuffer, Spec, Step, Unit, duration, period, tile,
};

/// In lockstep a quad brings its four depths along.
const QUAD_DEPTH_BITS: u64 = 4 * 24;

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub store: &'a mut Store,
    pub primitives: &'a mut PrimitiveTable,
    pub tile_buffers: &'a mut TileBuffers,
    pub finished: &'a mut Finished,
}

pub struct FramebufferUnit {
    chip: Chip,
    pipe: usize,
    rate: QuadRate,
    interlock: Interlock,
    job: Option<Rc<Job>>,
    /// Of each quad of the job in hand.
    effects: Effects,
    /// The layout of its colour target, if that is written through the cache, and in lockstep of its depth target.
    color: Option<Layout>,
    depth: Option<Layout>,
    /// A tile's marker that waits for a buffer, and the tiles whose ends are inside the stage.
    held: SkidBuffer<PixelPacket>,
    ending: VecDeque<Rc<Tile>>,
    counters: Counters,
    tap: BufferTap,
}

impl FramebufferUnit {
    #[cold]
    fn take_marker(
        &mut self,
        now: Cycle,
        packet: PixelPacket,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Retired> {
        let Pixels::Marker(marker) = &*packet else { unreachable!("the caller has looked") };
        // In tiled mode jobs come once a tile, and it is the binner that frees their contexts.
        let mut news = Retired { job: if self.chip.is_tiled() { 0 } else { marker.completes() }, ..Retired::default() };
        let mut length = Time::CYCLE;
        match marker {
            Marker::Begin(job) => self.take_job(job),
            Marker::Fence { flush: Flush::No, .. } => {}
            Marker::Fence { through, .. } => {
                memory.push(Access::Flush);
                memory.push(Access::Drain);
                news.job = *through;
                news.is_flushed = true;
            }
            Marker::TileBegin(_) if !ports.tile_buffers.color.take(now) => {
                return self.held.stall(packet, Activity::Sync, NEVER);
            }
            Marker::TileBegin(tile) => {
                tile::load(tile.color.as_ref(), tile.rect, period(self.chip.binner.tile_rate), memory.accesses);
                length = length.max(duration(self.chip.binner.tile_cycles));
            }
            Marker::TileEnd(tile) => {
                self.ending.push_back(tile.clone());
                news.ends_tile = true;
            }
        }
        Step::Done(length, Some(news))
    }

    fn take_job(&mut self, job: &Rc<Job>) {
        let moves_depth = self.chip.is_lockstep() && job.uses_depth();
        self.color = job.targets.color.filter(|_| !self.chip.is_tiled() && job.writes_color()).map(|view| view.layout);
        self.depth = job.targets.depth.filter(|_| moves_depth).map(|view| view.layout);
        self.effects = Effects::READS.when(job.color.reads || moves_depth)
            | Effects::WRITES.when(job.writes_color() || moves_depth)
            | Effects::RELEASES.when(self.chip.drains());
        self.job = Some(job.clone());
    }

    #[inline(always)]
    fn take_quad(&mut self, now: Cycle, quad: &Quad, ports: &mut Ports, memory: &mut Requests) {
        let Some(job) = &self.job else { return };
        let tapped = job.targets.color.as_ref().filter(|_| self.tap.is_on());
        if let Some(view) = tapped {
            self.tap.read(now, &self.job, view, ports.store, quad);
        }
        write(*ports.vectors, ports.store, job, quad, &mut self.counters);
        if let Some(view) = tapped {
            self.tap.write(view, ports.store);
        }
        let read = if job.color.reads { self.rate.reading_lanes(quad) } else { 0 };
        let written = quad.live_lanes();
        if self.chip.is_lockstep() {
            self.move_span(quad, [read, written], memory);
        } else if let Some(layout) = self.color.as_ref().filter(|_| read | written != 0) {
            memory.cache().quad(layout, quad.position(), read, written, Purpose::Own);
        }
    }

    /// Uses a quad's colour and depth, after writing an earlier span back if they begin a new one.
    #[inline(never)]
    fn move_span(&self, quad: &Quad, color_lanes: [u32; 2], memory: &mut Requests) {
        let surfaces =
            [(&self.color, color_lanes, Purpose::Own), (&self.depth, quad.depth_lanes.map(u32::from), Purpose::Depth)];
        let used = surfaces.into_iter().filter_map(|(layout, [read, written], purpose)| {
            Some((layout.as_ref().filter(|_| read | written != 0)?, read, written, purpose))
        });
        let mut cache = memory.cache();
        let is_new = |layout: &Layout, lanes: u32| {
            let (x, y) = quad.lane_position(lanes.trailing_zeros() as usize);
            !cache.holds(layout.address(x, y))
        };
        if used.clone().any(|(layout, read, written, _)| is_new(layout, read | written)) {
            cache.accesses.push(Access::NextSpan);
        }
        used.for_each(|(layout, read, written, purpose)| cache.quad(layout, quad.position(), read, written, purpose));
    }

    #[cold]
    fn take_block(&mut self, now: Cycle, block: Rect, ports: &mut Ports, memory: &mut Requests) {
        if let Some(job) = &self.job
            && let Work::Fill(clear) = &job.work
        {
            fill(ports.store, job, clear, block, &mut self.counters);
            self.tap.fill(now, &self.job, block, clear.color);
        }
        if let Some(layout) = &self.color {
            memory.accesses.rect(layout, block, Use::WRITE);
        }
        if let Some(layout) = &self.depth {
            memory.accesses.rect(layout, block, Use { purpose: Purpose::Depth, ..Use::WRITE });
        }
    }
}

impl Unit for FramebufferUnit {
    type In = PixelPacket;
    type Out = Retired;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;
    const BUFFER_TAP: Option<&str> = Some("framebuffer_memory");

    fn new(chip: &Chip, pipe: usize) -> (Self, Spec) {
        let keys = &chip.framebuffer;
        let rate = QuadRate::new(chip, keys.rate);
        let spec =
            Spec::new(chip.fifo.framebuffer, rate.shortest(), keys.latency).with_memory(Client::Color, keys.queue);
        let unit = Self {
            chip: chip.clone(),
            pipe,
            rate,
            interlock: Interlock::new(&spec, keys.forwarding),
            job: None,
            effects: Effects::empty(),
            color: None,
            depth: None,
            held: SkidBuffer::EMPTY,
            ending: VecDeque::new(),
            counters: Counters::default(),
            tap: BufferTap::default(),
        };
        (unit, spec)
    }

    fn bits(&self, widths: &Widths) -> Bits {
        let quad = widths.shaded_quad + if self.chip.is_lockstep() { QUAD_DEPTH_BITS } else { 0 };
        Bits::new(quad, quad)
    }

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        let tile = chip.raster.tile;
        storage.tile_buffer +=
            u64::from(chip.tile_buffers()) * u64::from(tile.width * tile.height) * widths.demands.color_bits;
    }

    #[inline(always)]
    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        let Some(packet) = self.held.next(input) else { return Step::Starved };
        let (length, note) = match &*packet {
            Pixels::Quad(quad) => {
                self.take_quad(now, quad, ports, memory);
                (self.rate.quad(quad), Note::of(quad, self.effects))
            }
            &Pixels::Block(block, entry) => {
                self.take_block(now, block, ports, memory);
                (self.rate.block(block), Note::of_block(entry, self.effects - Effects::READS))
            }
            Pixels::Marker(_) => return self.take_marker(now, packet, ports, memory),
        };
        packet.discard();
        Step::Noted(length, Some(Retired::default()), note)
    }

    #[inline(always)]
    fn clear_at(&self, now: Cycle, note: &Note) -> Cycle {
        self.interlock.clear_at(now, note)
    }

    #[inline(always)]
    fn started(&mut self, _: Cycle, last: Cycle, note: Note, ports: &mut Ports) {
        self.interlock.start(last, note);
        if note.has(Effects::RELEASES) {
            ports.primitives.release(note.entry(), last + Cycle::from(self.chip.framebuffer.latency));
        }
    }

    #[inline(always)]
    fn sent(&mut self, now: Cycle, news: &Retired, ports: &mut Ports) {
        if news.job != 0 {
            ports.finished.retired[self.pipe].set(now, news.job);
            if news.is_flushed {
                ports.finished.flushed[self.pipe].set(now, news.job);
            }
        }
        if news.ends_tile
            && let Some(tile) = self.ending.pop_front()
        {
            ports.tile_buffers.finish(now, tile);
        }
    }

    fn buffer_tap(&mut self) -> Option<&mut BufferTap> {
        Some(&mut self.tap)
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("framebuffer", into);
    }
}

//! What a depth test costs, and which of the two units does it.

use std::rc::Rc;

use super::farthest::Tracker;
use super::line_sizes::Sizer;
use super::{AllCounters, fill, test};
use crate::chip::clock::{Activity, Counter, Cycle, Inlet, NEVER, Signal, Storage, Time};
use crate::chip::command::Rect;
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Client, Purpose, Requests, Store, Use};
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Entry, Flush, Marker, PixelPacket, Pixels, Quad, Widths};
use crate::chip::signal::{BLOCK, HierarchicalZ, PrimitiveTable, Queries, TileBuffers, TileVisit};
use crate::chip::state::context::PixelState;
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::{
    Bits, BufferTap, Effects, Interlock, Note, QuadRate, SkidBuffer, Spec, Step, Unit, period, tile,
};

/// Of a block's depth in hierarchical Z.
const FARTHEST_BITS: u64 = 24;
/// A line is cleared, or takes a quarter, a half or all of its bytes.
const LINE_SIZE_BITS: u64 = 2;

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub store: &'a mut Store,
    pub queries: &'a mut Queries,
    pub primitives: &'a mut PrimitiveTable,
    pub hierarchical_z: &'a mut HierarchicalZ,
    pub tile_buffers: &'a mut TileBuffers,
    /// The markers that have left the late unit.
    pub late_markers: &'a mut Signal<u64>,
    /// The quads that have taken the stencil test, and their time.
    pub stencil_tests: &'a mut Signal<(u64, Time)>,
}

pub type EarlyDepthUnit = DepthUnit<false>;
pub type LateDepthUnit = DepthUnit<true>;

/// What a unit has to do with the depth work of the job in hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    None,
    AboutToBegin,
    Working,
}

pub struct DepthUnit<const IS_LATE: bool> {
    chip: Chip,
    rate: QuadRate,
    stencil_rate: QuadRate,
    interlock: Interlock,
    /// What a quad that goes on does to its primitive's entry.
    passing: Effects,
    job: Option<Rc<Job>>,
    /// The state of a draw that this unit tests, with its effects, and the query that this unit counts samples for.
    state: Option<(Rc<PixelState>, Effects)>,
    query: u32,
    role: Role,
    tracker: Option<Tracker>,
    sizer: Option<Sizer>,
    tile: Option<TileVisit>,
    /// A tile's marker that waits for a buffer.
    held: SkidBuffer<PixelPacket>,
    /// The markers that it has taken.
    markers: u64,
    /// The marker of the last job that the late unit owns.
    last_late: u64,
    counters: AllCounters,
    tap: BufferTap,
}

impl<const IS_LATE: bool> DepthUnit<IS_LATE> {
    #[cold]
    fn take_marker(
        &mut self,
        now: Cycle,
        packet: PixelPacket,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<PixelPacket> {
        let Pixels::Marker(marker) = &*packet else { unreachable!("the caller has looked") };
        let needs_buffer = !IS_LATE && matches!(marker, Marker::TileBegin(tile) if tile.depth.is_some());
        if needs_buffer && !ports.tile_buffers.depth.take(now) {
            return self.held.stall(packet, Activity::Sync, NEVER);
        }
        let effects = self.end_job(ports, memory);
        self.markers += 1;
        match marker {
            Marker::Begin(job) => self.take_job(job),
            Marker::Fence { flush, .. } if IS_LATE && *flush != Flush::No => memory.push(Access::Flush),
            Marker::TileBegin(tile) => {
                self.tile = Some(TileVisit { rect: tile.rect, marker: self.markers });
                let surface = tile.depth.as_ref().filter(|_| !IS_LATE);
                tile::load(surface, tile.rect, period(self.chip.binner.tile_rate), memory.accesses);
            }
            Marker::Fence { .. } | Marker::TileEnd(_) => {}
        }
        Step::Noted(Time::CYCLE, Some(packet), Note::new(Entry::default(), effects))
    }

    fn end_job(&mut self, ports: &mut Ports, memory: &mut Requests) -> Effects {
        self.role = Role::None;
        self.state = None;
        if let Some(mut sizer) = self.sizer.take() {
            sizer.close(ports.store, memory);
        }
        if let Some(tracker) = &mut self.tracker {
            tracker.close(ports.store);
        }
        let effects = self.hand_over_updates(ports);
        self.tracker = None;
        effects
    }

    fn take_job(&mut self, job: &Rc<Job>) {
        let is_late = job.is_tested_late(&self.chip);
        let state = job.draw().map(|draw| &draw.context.pixel);
        if job.uses_depth() && is_late == IS_LATE {
            self.role = Role::AboutToBegin;
            self.state = state.map(|state| {
                // In lockstep it is the framebuffer stage that reads and writes.
                let access = (Effects::READS.when(state.depth.reads()) | Effects::WRITES.when(state.depth.writes()))
                    .when(!self.chip.is_lockstep());
                (state.clone(), access | Effects::TESTS_STENCIL.when(state.depth.uses_stencil()))
            });
        }
        if is_late {
            self.last_late = self.markers;
        }
        self.query = state.filter(|_| IS_LATE).map_or(0, |state| state.query);
        self.job = Some(job.clone());
    }

    /// Returns false if the unit must wait for the late one.
    #[cold]
    fn begin(&mut self, now: Cycle, ports: &mut Ports, memory: &mut Requests) -> bool {
        if !IS_LATE && self.last_late > 0 && ports.late_markers.get(now) <= self.last_late {
            return false;
        }
        let Some(job) = &self.job else { return true };
        self.role = Role::Working;
        self.sizer = Sizer::new(&self.chip, job, ports.store, memory);
        if self.chip.has_hierarchical_z(BLOCK) {
            self.tracker = Tracker::new(job, self.tile, ports.hierarchical_z, ports.store);
        }
        true
    }

    /// What the tracker has found becomes known when the operation in hand is over.
    #[inline(always)]
    fn hand_over_updates(&mut self, ports: &mut Ports) -> Effects {
        let Some(tracker) = self.tracker.as_mut().filter(|tracker| !tracker.updates.is_empty()) else {
            return Effects::empty();
        };
        ports.hierarchical_z.expect(std::mem::take(&mut tracker.updates));
        Effects::UPDATES_HIERARCHICAL_Z
    }

    /// Returns the quad's time and effects, and whether it goes on.
    #[inline(always)]
    fn take_quad(
        &mut self,
        now: Cycle,
        quad: &mut Quad,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> (Time, Effects, bool) {
        let mut time = self.rate.quad(quad);
        let Some((state, view, mut effects)) =
            self.state.as_ref().and_then(|(state, effects)| Some((state, state.targets.depth.as_ref()?, *effects)))
        else {
            ports.queries.count(self.query, quad.mask);
            return (time, self.passing, true);
        };
        let mut read = if state.depth.reads() { self.rate.reading_lanes(quad) } else { 0 };
        let is_tapped = self.tap.is_on();
        if is_tapped {
            self.tap.read(now, &self.job, view, ports.store, quad);
        }
        let written =
            test(*ports.vectors, ports.store, state, ports.primitives.get(quad.entry), quad, &mut self.counters);
        if is_tapped {
            self.tap.write(view, ports.store);
        }
        if let Some(tracker) = &mut self.tracker {
            tracker.note_quad(quad.position(), read, written, ports.store);
        }
        if let Some(sizer) = &mut self.sizer {
            (0..4)
                .filter(|lane| written >> lane & 1 == 1)
                .for_each(|lane| sizer.note_write(quad.lane_position(lane), ports.store, memory));
            read |= written;
        }
        if self.chip.is_lockstep() {
            quad.depth_lanes = [read as u8, written as u8];
        } else if self.tile.is_none() && read | written != 0 {
            memory.cache().quad(&view.layout, quad.position(), read, written, Purpose::Own);
        }
        if effects.contains(Effects::TESTS_STENCIL) {
            time = time.max(self.stencil_rate.quad(quad));
        }
        ports.queries.count(self.query, quad.mask);
        let goes_on = self.rate.goes_on(quad);
        self.counters.depth.early_dropped_quads += u64::from(!goes_on && !IS_LATE);
        effects |= self.closing_effects(goes_on, ports);
        (time, effects, goes_on)
    }

    /// What a packet that this unit has worked on does to hierarchical Z, and to its primitive's entry.
    #[inline(always)]
    fn closing_effects(&mut self, goes_on: bool, ports: &mut Ports) -> Effects {
        self.hand_over_updates(ports) | if goes_on { self.passing } else { Effects::RELEASES }
    }

    /// Returns the block's effects, and whether it goes on.
    #[cold]
    fn take_block(&mut self, now: Cycle, block: Rect, ports: &mut Ports, memory: &mut Requests) -> (Effects, bool) {
        let Some(job) = self.job.as_ref().filter(|_| self.role == Role::Working) else { return (self.passing, true) };
        let (Work::Fill(clear), Some(view)) = (&job.work, &job.targets.depth) else { return (self.passing, true) };
        fill(ports.store, job, clear, block);
        self.tap.fill(now, &self.job, block, clear.depth);
        // A clear of stencil alone masks all but a word's lowest byte.
        let clears_depth = clear.depth.is_some_and(|value| value.mask >> 8 != 0);
        if clears_depth && let Some(tracker) = &mut self.tracker {
            tracker.note_clear(block, ports.store);
        }
        match &mut self.sizer {
            Some(sizer) => self.counters.depth.fast_clears += sizer.clear(clear, block, ports.store, memory),
            None if self.chip.has_depth_cache() => memory.accesses.rect(&view.layout, block, Use::WRITE),
            None => {}
        }
        let goes_on = clear.color.is_some() || self.chip.is_lockstep();
        (Effects::WRITES | self.closing_effects(goes_on, ports), goes_on)
    }
}

impl<const IS_LATE: bool> Unit for DepthUnit<IS_LATE> {
    type In = PixelPacket;
    type Out = PixelPacket;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;
    const BUFFER_TAP: Option<&str> = Some(if IS_LATE { "late_z_memory" } else { "early_z_memory" });

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let keys = &chip.depth;
        let rate = QuadRate::new(chip, keys.rate);
        let fifo = if IS_LATE { chip.fifo.late_z } else { chip.fifo.early_z };
        let spec = Spec::new(fifo, rate.shortest(), keys.latency).with_memory(Client::Depth, keys.queue);
        let unit = Self {
            chip: chip.clone(),
            rate,
            stencil_rate: QuadRate::new(chip, chip.stencil_rate()),
            interlock: Interlock::new(&spec, keys.forwarding),
            passing: Effects::RELEASES.when(IS_LATE && !chip.drains()),
            job: None,
            state: None,
            query: 0,
            role: Role::None,
            tracker: None,
            sizer: None,
            tile: None,
            held: SkidBuffer::EMPTY,
            markers: 0,
            last_late: 0,
            counters: AllCounters::default(),
            tap: BufferTap::default(),
        };
        (unit, spec)
    }

    fn bits(&self, widths: &Widths) -> Bits {
        let quad = if IS_LATE { widths.shaded_quad } else { widths.quad };
        Bits::new(quad, quad + 4 * widths.demands.depth_bits)
    }

    /// The two units share these, and the early one counts them.
    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        if IS_LATE {
            return;
        }
        let demands = &widths.demands;
        let tile = chip.raster.tile;
        let pipes = u64::from(chip.pixel.pipes);
        let blocks = |width: u64, height: u64| width.div_ceil(BLOCK.into()) * height.div_ceil(BLOCK.into());
        let tile_buffers = u64::from(chip.tile_buffers());
        storage.tile_buffer += tile_buffers * u64::from(tile.width * tile.height) * demands.depth_bits;
        if chip.has_hierarchical_z(BLOCK) {
            let on_screen = if chip.is_tiled() { 0 } else { blocks(demands.width, demands.height).div_ceil(pipes) };
            let in_tiles = tile_buffers * blocks(tile.width.into(), tile.height.into());
            storage.hierarchical_z += FARTHEST_BITS * (on_screen + in_tiles);
        }
        if chip.has_line_sizes() {
            let lines = demands.depth_bytes.div_ceil(pipes * u64::from(chip.depth_cache.line.0));
            storage.depth_line_sizes += LINE_SIZE_BITS * lines;
        }
    }

    #[inline(always)]
    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        if self.role == Role::AboutToBegin && !self.begin(now, ports, memory) {
            return Step::SYNC;
        }
        let Some(mut packet) = self.held.next(input) else { return Step::Starved };
        let (length, note, goes_on) = match &mut *packet {
            Pixels::Quad(quad) => {
                let (length, effects, goes_on) = self.take_quad(now, quad, ports, memory);
                (length, Note::of(quad, effects), goes_on)
            }
            &mut Pixels::Block(block, entry) => {
                let (effects, goes_on) = self.take_block(now, block, ports, memory);
                (self.rate.block(block), Note::of_block(entry, effects), goes_on)
            }
            Pixels::Marker(_) => return self.take_marker(now, packet, ports, memory),
        };
        Step::Noted(length, packet.kept_if(goes_on), note)
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        self.role == Role::AboutToBegin
    }

    #[inline(always)]
    fn clear_at(&self, now: Cycle, note: &Note) -> Cycle {
        self.interlock.clear_at(now, note)
    }

    #[inline(always)]
    fn started(&mut self, now: Cycle, last: Cycle, note: Note, ports: &mut Ports) {
        let end = last + Cycle::from(self.chip.depth.latency);
        self.interlock.start(last, note);
        if note.has(Effects::RELEASES) {
            ports.primitives.release(note.entry(), end);
        }
        if note.has(Effects::UPDATES_HIERARCHICAL_Z) {
            ports.hierarchical_z.confirm(now, end);
        }
        if note.has(Effects::TESTS_STENCIL) {
            let (quads, time) = ports.stencil_tests.latest();
            ports.stencil_tests.set(now, (quads + 1, time + self.stencil_rate.lanes(note.lanes())));
        }
    }

    #[inline(always)]
    fn sent(&mut self, now: Cycle, packet: &PixelPacket, ports: &mut Ports) {
        if IS_LATE && let Pixels::Marker(marker) = &**packet {
            ports.late_markers.add(now, 1);
            if matches!(marker, Marker::TileEnd(tile) if tile.depth.as_ref().is_some_and(|depth| !depth.store)) {
                ports.tile_buffers.depth.free(now);
            }
        }
    }

    fn buffer_tap(&mut self) -> Option<&mut BufferTap> {
        Some(&mut self.tap)
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list(into);
    }
}

//! What a primitive waits for before it is walked, and what each step costs.

use std::rc::Rc;

use super::Counters;
use super::walker::Walker;
use crate::chip::clock::{Activity, Counter, Cycle, Inlet, NEVER, Signal, Storage, Time};
use crate::chip::command::Rect;
use crate::chip::config::Chip;
use crate::chip::memory::Requests;
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Coverage, Entry, Marker, Packet, PixelPacket, Pixels, Primitive, Widths, lanes_of};
use crate::chip::signal::{BLOCK, Bank, HierarchicalZ, PrimitiveTable, TileVisit};
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::{Bits, Delivery, QuadRate, SkidBuffer, Spec, Step, Unit, duration};

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub primitives: &'a mut PrimitiveTable,
    pub hierarchical_z: &'a mut HierarchicalZ,
    /// The markers that have left the late depth unit.
    pub late_markers: &'a Signal<u64>,
    /// The tiles whose ends have come here.
    pub walked_tiles: &'a mut Signal<u64>,
}

type Input = Packet<Rc<Primitive>>;

pub struct RasterUnit {
    walker: Walker,
    rate: QuadRate,
    skip_time: Time,
    state_time: Time,
    drains_for_state: bool,
    has_whole_clears: bool,
    has_hierarchical_z: bool,
    /// If setup does not overlap drawing.
    delivery: Option<Delivery>,
    job: Option<Rc<Job>>,
    is_tapped: bool,
    tile: Option<TileVisit>,
    /// What has been taken but must wait for the pipe.
    held: SkidBuffer<Input>,
    /// Of the primitive or the clear that is being walked.
    entry: Option<Entry>,
    /// The quads of the piece in hand, and how many have gone.
    quads: Vec<Coverage>,
    sent: usize,
    /// The blocks of a clear's row; the next is last.
    blocks: Vec<Rect>,
    markers: u64,
    /// Hierarchical Z may be too near until this many markers have left the late depth unit.
    unsafe_until: u64,
    /// Whether a bind stops the walk, and the number of the marker that it waits to see through. Behind a tag buffer,
    /// binds come only when the tile is shaded.
    waits_for_binds: bool,
    binding_until: u64,
    clear_time: Time,
    counters: Counters,
}

impl RasterUnit {
    fn changes_state(&self, marker: &Marker) -> bool {
        let Marker::Begin(job) = marker else { return false };
        let (Some(new), Some(old)) = (job.draw(), self.job.as_ref().and_then(|job| job.draw())) else { return true };
        !Rc::ptr_eq(&new.context.pixel, &old.context.pixel)
            || !Rc::ptr_eq(&new.context.texturing, &old.context.texturing)
    }

    fn is_first_of_tile(&self) -> bool {
        self.tile.is_some_and(|tile| tile.marker + 1 == self.markers)
    }

    /// The time that a whole clear spends outside its scissor.
    fn pass_over_unscissored(&mut self, job: &Job) -> Time {
        let fill = match &job.work {
            Work::Fill(fill) if self.has_whole_clears => fill,
            _ => return Time::ZERO,
        };
        let whole = self.tile.map_or(job.targets.rect, |tile| tile.rect);
        let time = self.rate.block(whole).saturating_sub(self.rate.block(whole.intersect(fill.rect)));
        self.clear_time += time;
        time
    }

    fn take_marker(&mut self, now: Cycle, marker: Marker, ports: &mut Ports) -> Step<PixelPacket> {
        let changes_state = self.changes_state(&marker);
        self.counters.state_changes += u64::from(changes_state);
        self.markers += 1;
        let mut length = if changes_state { self.state_time.max(Time::CYCLE) } else { Time::CYCLE };
        match &marker {
            Marker::Begin(job) => {
                if job.may_move_depth_away() {
                    self.unsafe_until = self.markers + 1;
                }
                let has_textures = job.draw().is_some_and(|draw| !draw.context.texturing.units.is_empty());
                if self.waits_for_binds && has_textures && (changes_state || self.is_first_of_tile()) {
                    self.binding_until = self.markers;
                }
                // No primitive follows a clear or a blit, so the unit makes its own.
                let rectangle = |rect| Packet::Data(Rc::new(Primitive::rectangle(rect)));
                match &job.work {
                    Work::Draw(_) => {}
                    Work::Fill(fill) => self.held.hold(rectangle(fill.rect)),
                    Work::Blit(blit) => self.held.hold(rectangle(blit.rect)),
                }
                length += self.pass_over_unscissored(job);
                self.is_tapped = job.record.get().is_some_and(|record| record.is_tapped);
                self.job = Some(job.clone());
            }
            Marker::TileBegin(tile) => self.tile = Some(TileVisit { rect: tile.rect, marker: self.markers }),
            Marker::TileEnd(_) => ports.walked_tiles.add(now, 1),
            Marker::Fence { .. } => {}
        }
        Step::Done(length, Some(PixelPacket::new(Pixels::Marker(marker))))
    }

    /// What a packet must wait for, and until when.
    fn wait_for(&self, now: Cycle, packet: &Input, ports: &mut Ports) -> (Activity, Cycle) {
        let table = &mut *ports.primitives;
        match packet {
            Packet::Marker(marker) if self.drains_for_state && self.changes_state(marker) => {
                (Activity::Sync, table.empty_at())
            }
            Packet::Marker(_) => (Activity::Sync, 0),
            Packet::Data(_) if ports.late_markers.get(now) < self.binding_until => (Activity::Sync, NEVER),
            Packet::Data(_) if self.delivery.is_some() => (Activity::Sync, table.empty_at()),
            Packet::Data(_) => (Activity::Blocked, table.room_at(Bank::Walked)),
        }
    }

    fn begin_walk(&mut self, primitive: Rc<Primitive>, table: &mut PrimitiveTable) {
        let reach = primitive.reach();
        let area = self.tile.map_or(reach, |tile| tile.rect.intersect(reach));
        let window =
            self.job.as_ref().and_then(|job| job.draw()).map_or(Rect::EMPTY, |draw| draw.context.raster.polygon_window);
        let is_inside =
            reach.x > window.x && reach.y > window.y && reach.right() < window.right() && reach.top() < window.top();
        self.walker.start(area, area == reach && is_inside);
        self.entry = Some(table.enter(Bank::Walked, primitive));
    }

    /// Walks on until there is something to visit. Returns the time spent in searching.
    fn walk(&mut self, now: Cycle, entry: Entry, ports: &mut Ports) -> Time {
        let Some(job) = &self.job else { return Time::ZERO };
        let mut time = Time::ZERO;
        while self.sent == self.quads.len() && self.blocks.is_empty() && !self.walker.is_done() {
            if let Work::Fill(_) = job.work {
                return self.walker.next_blocks(&mut self.blocks);
            }
            let primitive = ports.primitives.get(entry);
            let (piece, search) =
                self.walker.next_quads(*ports.vectors, job, primitive, &mut self.quads, &mut self.counters);
            time += search;
            self.sent = 0;
            if self.has_hierarchical_z && !self.quads.is_empty() && ports.late_markers.get(now) >= self.unsafe_until {
                let covered = |quads: &[Coverage]| quads.iter().filter(|quad| quad.mask != 0).count() as u64;
                let before = covered(&self.quads);
                let blocks = ports.hierarchical_z.drop_hidden(now, job, self.tile, primitive, piece, &mut self.quads);
                time += self.skip_time * blocks;
                self.counters.hidden_quads += before - covered(&self.quads);
            }
        }
        time
    }

    /// Visits the next quad of the piece in hand.
    #[inline(always)]
    fn visit(&mut self, coverage: Coverage, entry: Entry, table: &mut PrimitiveTable) -> (Time, Option<PixelPacket>) {
        if coverage.mask == 0 {
            let empty = self.quads[self.sent..].iter().take_while(|quad| quad.mask == 0).count();
            self.sent += empty;
            self.counters.idle_steps += empty as u64;
            return (self.rate.steps(empty as u32), None);
        }
        self.sent += 1;
        self.counters.count(coverage);
        table.hold(entry);
        let mut packet = PixelPacket::quad(coverage, entry);
        if self.is_tapped {
            packet.attach(table.get(entry));
        }
        (self.rate.lanes(lanes_of(coverage.mask)), Some(packet))
    }

    /// Takes the next packet. Returns `None` if a walk has begun.
    fn take(&mut self, now: Cycle, input: &mut impl Inlet<Input>, ports: &mut Ports) -> Option<Step<PixelPacket>> {
        let is_new = self.held.is_empty();
        let Some(packet) = self.held.next(input) else { return Some(Step::Starved) };
        if is_new
            && let Packet::Data(primitive) = &packet
            && let Some(delivery) = &mut self.delivery
        {
            let length = delivery.charge(primitive);
            self.held.hold(packet);
            return Some(Step::Done(length, None));
        }
        let (activity, until) = self.wait_for(now, &packet, ports);
        if until > now {
            return Some(self.held.stall(packet, activity, until));
        }
        match packet {
            Packet::Marker(marker) => return Some(self.take_marker(now, marker, ports)),
            Packet::Data(primitive) => self.begin_walk(primitive, ports.primitives),
        }
        None
    }

    /// The step after a piece's last quad.
    #[inline(never)]
    fn move_on(&mut self, now: Cycle, input: &mut impl Inlet<Input>, ports: &mut Ports) -> Step<PixelPacket> {
        if self.blocks.is_empty() && self.walker.is_done() {
            if let Some(entry) = self.entry.take() {
                ports.primitives.release(entry, now);
            }
            if let Some(step) = self.take(now, input, ports) {
                return step;
            }
        }
        let Some(entry) = self.entry else { return Step::Starved };
        let search = self.walk(now, entry, ports);
        if let Some(&coverage) = self.quads.get(self.sent) {
            let (length, packet) = self.visit(coverage, entry, ports.primitives);
            return Step::Done(search + length, packet);
        }
        let Some(block) = self.blocks.pop() else { return Step::Done(search.max(self.rate.steps(1)), None) };
        ports.primitives.hold(entry);
        self.clear_time += self.rate.block(block);
        Step::Done(search + self.rate.block(block), Some(PixelPacket::new(Pixels::Block(block, entry))))
    }
}

impl Unit for RasterUnit {
    type In = Input;
    type Out = PixelPacket;
    type Ports<'a> = Ports<'a>;

    fn new(chip: &Chip, pipe: usize) -> (Self, Spec) {
        let keys = &chip.raster;
        let unit = Self {
            walker: Walker::new(chip, pipe),
            rate: QuadRate::new(chip, keys.rate),
            skip_time: duration(keys.skip_cycles),
            state_time: duration(keys.state_cycles),
            drains_for_state: keys.drain,
            has_whole_clears: chip.framebuffer.whole_clears,
            has_hierarchical_z: chip.has_hierarchical_z(BLOCK),
            delivery: (!chip.setup.overlap).then(|| Delivery::from_list(chip)),
            job: None,
            is_tapped: false,
            tile: None,
            held: SkidBuffer::EMPTY,
            entry: None,
            quads: Vec::new(),
            sent: 0,
            blocks: Vec::new(),
            markers: 0,
            unsafe_until: 0,
            waits_for_binds: keys.drain && chip.texture.memories > 0 && !chip.is_deferred(),
            binding_until: 0,
            clear_time: Time::ZERO,
            counters: Counters::default(),
        };
        let spec = Spec::new(chip.fifo.raster, unit.rate.shortest(), keys.latency);
        (unit, spec)
    }

    fn bits(&self, widths: &Widths) -> Bits {
        Bits::new(widths.primitive, widths.quad)
    }

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        storage.primitives += PrimitiveTable::bits(chip, widths);
    }

    #[inline(always)]
    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        _: &mut Requests,
    ) -> Step<Self::Out> {
        let (Some(&coverage), Some(entry)) = (self.quads.get(self.sent), self.entry) else {
            return self.move_on(now, input, ports);
        };
        let (length, packet) = self.visit(coverage, entry, ports.primitives);
        Step::Done(length, packet)
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        true
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        let delivery_cycles = self.delivery.as_ref().map_or(0, |delivery| delivery.time.floor());
        Counters { delivery_cycles, clear_cycles: self.clear_time.floor(), ..self.counters }.list("raster", into);
        self.delivery.iter().for_each(|delivery| delivery.list_counters(into));
    }
}

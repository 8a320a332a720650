//! When tags are written and read. An operation does one of each: with two tag buffers, a tile is shaded while the next is tested.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Counters;
use super::datapath::{Tagged, Tags};
use crate::chip::clock::{Activity, Counter, Cycle, Inlet, NEVER, Storage, Time, bits_for};
use crate::chip::config::Chip;
use crate::chip::memory::{ADDRESS_BITS, Access, Client, Requests};
use crate::chip::packet::{Entry, Marker, PixelPacket, Pixels, Quad, Widths};
use crate::chip::signal::{Bank, PrimitiveTable};
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::tile::record_bytes;
use crate::chip::unit::{Bits, Delivery, Effects, Note, QuadRate, SkidBuffer, Spec, Step, Unit, period};

pub struct Ports<'a> {
    pub primitives: &'a mut PrimitiveTable,
}

pub struct TagBufferUnit {
    chip: Chip,
    rate: QuadRate,
    delivery: Delivery,
    tags: Tags,
    /// The job whose packets come in, and whether they can be held back.
    job: Option<Rc<Job>>,
    defers: bool,
    /// A packet that needs a flush, while the last one is still being read out.
    held: SkidBuffer<PixelPacket>,
    visible: VecDeque<Tagged>,
    /// The job whose packets go out, and their primitive: its old entry and its new one.
    shaded_job: Option<Rc<Job>>,
    entries: Option<(Entry, Entry)>,
    counters: Counters,
}

impl TagBufferUnit {
    fn is_deferrable(&self, job: &Job) -> bool {
        match &job.work {
            Work::Draw(draw) => draw.context.is_opaque() && (self.chip.tests_early() || !job.uses_depth()),
            Work::Fill(_) => !self.tags.has_quads && self.chip.tests_early(),
            Work::Blit(_) => false,
        }
    }

    /// Whether a packet can wait among the tags. The marker after a job that could not goes on at once, since the
    /// early depth unit may be waiting for it.
    fn can_wait(&self, packet: &Pixels) -> bool {
        let has_tag = self.tags.count < self.chip.binner.tags || !self.tags.is_new(packet);
        let is_deferrable = match packet {
            Pixels::Marker(Marker::Begin(job)) => self.is_deferrable(job),
            Pixels::Marker(marker) => matches!(marker, Marker::TileBegin(_)),
            Pixels::Quad(_) | Pixels::Block(..) => true,
        };
        has_tag && self.defers && is_deferrable
    }

    /// Takes a packet in, if there is one and room for it. Returns its time and its note.
    fn absorb(&mut self, input: &mut impl Inlet<PixelPacket>, table: &PrimitiveTable) -> Option<(Time, Note)> {
        let has_room = self.visible.is_empty() || (self.chip.binner.double_buffer && self.held.is_empty());
        if !has_room {
            return None;
        }
        let packet = self.held.next(input)?;
        let can_wait = self.can_wait(&packet);
        if !can_wait && !self.visible.is_empty() {
            self.held.hold(packet);
            return None;
        }
        let mut time = self.time(&packet);
        let entry = packet.entry();
        let needs_only_a_tag = !can_wait && self.defers && entry.is_some();
        if !can_wait {
            if self.tags.has_quads {
                time += period(self.chip.binner.tag_rate) * self.tags.tile_quads();
                let ends_tile = matches!(*packet, Pixels::Marker(Marker::TileEnd(_)));
                self.counters.early_flushes += u64::from(!ends_tile);
            }
            self.tags.flush(&mut self.visible, &mut self.counters);
        }
        match &*packet {
            Pixels::Marker(Marker::Begin(job)) => {
                self.defers = self.is_deferrable(job);
                self.job = Some(job.clone());
            }
            Pixels::Marker(marker) => {
                self.defers = true;
                if let Marker::TileBegin(tile) = marker {
                    self.tags.tile = tile.rect;
                }
            }
            _ => {}
        }
        let tagged = (packet, entry.map(|entry| table.get(entry).clone()));
        if can_wait || needs_only_a_tag {
            self.tags.file(tagged, self.job.as_ref().map_or(1, |job| job.targets.samples));
        } else {
            self.visible.push_back(tagged);
        }
        Some((time, Note::new(entry.unwrap_or_default(), Effects::RELEASES.when(entry.is_some()))))
    }

    fn time(&self, packet: &Pixels) -> Time {
        match packet {
            Pixels::Quad(quad) => self.rate.quad(quad),
            Pixels::Block(block, _) => self.rate.block(*block),
            Pixels::Marker(_) => Time::CYCLE,
        }
    }

    /// Sends the next visible packet on. Fails with the cycle in which there may be one.
    fn emit(
        &mut self,
        now: Cycle,
        table: &mut PrimitiveTable,
        memory: &mut Requests,
    ) -> Result<(Time, PixelPacket), Cycle> {
        let Some((next, primitive)) = self.visible.front() else { return Err(NEVER) };
        let old = next.entry();
        let mut time = self.time(next);
        if let Some((_, entry)) = self.entries.take_if(|(known, _)| Some(*known) != old) {
            table.release(entry, now);
        }
        if let (None, Some(old), Some(primitive), Some(job)) = (self.entries, old, primitive, &self.shaded_job) {
            let until = table.room_at(Bank::Visible);
            if until > now {
                return Err(until);
            }
            self.entries = Some((old, table.enter(Bank::Visible, primitive.clone())));
            if job.draw().is_some() {
                self.counters.visible_primitives += 1;
                time = time.max(self.delivery.charge(primitive));
                let bytes = record_bytes(job, primitive, self.chip.binner.store_planes).all;
                memory.push(Access::load(primitive.record.get(), bytes));
            }
        }
        let (mut packet, _) = self.visible.pop_front().ok_or(NEVER)?;
        match (&mut *packet, self.entries) {
            (Pixels::Marker(Marker::Begin(job)), _) => self.shaded_job = Some(job.clone()),
            (Pixels::Quad(Quad { entry, .. }) | Pixels::Block(_, entry), Some((_, new))) => {
                *entry = new;
                table.hold(new);
            }
            _ => {}
        }
        Ok((time, packet))
    }
}

impl Unit for TagBufferUnit {
    type In = PixelPacket;
    type Out = PixelPacket;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let unit = Self {
            chip: chip.clone(),
            rate: QuadRate::new(chip, chip.depth.rate),
            delivery: Delivery::from_list(chip),
            tags: Tags::default(),
            job: None,
            defers: true,
            held: SkidBuffer::EMPTY,
            visible: VecDeque::new(),
            shaded_job: None,
            entries: None,
            counters: Counters::default(),
        };
        let latency = if chip.binner.store_planes { 0 } else { chip.setup.latency };
        let spec = Spec::new(chip.fifo.tag_buffer, unit.rate.shortest(), latency);
        (unit, spec.with_memory(Client::Visible, chip.binner.queue))
    }

    fn bits(&self, widths: &Widths) -> Bits {
        Bits::new(widths.quad, widths.quad)
    }

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        let tile = chip.raster.tile;
        let tags = u64::from(chip.binner.tags);
        let samples = u64::from(tile.width * tile.height) * widths.demands.samples;
        storage.tag_buffer += u64::from(chip.tile_buffers()) * (samples * bits_for(tags + 1) + tags * ADDRESS_BITS);
        storage.primitives += PrimitiveTable::bits(chip, widths);
    }

    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        let absorbed = self.absorb(input, ports.primitives);
        let (time, note) = absorbed.unwrap_or_default();
        match self.emit(now, ports.primitives, memory) {
            Ok((length, packet)) => Step::Noted(length.max(time), Some(packet), note),
            Err(_) if absorbed.is_some() => Step::Noted(time, None, note),
            Err(_) if self.visible.is_empty() => Step::Starved,
            Err(until) => Step::Wait(Activity::Blocked, until),
        }
    }

    fn has_more(&self) -> bool {
        true
    }

    fn started(&mut self, _: Cycle, last: Cycle, note: Note, ports: &mut Ports) {
        if note.has(Effects::RELEASES) {
            ports.primitives.release(note.entry(), last);
        }
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("tag_buffer", into);
        self.delivery.list_counters(into);
    }
}

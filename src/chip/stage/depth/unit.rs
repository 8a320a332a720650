//! What a depth test costs, and which of the two units does it.

use std::rc::Rc;

use super::{AllCounters, fill, test};
use crate::chip::clock::{Counter, Cycle, Inlet, Signal, Time};
use crate::chip::command::Rect;
use crate::chip::config::{Chip, RasterMode, keys};
use crate::chip::memory::{Access, Client, Requests, Store};
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Carrier, Flush, Marker, PixelPacket, Pixels, Quad, bits};
use crate::chip::signal::{BLOCK, HierarchicalZ, Queries};
use crate::chip::state::context::PixelState;
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::{QuadRate, Spec, Step, Unit, tile};

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub store: &'a mut Store,
    pub queries: &'a mut Queries,
    pub hierarchical_z: &'a mut HierarchicalZ,
    /// The markers that the late unit has taken.
    pub late_markers: &'a mut Signal<u64>,
}

pub type EarlyDepthUnit = DepthUnit<false>;
pub type LateDepthUnit = DepthUnit<true>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Early,
    Late,
}

/// What a unit has to do with the depth work of the job in hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    None,
    AboutToBegin,
    Working,
}

pub struct DepthUnit<const IS_LATE: bool> {
    keys: keys::Depth,
    rate: QuadRate,
    is_tiled: bool,
    double_buffer: bool,
    job: Option<Rc<Job>>,
    /// The state of a draw that this unit owns, and the query that this unit counts samples for.
    state: Option<Rc<PixelState>>,
    query: u32,
    role: Role,
    carrier: Carrier,
    markers: u64,
    /// The marker of the last job that the late unit owns.
    last_late: u64,
    counters: AllCounters,
}

impl<const IS_LATE: bool> DepthUnit<IS_LATE> {
    const PLACE: Place = if IS_LATE { Place::Late } else { Place::Early };

    #[cold]
    fn take_marker(&mut self, marker: &Marker, now: Cycle, ports: &mut Ports, memory: &mut Requests) {
        if std::mem::replace(&mut self.role, Role::None) == Role::Working {
            ports.hierarchical_z.close(ports.store, memory);
        }
        self.markers += 1;
        self.state = None;
        match (marker, Self::PLACE) {
            (Marker::Begin(job), _) => {
                let owner = if self.keys.early && job.may_test_early() { Place::Early } else { Place::Late };
                let state = job.draw().map(|draw| &draw.context.pixel);
                if job.uses_depth() && owner == Self::PLACE {
                    (self.role, self.state) = (Role::AboutToBegin, state.cloned());
                }
                self.query = state.filter(|_| Self::PLACE == Place::Late).map_or(0, |state| state.query);
                if job.uses_depth() && owner == Place::Late {
                    self.last_late = self.markers;
                }
                self.job = Some(job.clone());
            }
            (Marker::Fence { flush, .. }, Place::Late) if *flush != Flush::No => memory.push(Access::Flush),
            (Marker::TileBegin(tile), Place::Early) => tile::load(tile.depth.as_ref(), tile.rect, memory.accesses),
            (Marker::TileEnd(tile), Place::Late) => {
                tile::store(tile.depth.as_ref(), tile.rect, self.double_buffer, memory.accesses)
            }
            _ => {}
        }
        if Self::PLACE == Place::Late {
            ports.late_markers.set(now, self.markers);
        }
    }

    /// Returns false if the quad goes no further.
    #[inline(always)]
    fn take_quad(&mut self, quad: &mut Quad, ports: &mut Ports, memory: &mut Requests) -> bool {
        let Some(state) = &self.state else {
            ports.queries.count(self.query, quad.mask);
            return true;
        };
        self.carrier.receive(quad);
        let (Some(view), Some(primitive)) = (&state.targets.depth, &self.carrier.primitive) else { return false };
        let read = if state.depth.reads() { self.rate.reading_lanes(quad) } else { 0 };
        let written = test(*ports.vectors, ports.store, state, primitive, quad, &mut self.counters);
        if ports.hierarchical_z.is_on {
            ports.hierarchical_z.note_quad(view, quad, written, ports.store, memory);
        }
        if !self.is_tiled && read | written != 0 {
            memory.cache().quad(&view.layout, quad.position(), read | written, read != 0, written != 0);
        }
        ports.queries.count(self.query, quad.mask);
        let goes_on = self.rate.goes_on(quad);
        if goes_on {
            self.carrier.hand_on(quad);
        } else if Self::PLACE == Place::Early {
            self.counters.depth.early_dropped_quads += 1;
        }
        goes_on
    }

    /// Returns false if the unit must wait for the late one.
    #[cold]
    fn begin(&mut self, now: Cycle, ports: &mut Ports, memory: &mut Requests) -> bool {
        if Self::PLACE == Place::Early && self.last_late > 0 && ports.late_markers.get(now) <= self.last_late {
            return false;
        }
        self.role = Role::Working;
        self.job.iter().for_each(|job| ports.hierarchical_z.bind(job, ports.store, memory));
        true
    }

    /// Returns false if the block goes no further.
    #[cold]
    fn take_block(&mut self, block: Rect, ports: &mut Ports, memory: &mut Requests) -> bool {
        let Some(job) = &self.job else { return true };
        let (Work::Fill(clear), Some(view), true) = (&job.work, &job.targets.depth, self.role == Role::Working) else {
            return true;
        };
        fill(ports.store, job, clear, block);
        let summary = &mut *ports.hierarchical_z;
        block.split([BLOCK; 2], |part| summary.note_block(view, part.x, part.y, ports.store));
        if !self.is_tiled {
            view.layout.pieces(block, |part, piece| {
                if summary.clears_fast(view, ports.store, clear.rect, part) {
                    self.counters.depth.fast_clears += 1;
                    memory.set_line_size(piece.first, 0);
                    memory.push(Access::Discard(piece.first));
                } else {
                    summary.note_write(view, part.x, part.y, ports.store, memory);
                    memory.accesses.lines(piece.first, piece.last, false, true);
                }
            });
        }
        clear.color.is_some()
    }
}

impl<const IS_LATE: bool> Unit for DepthUnit<IS_LATE> {
    type In = PixelPacket;
    type Out = PixelPacket;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip) -> (Self, Spec) {
        let unit = Self {
            keys: chip.depth.clone(),
            rate: QuadRate::new(chip, chip.depth.rate),
            is_tiled: chip.raster.mode == RasterMode::Tiled,
            double_buffer: chip.binner.double_buffer,
            job: None,
            state: None,
            query: 0,
            role: Role::None,
            carrier: Carrier::default(),
            markers: 0,
            last_late: 0,
            counters: AllCounters::default(),
        };
        let client = if unit.is_tiled && IS_LATE { Client::DepthOut } else { Client::Depth };
        let spec = Spec {
            fifo: if IS_LATE { chip.fifo.late_z } else { chip.fifo.early_z },
            entry_bits: bits::QUAD + bits::DEPTHS + if IS_LATE { bits::COLORS } else { 0 },
            period: unit.rate.shortest(),
            shortest: unit.rate.shortest(),
            latency: chip.depth.latency,
            memory: Some((client, chip.depth.queue)),
        };
        (unit, spec)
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
            return Step::Sync;
        }
        let Some(mut packet) = input.pop() else { return Step::Starved };
        let (length, goes_on) = match &mut *packet {
            Pixels::Quad(quad) => (self.rate.quad(quad), self.take_quad(quad, ports, memory)),
            Pixels::Block(block) => (self.rate.block(*block), self.take_block(*block, ports, memory)),
            Pixels::Marker(marker) => {
                self.take_marker(marker, now, ports, memory);
                (Time::CYCLE, true)
            }
        };
        Step::Done(length, packet.kept_if(goes_on))
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        self.role == Role::AboutToBegin
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list(into);
    }
}

//! The depth unit, which stands twice in the pipe: before the fragment stage and after it.
//!
//! One of the two does each job's depth and stencil work, and the other passes its quads on. They share a cache, so
//! after a job that was tested late the early unit waits until that job has drained.

mod compress;
mod summary;
mod test;

use std::hint::cold_path;
use std::rc::Rc;

pub use summary::{BLOCK, Summary};
pub use test::{DepthState, depth_unit, precision_mask, test};

use super::context::PixelState;
use super::job::Fill;
use super::pace::PixelPace;
use super::packet::{Carrier, Flush};
use super::shell::{Spec, Step};
use super::{Job, Machine, Marker, PixelPacket, Pixels, Quad, Unit, Wires, Work, binner};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::command::Rect;
use crate::chip::config::{Chip, RasterMode, keys};
use crate::chip::memory::{Access, Accesses, Client};

counters! {
    Counters {
        /// Samples that took the depth test.
        tested,
        /// Samples that failed it.
        failed,
        /// Samples whose depth was written.
        written,
        /// Quads that the early unit dropped, and that were never shaded.
        early_dropped_quads,
        /// Pieces of clears that only marked their line.
        fast_clears,
    }
}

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

pub struct DepthUnit {
    place: Place,
    keys: keys::Depth,
    pace: PixelPace,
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
}

/// Adds the quad's samples to the occlusion query.
#[inline(always)]
pub fn count_for_query(machine: &mut Machine, query: u32, quad: &Quad) {
    #[cold]
    fn count(machine: &mut Machine, query: u32, mask: u32) {
        *machine.queries.entry(query).or_default() += u64::from(mask.count_ones());
    }
    if query != 0 {
        count(machine, query, quad.mask);
    }
}

/// The depth and stencil part of a clear.
pub fn fill(machine: &mut Machine, job: &Job, fill: &Fill, block: Rect) {
    if let (Some(view), Some(value)) = (&job.targets.depth, fill.depth) {
        view.fill(machine.store.bytes_mut(view.slot), block, value.raw, value.mask);
    }
}

impl DepthUnit {
    pub fn new(chip: &Chip, place: Place) -> Self {
        Self {
            place,
            keys: chip.depth.clone(),
            pace: PixelPace::new(chip, chip.depth.rate),
            is_tiled: chip.raster.mode == RasterMode::Tiled,
            double_buffer: chip.binner.double_buffer,
            job: None,
            state: None,
            query: 0,
            role: Role::None,
            carrier: Carrier::default(),
            markers: 0,
            last_late: 0,
        }
    }

    #[inline(never)]
    fn take_marker(&mut self, marker: &Marker, machine: &Machine, wires: &mut Wires, accesses: &mut Accesses) {
        if std::mem::replace(&mut self.role, Role::None) == Role::Working {
            wires.depth_summary.close(&machine.store, &mut wires.memory);
        }
        self.markers += 1;
        self.state = None;
        match (marker, self.place) {
            (Marker::Begin(job), _) => {
                let owner = if self.keys.early && job.may_test_early() { Place::Early } else { Place::Late };
                let state = job.draw().map(|draw| &draw.context.pixel);
                if job.uses_depth() && owner == self.place {
                    (self.role, self.state) = (Role::AboutToBegin, state.cloned());
                }
                self.query = state.filter(|_| self.place == Place::Late).map_or(0, |state| state.query);
                if job.uses_depth() && owner == Place::Late {
                    self.last_late = self.markers;
                }
                self.job = Some(job.clone());
            }
            (Marker::Fence { flush, .. }, Place::Late) if *flush != Flush::No => accesses.push(Access::Flush),
            (Marker::TileBegin(tile), Place::Early) => binner::load(tile.depth.as_ref(), tile.rect, accesses),
            (Marker::TileEnd(tile), Place::Late) => {
                binner::store(tile.depth.as_ref(), tile.rect, self.double_buffer, accesses)
            }
            _ => {}
        }
        if self.place == Place::Late {
            wires.progress.next().late_markers = self.markers;
        }
    }

    /// Returns false if the quad goes no further.
    #[inline(always)]
    fn take_quad(
        &mut self,
        quad: &mut Quad,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> bool {
        let Some(state) = &self.state else {
            count_for_query(machine, self.query, quad);
            return true;
        };
        self.carrier.receive(quad);
        let (Some(view), Some(primitive)) = (&state.targets.depth, &self.carrier.primitive) else { return false };
        let read = if state.depth.reads() { self.pace.reading_lanes(quad) } else { 0 };
        let written = test(machine, state, primitive, quad);
        if wires.depth_summary.is_on {
            wires.depth_summary.note_quad(view, quad, written, &machine.store, &mut wires.memory);
        }
        if !self.is_tiled && read | written != 0 {
            wires.memory.cache(Client::Depth, accesses).quad(
                &view.layout,
                quad.position(),
                read | written,
                read != 0,
                written != 0,
            );
        }
        count_for_query(machine, self.query, quad);
        let goes_on = self.pace.goes_on(quad);
        if goes_on {
            self.carrier.hand_on(quad);
        } else if self.place == Place::Early {
            machine.counters.depth.early_dropped_quads += 1;
        }
        goes_on
    }

    /// Returns false if the unit must wait for the late one.
    #[cold]
    fn begin(&mut self, machine: &Machine, wires: &mut Wires) -> bool {
        if self.place == Place::Early && self.last_late > 0 && wires.progress.get().late_markers <= self.last_late {
            return false;
        }
        self.role = Role::Working;
        self.job.iter().for_each(|job| wires.depth_summary.bind(job, &machine.store, &mut wires.memory));
        true
    }

    /// Returns false if the block goes no further.
    #[inline(never)]
    fn take_block(&self, block: Rect, machine: &mut Machine, wires: &mut Wires, accesses: &mut Accesses) -> bool {
        let Some(job) = &self.job else { return true };
        let (Work::Fill(clear), Some(view), true) = (&job.work, &job.targets.depth, self.role == Role::Working) else {
            return true;
        };
        fill(machine, job, clear, block);
        let Wires { depth_summary: summary, memory, .. } = wires;
        block.split([BLOCK; 2], |part| summary.note_block(view, part.x, part.y, &machine.store));
        if !self.is_tiled {
            view.layout.pieces(block, |part, piece| {
                if summary.clears_fast(view, &machine.store, clear.rect, part) {
                    machine.counters.depth.fast_clears += 1;
                    memory.set_depth_size(piece.first, 0);
                    accesses.push(Access::Discard(piece.first));
                } else {
                    summary.note_write(view, part.x, part.y, &machine.store, memory);
                    accesses.lines(piece.first, piece.last, false, true);
                }
            });
        }
        clear.color.is_some()
    }
}

impl Unit for DepthUnit {
    type In = PixelPacket;
    type Out = PixelPacket;

    fn spec(&self) -> Spec {
        let client = if self.is_tiled && self.place == Place::Late { Client::DepthOut } else { Client::Depth };
        let period = self.pace.shortest();
        Spec { period, shortest: period, latency: self.keys.latency, memory: Some((client, self.keys.queue)) }
    }

    #[inline(always)]
    fn step(
        &mut self,
        input: &mut impl Inlet<Self::In>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Step<Self::Out> {
        if self.role == Role::AboutToBegin && !self.begin(machine, wires) {
            return Step::Sync;
        }
        let Some(mut packet) = input.pop() else { return Step::Starved };
        let (length, goes_on) = match &mut *packet {
            Pixels::Quad(quad) => (self.pace.quad(quad), self.take_quad(quad, machine, wires, accesses)),
            Pixels::Block(block) => {
                cold_path();
                (self.pace.block(*block), self.take_block(*block, machine, wires, accesses))
            }
            Pixels::Marker(marker) => {
                cold_path();
                self.take_marker(marker, machine, wires, accesses);
                (Time::CYCLE, true)
            }
        };
        Step::Done(length, wires.spares.keep_unless(goes_on, packet))
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        self.role == Role::AboutToBegin
    }

    fn job(&self) -> u32 {
        self.job.as_ref().map_or(0, |job| job.id)
    }
}

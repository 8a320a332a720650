//! The depth unit, which stands twice in the pipe: before the fragment stage and after it.
//!
//! One of the two does each job's depth and stencil work, and the other passes its quads on. They share a cache, so
//! after a job that was tested late the early unit waits until that job has drained.

mod compress;
mod summary;
mod test;

use std::rc::Rc;

pub use summary::{BLOCK, Summary};
pub use test::{DepthState, depth_unit, precision_mask, test};

use super::job::Fill;
use super::pace::PixelPace;
use super::packet::{Carrier, Flush};
use super::shell::{Spec, Step};
use super::{Job, Machine, Marker, Packet, PixelPacket, Pixels, Quad, Unit, Wires, Work, binner};
use crate::clock::{Inlet, Time, counters};
use crate::command::Rect;
use crate::config::{Chip, RasterMode, keys};
use crate::memory::{Access, Accesses, Client};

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

pub struct DepthUnit {
    place: Place,
    keys: keys::Depth,
    pace: PixelPace,
    is_tiled: bool,
    double_buffer: bool,
    job: Option<Rc<Job>>,
    /// Whether this unit does the depth work of the job in hand, and whether it has begun to.
    owns_job: bool,
    has_begun: bool,
    carrier: Carrier,
    markers: u64,
    /// The marker of the last job that the late unit owns.
    last_late: u64,
}

/// Adds the quad's samples to the occlusion query.
#[inline(always)]
pub fn count_for_query(machine: &mut Machine, query: u32, quad: &Quad) {
    if query != 0 {
        *machine.queries.entry(query).or_default() += u64::from(quad.mask.count_ones());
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
            owns_job: false,
            has_begun: false,
            carrier: Carrier::default(),
            markers: 0,
            last_late: 0,
        }
    }

    #[inline(never)]
    fn take_marker(&mut self, marker: &Marker, machine: &Machine, wires: &mut Wires, accesses: &mut Accesses) {
        if std::mem::take(&mut self.has_begun) {
            wires.depth_summary.close(&machine.store, &mut wires.memory);
        }
        self.markers += 1;
        self.owns_job = false;
        match (marker, self.place) {
            (Marker::Begin(job), _) => {
                let owner = if self.keys.early && job.may_test_early() { Place::Early } else { Place::Late };
                self.owns_job = job.uses_depth() && owner == self.place;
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
        let Some(state) = self.job.as_ref().and_then(|job| job.draw()).map(|draw| &*draw.context.pixel) else {
            return true;
        };
        self.carrier.receive(quad);
        if self.owns_job
            && let (Some(view), Some(primitive)) = (&state.targets.depth, &self.carrier.primitive)
        {
            let read = if state.depth.reads() { self.pace.reading_lanes(quad) } else { 0 };
            let written = test(machine, state, primitive, quad);
            if written != 0 && wires.depth_summary.is_on() {
                for lane in (0..4).filter(|lane| written >> lane & 1 == 1) {
                    let (x, y) = quad.lane_position(lane);
                    wires.depth_summary.note_write(view, x, y, &machine.store, &mut wires.memory);
                }
            }
            if !self.is_tiled && read | written != 0 {
                accesses.quad(&view.layout, quad.position(), read | written, read != 0, written != 0);
            }
        }
        let goes_on = self.pace.reading_lanes(quad) != 0;
        if goes_on {
            self.carrier.hand_on(quad);
        }
        match self.place {
            Place::Early => machine.counters.depth.early_dropped_quads += u64::from(!goes_on),
            Place::Late => count_for_query(machine, state.query, quad),
        }
        goes_on
    }

    /// Returns false if the block goes no further.
    #[inline(never)]
    fn take_block(&self, block: Rect, machine: &mut Machine, wires: &mut Wires, accesses: &mut Accesses) -> bool {
        let Some(job) = &self.job else { return true };
        let (Work::Fill(clear), Some(view), true) = (&job.work, &job.targets.depth, self.owns_job) else { return true };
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
        if self.owns_job && !self.has_begun {
            if self.place == Place::Early && self.last_late > 0 && wires.progress.get().late_markers <= self.last_late {
                return Step::Sync;
            }
            self.has_begun = true;
            self.job.iter().for_each(|job| wires.depth_summary.bind(job, &machine.store, &mut wires.memory));
        }
        let Some(mut packet) = input.pop() else { return Step::Starved };
        let (length, goes_on) = match &mut *packet {
            Packet::Data(Pixels::Quad(quad)) => (self.pace.quad(quad), self.take_quad(quad, machine, wires, accesses)),
            Packet::Data(Pixels::Block(block)) => {
                (self.pace.block(*block), self.take_block(*block, machine, wires, accesses))
            }
            Packet::Marker(marker) => {
                self.take_marker(marker, machine, wires, accesses);
                (Time::CYCLE, true)
            }
        };
        Step::Done(length, wires.spares.keep_unless(goes_on, packet))
    }

    fn has_more(&self) -> bool {
        self.owns_job && !self.has_begun
    }

    fn job(&self) -> u32 {
        self.job.as_ref().map_or(0, |job| job.id)
    }
}

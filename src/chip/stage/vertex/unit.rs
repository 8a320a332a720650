//! What a vertex costs.

use std::rc::Rc;

use super::{Assembler, Counters};
use crate::chip::clock::{Counter, Cycle, Inlet, Signal, Storage, Time};
use crate::chip::config::{Chip, keys};
use crate::chip::memory::{Access, Client, Requests, Store};
use crate::chip::packet::{Assembled, Marker, Packet, Widths};
use crate::chip::state::{Context, Job, job};
use crate::chip::unit::{Bits, Spec, Step, Unit, duration, period};

/// The first of a draw, and the last four.
const ASSEMBLED_VERTICES: u64 = 5;

pub struct Ports<'a> {
    pub store: &'a Store,
    /// The last job whose vertices have all been read.
    pub fetched: &'a mut Signal<u32>,
}

pub struct VertexUnit {
    keys: keys::Vertex,
    reads_memory: bool,
    assembler: Assembler,
    job: Option<Rc<Job>>,
    index_time: Time,
    /// Of a vertex of the job in hand.
    shade_time: Time,
    buffer_epoch: u64,
    counters: Counters,
}

impl VertexUnit {
    fn shade_time(&self, context: &Context) -> Time {
        let lights = context.lighting.lights.len() * context.lighting.vertex_sides();
        let mapped = context.texturing.units.iter().filter(|unit| context.geometry.maps(unit.index)).count();
        let mappings = mapped + usize::from(context.geometry.displacement.is_some());
        let extra =
            duration(self.keys.light_cycles) * lights as u32 + duration(self.keys.texgen_cycles) * mappings as u32;
        (period(self.keys.rate) + extra).max(self.index_time)
    }
}

impl Unit for VertexUnit {
    type In = Marker;
    type Out = Packet<Assembled>;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let keys = &chip.vertex;
        let unit = Self {
            keys: keys.clone(),
            reads_memory: chip.uses("vertex_cache.size"),
            assembler: Assembler::new(keys.reuse),
            job: None,
            index_time: period(keys.index_rate),
            shade_time: Time::ZERO,
            buffer_epoch: 0,
            counters: Counters::default(),
        };
        let spec = Spec { shortest: unit.index_time, ..Spec::new(chip.fifo.vertex, period(keys.rate), keys.latency) };
        (unit, spec.with_memory(Client::Vertex, keys.queue))
    }

    /// Attributes wait in the cache, and a vertex comes out at a time.
    fn bits(&self, widths: &Widths) -> Bits {
        Bits { input: widths.job, queued: widths.job, result: widths.vertex }
    }

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        // The line of indices in hand, and the one that is read ahead.
        let index_lines = if self.reads_memory { 2 * 8 * u64::from(chip.vertex_cache.line.0) } else { 0 };
        storage.queues += ASSEMBLED_VERTICES * widths.vertex + index_lines;
        storage.vertex_reuse += u64::from(self.keys.reuse) * (widths.vertex + u64::from(u32::BITS));
    }

    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        let accesses = self.reads_memory.then_some(&mut *memory.accesses);
        if let Some(draw) = self.job.as_ref().and_then(|job| job.draw())
            && let Some(stride) = self.assembler.next(draw, ports.store, &mut self.counters, accesses)
        {
            let length = if stride.shaded { self.shade_time } else { self.index_time };
            return Step::Done(length, stride.primitive.map(Packet::Data));
        }
        let Some(marker) = input.pop() else { return Step::Starved };
        ports.fetched.set(now, marker.completes());
        if let Marker::Begin(job) = &marker {
            if let Some(draw) = job.draw() {
                self.assembler.start(draw);
                self.shade_time = self.shade_time(&draw.context);
            }
            if self.buffer_epoch != job.epochs.buffers {
                self.buffer_epoch = job.epochs.buffers;
                memory.push(Access::Flush);
            }
            self.job = Some(job.clone());
        }
        Step::Done(Time::CYCLE, Some(marker.into()))
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        true
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("vertex", into);
    }
}

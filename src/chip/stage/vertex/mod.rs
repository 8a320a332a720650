//! The vertex stage: fetch, transform, lighting, texture coordinates and primitive assembly.

mod assemble;
mod fetch;
mod geometry;
mod shade;

use std::rc::Rc;

pub use assemble::{Assembled, Assembler, Shape};
pub use fetch::{Inputs, read_index};
pub use geometry::{Geometry, Transform};
pub use shade::Vertex;

use super::context::Context;
use super::pace::{duration, period};
use super::shell::{Spec, Step};
use super::{Job, Machine, Marker, Packet, Unit, Wires};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::config::{Chip, keys};
use crate::chip::memory::{Access, Accesses, Client};

counters! {
    Counters {
        /// Vertices that were fetched and transformed.
        shaded,
        /// Vertices found in the cache of transformed vertices.
        reused,
        /// Points, lines and triangles assembled.
        primitives,
    }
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
}

impl VertexUnit {
    pub fn new(chip: &Chip) -> Self {
        Self {
            keys: chip.vertex.clone(),
            reads_memory: !chip.memory.direct_vertices,
            assembler: Assembler::new(chip.vertex.reuse),
            job: None,
            index_time: period(chip.vertex.index_rate),
            shade_time: Time::ZERO,
            buffer_epoch: 0,
        }
    }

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

    fn spec(&self) -> Spec {
        let memory = Some((Client::Vertex, self.keys.queue));
        Spec { period: period(self.keys.rate), shortest: self.index_time, latency: self.keys.latency, memory }
    }

    fn step(
        &mut self,
        input: &mut impl Inlet<Marker>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Step<Self::Out> {
        if let Some(draw) = self.job.as_ref().and_then(|job| job.draw())
            && let Some(stride) = self.assembler.next(
                draw,
                &machine.store,
                &mut machine.counters.vertex,
                self.reads_memory.then_some(&mut *accesses),
            )
        {
            let length = if stride.shaded { self.shade_time } else { self.index_time };
            return Step::Done(length, stride.primitive.map(Packet::Data));
        }
        let Some(marker) = input.pop() else { return Step::Starved };
        wires.progress.next().fetched = marker.completes();
        if let Marker::Begin(job) = &marker {
            if let Some(draw) = job.draw() {
                self.assembler.start(draw);
                self.shade_time = self.shade_time(&draw.context);
            }
            if std::mem::replace(&mut self.buffer_epoch, job.epochs.buffers) != job.epochs.buffers {
                accesses.push(Access::Flush);
            }
            self.job = Some(job.clone());
        }
        Step::Done(Time::CYCLE, Some(marker.into()))
    }

    fn job(&self) -> u32 {
        self.job.as_ref().map_or(0, |job| job.id)
    }
}

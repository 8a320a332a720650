//! Setup: the divide, the viewport, culling, and the edges and planes that the pixel stages evaluate.

mod datapath;
mod line;
mod planes;
mod point;
mod primitive;
mod state;

use std::rc::Rc;

pub use datapath::Setup;
pub use primitive::{Gradient, Plane, Primitive, Smoothing, Stipple, sample_positions};
pub use state::{PIXEL, RasterState};

use super::expander::Expander;
use super::pace::{duration, period};
use super::shell::{Spec, Step};
use super::vertex::Assembled;
use super::{Machine, Packet, Unit, Wires};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::config::Chip;
use crate::chip::memory::Accesses;

counters! {
    Counters {
        /// Triangles that reached setup.
        triangles,
        /// Lines that reached setup.
        lines,
        /// Points that reached setup.
        points,
        /// Triangles dropped for their facing.
        culled,
    }
}

pub struct SetupUnit {
    setup: Setup,
    /// The job that `setup` was made for.
    setup_job: u32,
    expander: Expander<Rc<Primitive>>,
    primitive_time: Time,
    cull_time: Time,
    gradient_time: Time,
    latency: u32,
}

impl SetupUnit {
    pub fn new(chip: &Chip) -> Self {
        let keys = &chip.setup;
        Self {
            setup: Setup::default(),
            setup_job: 0,
            expander: Expander::new(),
            primitive_time: period(keys.rate),
            // Culling is the first part of setting up, so it cannot take longer.
            cull_time: period(keys.cull_rate).min(period(keys.rate)),
            gradient_time: duration(keys.gradient_cycles),
            latency: keys.latency,
        }
    }
}

impl Unit for SetupUnit {
    type In = Packet<Assembled>;
    type Out = Packet<Rc<Primitive>>;
    const USES_MEMORY: bool = false;

    fn spec(&self) -> Spec {
        Spec { period: self.primitive_time, shortest: self.cull_time, latency: self.latency, memory: None }
    }

    fn step(
        &mut self,
        input: &mut impl Inlet<Self::In>,
        machine: &mut Machine,
        _: &mut Wires,
        _: &mut Accesses,
    ) -> Step<Self::Out> {
        if self.setup_job != self.expander.job() {
            (self.setup, self.setup_job) = (Setup::default(), self.expander.job());
        }
        self.expander.step(input, self.primitive_time, |context, primitive, results| {
            self.setup.run(context, &primitive, results, &mut machine.counters.setup);
            results
                .front()
                .map_or(self.cull_time, |result| self.primitive_time + self.gradient_time * result.has_gradients.into())
        })
    }

    fn job(&self) -> u32 {
        self.expander.job()
    }
}

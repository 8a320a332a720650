//! What setting up a primitive costs.

use std::rc::Rc;

use super::{Counters, Setup};
use crate::chip::clock::{Counter, Cycle, Inlet, Time};
use crate::chip::config::Chip;
use crate::chip::memory::Requests;
use crate::chip::packet::{Assembled, Packet, Primitive, bits};
use crate::chip::unit::{Expander, NoPorts, Spec, Step, Unit, duration, period};

pub struct SetupUnit {
    setup: Setup,
    /// The job that `setup` was made for.
    setup_job: u32,
    expander: Expander<Rc<Primitive>>,
    primitive_time: Time,
    cull_time: Time,
    gradient_time: Time,
    counters: Counters,
}

impl Unit for SetupUnit {
    type In = Packet<Assembled>;
    type Out = Packet<Rc<Primitive>>;
    type Ports<'a> = NoPorts;

    fn new(chip: &Chip) -> (Self, Spec) {
        let keys = &chip.setup;
        let unit = Self {
            setup: Setup::default(),
            setup_job: 0,
            expander: Expander::new(),
            primitive_time: period(keys.rate),
            // Culling is the first part of setting up, so it cannot take longer.
            cull_time: period(keys.cull_rate).min(period(keys.rate)),
            gradient_time: duration(keys.gradient_cycles),
            counters: Counters::default(),
        };
        let spec = Spec {
            fifo: chip.fifo.setup,
            entry_bits: bits::TRIANGLE,
            period: unit.primitive_time,
            shortest: unit.cull_time,
            latency: keys.latency,
            memory: None,
        };
        (unit, spec)
    }

    fn step(
        &mut self,
        _: Cycle,
        input: &mut impl Inlet<Self::In>,
        _: &mut NoPorts,
        _: &mut Requests,
    ) -> Step<Self::Out> {
        if self.setup_job != self.expander.job() {
            self.setup = Setup::default();
            self.setup_job = self.expander.job();
        }
        self.expander.step(input, self.primitive_time, |context, primitive, results| {
            self.setup.run(context, &primitive, results, &mut self.counters);
            results
                .front()
                .map_or(self.cull_time, |result| self.primitive_time + self.gradient_time * result.has_gradients.into())
        })
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        true
    }

    fn job(&self) -> u32 {
        self.expander.job()
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("setup", into);
    }
}

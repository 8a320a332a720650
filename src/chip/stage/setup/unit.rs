//! What setting up a primitive costs.

use std::rc::Rc;

use super::{Counters, Setup};
use crate::chip::clock::{Counter, Cycle, Inlet, Time};
use crate::chip::config::Chip;
use crate::chip::memory::Requests;
use crate::chip::packet::{Assembled, Packet, Primitive, Widths};
use crate::chip::unit::{Bits, Delivery, Expander, NoPorts, Spec, Step, Unit, period};

pub struct SetupUnit {
    setup: Setup,
    /// The job that `setup` was made for.
    setup_job: u32,
    expander: Expander<Rc<Primitive>>,
    /// `None` if a later stage pays for it.
    delivery: Option<Delivery>,
    cull_time: Time,
    counters: Counters,
}

impl Unit for SetupUnit {
    type In = Packet<Assembled>;
    type Out = Packet<Rc<Primitive>>;
    type Ports<'a> = NoPorts;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let keys = &chip.setup;
        let pays = if chip.is_tiled() { !chip.has_host_geometry() } else { keys.overlap };
        let unit = Self {
            setup: Setup::default(),
            setup_job: 0,
            expander: Expander::new(),
            delivery: pays.then(|| Delivery::new(chip, false)),
            // Culling is the first part of setting up, so it cannot take longer.
            cull_time: period(keys.cull_rate).min(period(keys.rate)),
            counters: Counters::default(),
        };
        let spec = Spec { shortest: unit.cull_time, ..Spec::new(chip.fifo.setup, period(keys.rate), keys.latency) };
        (unit, spec)
    }

    fn bits(&self, widths: &Widths) -> Bits {
        Bits::new(widths.triangle, widths.primitive)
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
        let step = self.expander.step(input, Time::ZERO, |context, primitive, results| {
            self.setup.run(context, &primitive, results, &mut self.counters);
            Time::ZERO
        });
        match (step, &mut self.delivery) {
            (Step::Done(_, Some(Packet::Data(primitive))), Some(delivery)) => {
                Step::Done(delivery.charge(&primitive), Some(Packet::Data(primitive)))
            }
            (Step::Done(_, result @ (None | Some(Packet::Data(_)))), _) => Step::Done(self.cull_time, result),
            (other, _) => other,
        }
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
        self.delivery.iter().for_each(|delivery| delivery.list_counters(into));
    }
}

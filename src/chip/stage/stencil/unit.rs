//! The account of the stencil unit's cycles.
//!
//! The depth unit that calls it waits for the slower of the two tests, and tells it here of each quad.

use crate::chip::clock::{Activity, Cycle, NEVER, Signal, Throttle, Time};
use crate::chip::config::Chip;
use crate::chip::unit::{QuadRate, Side, SideUnit};

pub struct Ports<'a> {
    /// The quads that have taken the test, and their time.
    pub stencil_tests: &'a Signal<(u64, Time)>,
}

pub struct StencilUnit {
    period: Time,
    quads: u64,
    throttle: Throttle,
}

impl SideUnit for StencilUnit {
    type Ports<'a> = Ports<'a>;

    fn new(chip: &Chip) -> Self {
        Self { period: QuadRate::new(chip, chip.stencil_rate()).shortest(), quads: 0, throttle: Throttle::default() }
    }

    fn tick(&mut self, now: Cycle, ports: Ports, side: Side) -> Cycle {
        let (quads, time) = ports.stencil_tests.get(now);
        if quads > self.quads && self.throttle.free_cycle <= now {
            self.throttle.start(now, time.saturating_sub(self.throttle.work));
            self.quads = quads;
        }
        side.meter.record(now, self.throttle.busy_until(), Activity::Starved);
        if quads > self.quads { self.throttle.free_cycle } else { NEVER }
    }

    fn work(&self) -> (u64, Time) {
        (self.quads, self.throttle.work)
    }

    fn period(&self) -> Time {
        self.period
    }
}

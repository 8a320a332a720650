//! What clipping a primitive costs.

use super::{Counters, clip};
use crate::chip::clock::{Counter, Cycle, Inlet, Storage, Time};
use crate::chip::command::CLIP_PLANES;
use crate::chip::config::Chip;
use crate::chip::memory::Requests;
use crate::chip::packet::{Assembled, Packet, Widths};
use crate::chip::unit::{Bits, Expander, NoPorts, Spec, Step, Unit, duration, period};

/// Of a triangle that has been cut by the view volume and by every user plane.
const MOST_CORNERS: u64 = 3 + 6 + CLIP_PLANES as u64;

pub struct ClipUnit {
    expander: Expander<Assembled>,
    primitive_time: Time,
    plane_time: Time,
    counters: Counters,
}

impl Unit for ClipUnit {
    type In = Packet<Assembled>;
    type Out = Packet<Assembled>;
    type Ports<'a> = NoPorts;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let keys = &chip.clip;
        let period = period(keys.rate);
        let unit = Self {
            expander: Expander::new(),
            primitive_time: period,
            plane_time: duration(keys.plane_cycles),
            counters: Counters::default(),
        };
        (unit, Spec::new(chip.fifo.clip, period, keys.latency))
    }

    fn bits(&self, widths: &Widths) -> Bits {
        Bits::new(widths.triangle, widths.triangle)
    }

    fn count_storage(&self, _: &Chip, widths: &Widths, storage: &mut Storage) {
        storage.queues += MOST_CORNERS * widths.vertex;
    }

    fn step(
        &mut self,
        _: Cycle,
        input: &mut impl Inlet<Self::In>,
        _: &mut NoPorts,
        _: &mut Requests,
    ) -> Step<Self::Out> {
        self.expander.step(input, self.primitive_time, |context, primitive, results| {
            self.primitive_time + self.plane_time * clip(context, primitive, results, &mut self.counters)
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
        self.counters.list("clip", into);
    }
}

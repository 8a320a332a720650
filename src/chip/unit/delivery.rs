//! What it costs to have a primitive's planes ready for the rasterizer, whichever stage pays.

use super::{duration, period};
use crate::chip::clock::{Counter, Time, counters};
use crate::chip::config::Chip;
use crate::chip::packet::Primitive;

counters! {
    SetupCounters {
        /// Cycles of setting up, in whichever stage. In tiled mode each list entry is set up again.
        cycles,
    }
}

counters! {
    HostCounters {
        /// Bytes of set-up primitives that crossed the host bus.
        primitive_bytes,
        /// Cycles that those took.
        primitive_cycles,
    }
}

pub struct Delivery {
    setup: Time,
    gradients: Time,
    bus_bytes: u32,
    bus: Time,
    is_serial: bool,
    count: u64,
    /// All that setup took, and all that the stage was charged.
    setup_time: Time,
    pub time: Time,
}

impl Delivery {
    /// If the planes are stored, only the bus is left to pay.
    pub fn new(chip: &Chip, has_planes: bool) -> Self {
        let bus_bytes = chip.host.primitive_bytes;
        Self {
            setup: if has_planes { Time::ZERO } else { period(chip.setup.rate) },
            gradients: if has_planes { Time::ZERO } else { duration(chip.setup.gradient_cycles) },
            bus_bytes,
            bus: period(chip.host.rate) * bus_bytes,
            is_serial: !chip.setup.overlap,
            count: 0,
            setup_time: Time::ZERO,
            time: Time::ZERO,
        }
    }

    /// For a primitive that comes out of a tile's list.
    pub fn from_list(chip: &Chip) -> Self {
        Self::new(chip, chip.is_tiled() && chip.binner.store_planes)
    }

    pub fn charge(&mut self, primitive: &Primitive) -> Time {
        let setup = self.setup + self.gradients * primitive.has_gradients.into();
        let time = if self.is_serial { setup + self.bus } else { setup.max(self.bus) };
        self.count += 1;
        self.setup_time += setup;
        self.time += time;
        time
    }

    pub fn list_counters(&self, into: &mut Vec<Counter>) {
        let primitive_bytes = self.count * u64::from(self.bus_bytes);
        let primitive_cycles = (self.bus * self.count as u32).floor();
        HostCounters { primitive_bytes, primitive_cycles }.list("host", into);
        SetupCounters { cycles: self.setup_time.floor() }.list("setup", into);
    }
}

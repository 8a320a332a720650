//! When each burst is read.

use super::Counters;
use crate::chip::clock::{Activity, Counter, Cycle, Meter, NEVER, Signal, Time, Units};
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Client, MemoryPort};
use crate::chip::signal::Display;
use crate::chip::unit::SideUnit;

pub struct Ports<'a> {
    pub display: &'a Signal<Display>,
}

pub struct ScanoutUnit {
    /// The cycles of one picture; 0 if scan-out is off.
    refresh: u64,
    burst: u32,
    offset: u32,
    due: Option<Time>,
    counters: Counters,
}

impl SideUnit for ScanoutUnit {
    type Ports<'a> = Ports<'a>;
    const CLIENT: Client = Client::Scanout;

    fn new(chip: &Chip) -> Self {
        let refresh = chip.clock.mhz.millionths.checked_div(chip.scanout.hz.into()).unwrap_or(0);
        Self { refresh, burst: chip.scanout.burst.0, offset: 0, due: None, counters: Counters::default() }
    }

    fn tick(&mut self, now: Cycle, ports: Ports, mut memory: MemoryPort, meter: &mut Meter, bit: Units) -> Cycle {
        let Some((base, bytes)) = ports.display.get(now).filter(|_| self.refresh > 0) else {
            meter.record(now, now, Activity::Starved);
            return NEVER;
        };
        let due = *self.due.get_or_insert(Time::cycles(now));
        if due.floor() > now {
            meter.record(now, now, Activity::Sync);
            return due.floor();
        }
        if !memory.issue_one(now, Access::Load { address: base.wrapping_add(self.offset), bytes: self.burst }) {
            meter.record(now, now, Activity::Memory);
            memory.wake_on_room(bit);
            return memory.wake_on_read(now, bit);
        }
        let next = due + Time::ratio(self.refresh, bytes.div_ceil(self.burst).max(1).into());
        self.counters.bursts += 1;
        self.counters.late_bursts += u64::from(next.floor() <= now);
        // What is too late is skipped, not caught up with.
        self.due = Some(next.max(Time::cycles(now)));
        self.offset = self.offset.checked_add(self.burst).filter(|&offset| offset < bytes).unwrap_or(0);
        meter.record(now, now + 1, Activity::Sync);
        next.floor().max(now + 1)
    }

    fn work(&self) -> (u64, Time) {
        (self.counters.bursts, Time::cycles(self.counters.bursts))
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("scanout", into);
    }
}

//! Scan-out: reads the displayed picture at the pace of the beam, and so takes a share of the memory's bandwidth.
//!
//! The reads are spread evenly over the refresh period, with no blanking.

use super::{Machine, Wires};
use crate::chip::clock::{Activity, Cycle, Meter, NEVER, Sleep, Time, counters};
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Client};

counters! {
    Counters {
        /// Reads made for the display.
        bursts,
        /// Reads that went out a whole interval late or more, which a real display would show.
        late_bursts,
    }
}

pub struct Scanout {
    /// The cycles of one picture; 0 if scan-out is off.
    refresh: u64,
    burst: u32,
    offset: u32,
    due: Option<Time>,
}

impl Scanout {
    pub fn new(chip: &Chip) -> Self {
        let refresh = chip.clock.mhz.millionths.checked_div(chip.scanout.hz.into()).unwrap_or(0);
        Self { refresh, burst: chip.scanout.burst.0, offset: 0, due: None }
    }

    pub fn tick(&mut self, now: Cycle, machine: &mut Machine, wires: &mut Wires, meter: &mut Meter) -> Sleep {
        let Some((base, bytes)) = wires.progress.get().display.filter(|_| self.refresh > 0) else {
            meter.record(now, now, Activity::Starved);
            return Sleep::until(NEVER);
        };
        let due = *self.due.get_or_insert(Time::cycles(now));
        if due.floor() > now {
            meter.record(now, now, Activity::Sync);
            return Sleep::until(due.floor());
        }
        let load = Access::Load { address: base.wrapping_add(self.offset), bytes: self.burst };
        if wires.memory.issue_one(now, Client::Scanout, load).is_err() {
            let arrival = wires.memory.arrival_after(now, Client::Scanout);
            meter.record(now, now, Activity::Memory);
            return Sleep { wake: arrival, awaits_room: true, awaits_read: arrival == NEVER };
        }
        let next = due + Time::ratio(self.refresh, bytes.div_ceil(self.burst).max(1).into());
        machine.counters.scanout.bursts += 1;
        machine.counters.scanout.late_bursts += u64::from(next.floor() <= now);
        // What is too late is skipped, not caught up with.
        self.due = Some(next.max(Time::cycles(now)));
        self.offset = self.offset.checked_add(self.burst).filter(|&offset| offset < bytes).unwrap_or(0);
        meter.record(now, now + 1, Activity::Sync);
        Sleep::until(next.floor().max(now + 1))
    }
}

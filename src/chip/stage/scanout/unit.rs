//! When each burst is read.

use super::Counters;
use crate::chip::clock::{Activity, Counter, Cycle, NEVER, Signal, Storage, Time};
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Address, Client, View};
use crate::chip::packet::Widths;
use crate::chip::signal::Display;
use crate::chip::unit::{Side, SideUnit};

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

/// The address of a picture's byte, counted along rows of tiles.
fn address(view: &View, offset: u32) -> Address {
    let layout = &view.layout;
    let [width, height] = layout.tile_size();
    let tile = offset >> layout.bytes_shift;
    let across = view.width.div_ceil(width);
    let start = layout.tile_address((tile % across * width) as i32, (tile / across * height) as i32);
    start.wrapping_add(offset & ((1 << layout.bytes_shift) - 1))
}

impl SideUnit for ScanoutUnit {
    type Ports<'a> = Ports<'a>;
    const CLIENT: Client = Client::Scanout;

    fn new(chip: &Chip) -> Self {
        // Millionths of a MHz are cycles a second.
        let refresh = chip.clock.mhz.millionths.checked_div(chip.scanout.hz.into()).unwrap_or(0);
        Self { refresh, burst: chip.scanout.burst.0, offset: 0, due: None, counters: Counters::default() }
    }

    fn tick(&mut self, now: Cycle, ports: Ports, side: Side) -> Cycle {
        let Side { mut memory, accesses, meter, bit } = side;
        let Some((view, bytes)) = ports.display.get(now).filter(|_| self.refresh > 0) else {
            meter.record(now, now, Activity::Starved);
            return NEVER;
        };
        let due = *self.due.get_or_insert(Time::cycles(now));
        if due.floor() > now {
            meter.record(now, now, Activity::Sync);
            return due.floor();
        }
        if accesses.is_empty() {
            accesses.push(Access::load(address(&view, self.offset), self.burst));
        }
        if !memory.issue(now, accesses) {
            meter.record(now, now, Activity::Memory);
            return memory.wake_after_stall(now, accesses, bit);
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

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        if self.refresh > 0 {
            storage.scanout += 8 * (u64::from(chip.scanout.queue * self.burst) + widths.demands.display_row_bytes);
        }
    }

    fn work(&self) -> (u64, Time) {
        (self.counters.bursts, Time::cycles(self.counters.bursts))
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("scanout", into);
    }
}

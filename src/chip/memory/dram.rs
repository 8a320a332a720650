//! One DRAM channel: banks with an open row each, a shared data bus, and a scheduler.

use super::Client;
use super::mapping::Mapping;
use super::port::Request;
use super::request_queue::{Policy, Queued, RequestQueue};
use crate::chip::clock::{Cycle, NEVER, Time};
use crate::chip::config::{Chip, Priority, Scheduler, SchedulingPolicy};

/// The `memory.` keys, in the chip's time.
pub struct Timing {
    pub mapping: Mapping,
    burst_bytes_shift: u32,
    burst: Time,
    activate: Time,
    precharge: Time,
    write_recovery: Time,
    /// By whether the request is a write.
    turnaround: [Time; 2],
    overhead: [Time; 2],
    /// How long before the bus is free the next request is chosen, so that its row can open meanwhile.
    look_ahead: Time,
    refresh_interval: Time,
    refresh: Time,
    pub latency: Cycle,
    banks: usize,
    pub queue: usize,
    policy: Policy,
    is_scanout_urgent: bool,
}

impl Timing {
    pub fn new(chip: &Chip) -> Self {
        let memory = &chip.memory;
        let hertz = chip.clock.mhz.millionths;
        let time = |transfers: u32| Time::ratio(hertz * u64::from(transfers), memory.mhz.millionths);
        let nanoseconds = |count: u32| Time::ratio(hertz * u64::from(count), 1_000_000_000);
        Self {
            mapping: Mapping::new(chip),
            burst_bytes_shift: chip.burst_bytes().ilog2(),
            burst: time(memory.burst.0),
            activate: time(memory.activate),
            precharge: time(memory.precharge),
            write_recovery: time(memory.write_recovery),
            turnaround: [time(memory.write_to_read), time(memory.read_to_write)],
            overhead: [time(memory.read_overhead), time(memory.write_overhead)],
            look_ahead: if memory.bank_overlap { time(memory.precharge + memory.activate) } else { Time::ZERO },
            refresh_interval: nanoseconds(memory.refresh_interval),
            refresh: nanoseconds(memory.refresh_time),
            latency: memory.latency.into(),
            banks: memory.banks.0 as usize,
            queue: memory.queue as usize,
            policy: Policy {
                reads_first: memory.priority == Priority::Reads,
                row_hits_first: memory.scheduler == Scheduler::RowHitFirst,
            },
            is_scanout_urgent: memory.priority != Priority::Equal,
        }
    }

    /// The time of all the aligned bursts that a request touches.
    #[inline(always)]
    fn data(&self, request: &Request) -> Time {
        let within_burst = (1 << self.burst_bytes_shift) - 1;
        let bytes = (request.address & within_burst) + request.bytes;
        self.burst * ((bytes + within_burst) >> self.burst_bytes_shift)
    }
}

#[derive(Clone, Copy, Default)]
struct Bank {
    /// Whether its open row has been written.
    written: bool,
    free_at: Time,
}

/// What a channel's time went to, and its events.
#[derive(Default)]
pub struct Account {
    pub data: Time,
    pub rows: Time,
    pub turnaround: Time,
    pub refresh: Time,
    pub row_hits: u64,
    pub row_misses: u64,
    pub turnarounds: u64,
}

impl Account {
    /// Time in which the bus moved data, or a waiting request could not use it.
    pub fn busy(&self) -> Time {
        self.data + self.rows + self.turnaround + self.refresh
    }
}

pub struct Channel {
    queue: RequestQueue,
    /// A user's, in place of the keys'.
    policy: Option<Box<dyn SchedulingPolicy>>,
    banks: Vec<Bank>,
    bus_free_at: Time,
    next_refresh: Time,
    /// The first cycle at whose end the next request may be chosen.
    next_choice: Cycle,
    last_was_write: bool,
    pub account: Account,
}

impl Channel {
    pub fn new(chip: &Chip, timing: &Timing) -> Self {
        Self {
            queue: RequestQueue::new(timing.banks),
            policy: chip.policies.scheduler(),
            banks: vec![Bank::default(); timing.banks],
            bus_free_at: Time::ZERO,
            next_refresh: if timing.refresh_interval == Time::ZERO { Time::NEVER } else { timing.refresh_interval },
            next_choice: 0,
            last_was_write: false,
            account: Account::default(),
        }
    }

    pub fn policy_bits(&self) -> u64 {
        self.policy.as_ref().map_or(0, |policy| policy.bits())
    }

    #[inline(always)]
    pub fn has_room(&self, timing: &Timing) -> bool {
        self.queue.len < timing.queue
    }

    #[inline(always)]
    pub fn accept(&mut self, timing: &Timing, request: Request) {
        let local = timing.mapping.local(request.address);
        let (bank, row) = timing.mapping.bank_and_row(local);
        let is_urgent = timing.is_scanout_urgent & (request.port() == Client::Scanout as u8);
        self.queue.push(Queued { request: request.part(local, request.bytes), bank, row, is_urgent });
    }

    /// The first cycle in which [`Channel::serve`] has something to do.
    #[inline(always)]
    pub fn next_event(&self) -> Cycle {
        if self.queue.len == 0 { NEVER } else { self.next_choice }
    }

    /// Does the refreshes that are due, and returns the wait. Those that fell while the channel was idle have cost
    /// nothing but the open rows.
    #[cold]
    fn refresh(&mut self, edge: Time, timing: &Timing) -> Time {
        let wanted_from = edge.max(self.bus_free_at);
        while self.next_refresh <= edge.max(self.bus_free_at) {
            self.bus_free_at = self.bus_free_at.max(self.next_refresh) + timing.refresh;
            self.next_refresh += timing.refresh_interval;
        }
        self.banks.fill(Bank { written: false, free_at: self.bus_free_at });
        self.queue.close_all();
        self.bus_free_at.saturating_sub(wanted_from)
    }

    /// At the edge after cycle `now`, starts the request that is due. Returns it, when its last byte has moved, and
    /// the length of each of [`super::Served::PARTS`].
    #[inline(always)]
    pub fn serve(&mut self, now: Cycle, timing: &Timing) -> (Request, Time, [Time; 4]) {
        let edge = Time::cycles(now + 1);
        let refresh =
            if self.next_refresh <= edge.max(self.bus_free_at) { self.refresh(edge, timing) } else { Time::ZERO };
        let Queued { request, bank, row, .. } = match &mut self.policy {
            None => self.queue.choose(timing.policy, self.last_was_write),
            Some(policy) => self.queue.choose_by(&mut **policy, now),
        };
        let is_write = request.is_write();
        let open_row = self.queue.open(bank, row);
        let bank = &mut self.banks[usize::from(bank)];
        let account = &mut self.account;

        // The row and the bus get ready side by side, and the data moves once both are.
        let mut row_ready = edge.max(bank.free_at).max(self.bus_free_at.saturating_sub(timing.look_ahead));
        if open_row == Some(row) {
            account.row_hits += 1;
        } else {
            account.row_misses += 1;
            if open_row.is_some() {
                row_ready += timing.precharge + timing.write_recovery * u32::from(bank.written);
            }
            row_ready += timing.activate;
            bank.written = false;
        }
        let turns_bus = is_write != self.last_was_write;
        let bus_ready = edge.max(self.bus_free_at + timing.turnaround[usize::from(is_write)] * u32::from(turns_bus));
        let overhead = timing.overhead[usize::from(is_write)];
        let data = timing.data(&request);
        let end = row_ready.max(bus_ready) + overhead + data;

        let turnaround = bus_ready.saturating_sub(edge.max(self.bus_free_at)) + overhead;
        let rows = row_ready.saturating_sub(bus_ready);
        account.turnarounds += u64::from(turns_bus);
        account.refresh += refresh;
        account.turnaround += turnaround;
        account.rows += rows;
        account.data += data;
        bank.free_at = end;
        bank.written |= is_write;
        self.bus_free_at = end;
        self.last_was_write = is_write;
        self.next_choice = end.saturating_sub(timing.look_ahead).floor().saturating_sub(1);
        (request, end, [refresh, turnaround, rows, data])
    }
}

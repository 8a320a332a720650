//! One DRAM channel: banks with an open row each, a shared data bus, and a scheduler.

use super::Address;
use super::port::Request;
use crate::clock::{Cycle, NEVER, Time};
use crate::config::{Chip, Priority, Scheduler};

/// After being passed over this often, the oldest request goes next, so that none waits for ever.
const MOST_BYPASSES: u32 = 16;

/// The `memory.` keys, in the chip's time.
pub struct Timing {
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
    pub latency: Cycle,
    pub channels: usize,
    channel_shift: u32,
    bank_shift: u32,
    banks: usize,
    row_shift: u32,
    queue: usize,
    prefers_row_hits: bool,
    priority: Priority,
    scanout_port: u8,
}

impl Timing {
    pub fn new(chip: &Chip, scanout_port: u8) -> Self {
        let memory = &chip.memory;
        let time =
            |transfers: u32| Time::ratio(chip.clock.mhz.millionths * u64::from(transfers), memory.mhz.millionths);
        let row_change = time(memory.precharge + memory.activate);
        Self {
            burst_bytes_shift: (memory.bus_bits.0 / 8 / memory.channels.0 * memory.burst.0).ilog2(),
            burst: time(memory.burst.0),
            activate: time(memory.activate),
            precharge: time(memory.precharge),
            write_recovery: time(memory.write_recovery),
            turnaround: [time(memory.write_to_read), time(memory.read_to_write)],
            overhead: [time(memory.read_overhead), time(memory.write_overhead)],
            look_ahead: if memory.bank_overlap { row_change } else { Time::ZERO },
            latency: memory.latency.into(),
            channels: memory.channels.0 as usize,
            channel_shift: memory.channel_interleave.0.ilog2(),
            bank_shift: memory.bank_interleave.0.ilog2(),
            banks: memory.banks.0 as usize,
            row_shift: memory.row_bytes.0.ilog2(),
            queue: memory.queue as usize,
            prefers_row_hits: memory.scheduler == Scheduler::RowHitFirst,
            priority: memory.priority,
            scanout_port,
        }
    }

    pub fn channel_of(&self, address: Address) -> usize {
        (address >> self.channel_shift) as usize & (self.channels - 1)
    }

    /// The bank and the row of an address, within its channel.
    fn locate(&self, address: Address) -> (usize, u32) {
        let within = address & ((1 << self.channel_shift) - 1);
        let local = (address >> self.channel_shift >> self.channels.ilog2()) << self.channel_shift | within;
        ((local >> self.bank_shift) as usize & (self.banks - 1), local >> self.row_shift)
    }

    /// Lower goes first.
    fn rank(&self, request: &Request) -> u8 {
        match self.priority {
            Priority::Equal => 0,
            _ if request.port == self.scanout_port => 0,
            Priority::Reads if request.ticket == 0 => 2,
            _ => 1,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Bank {
    open_row: Option<u32>,
    written: bool,
    free_at: Time,
}

struct Queued {
    request: Request,
    bank: usize,
    row: u32,
    rank: u8,
}

#[derive(Default)]
pub struct Channel {
    queue: Vec<Queued>,
    banks: Vec<Bank>,
    bus_free_at: Time,
    /// The first cycle at whose end the next request may be chosen.
    next_choice: Cycle,
    last_was_write: bool,
    bypasses: u32,
    /// Time in which the bus moved data, or a waiting request could not use it.
    pub busy: Time,
    pub row_hits: u64,
    pub row_misses: u64,
    pub turnarounds: u64,
}

impl Channel {
    pub fn new(timing: &Timing) -> Self {
        Self { banks: vec![Bank::default(); timing.banks], ..Self::default() }
    }

    pub fn has_room(&self, timing: &Timing) -> bool {
        self.queue.len() < timing.queue
    }

    #[inline(always)]
    pub fn accept(&mut self, timing: &Timing, request: Request) {
        let (bank, row) = timing.locate(request.address);
        self.queue.push(Queued { request, bank, row, rank: timing.rank(&request) });
    }

    /// The first cycle in which [`Channel::serve`] has something to do.
    pub fn next_event(&self) -> Cycle {
        if self.queue.is_empty() { NEVER } else { self.next_choice }
    }

    fn choose(&mut self, timing: &Timing) -> Queued {
        let order = |queued: &Queued| {
            let misses_row = self.banks[queued.bank].open_row != Some(queued.row);
            let turns_bus = (queued.request.ticket == 0) != self.last_was_write;
            queued.rank << 2 | if timing.prefers_row_hits { u8::from(misses_row) << 1 | u8::from(turns_bus) } else { 0 }
        };
        // The age is in the low bits, so that one minimum with no branches finds the best.
        let best = (0..)
            .zip(&self.queue)
            .map(|(age, queued)| usize::from(order(queued)) << 16 | age)
            .fold(usize::MAX, usize::min);
        let index = if self.bypasses < MOST_BYPASSES { best & 0xffff } else { 0 };
        self.bypasses = if index == 0 { 0 } else { self.bypasses + 1 };
        self.queue.remove(index)
    }

    /// At the edge after cycle `now`, starts a request if one is due. Returns it, and when its last byte has moved.
    #[inline(always)]
    pub fn serve(&mut self, now: Cycle, timing: &Timing) -> Option<(Request, Time)> {
        if self.next_event() > now {
            return None;
        }
        let Queued { request, bank, row, .. } = self.choose(timing);
        let (is_write, edge) = (request.ticket == 0, Time::cycles(now + 1));
        let bank = &mut self.banks[bank];
        let mut row_ready = edge.max(bank.free_at).max(self.bus_free_at.saturating_sub(timing.look_ahead));
        if bank.open_row == Some(row) {
            self.row_hits += 1;
        } else {
            self.row_misses += 1;
            if bank.open_row.is_some() {
                row_ready += timing.precharge + timing.write_recovery * u32::from(bank.written);
            }
            row_ready += timing.activate;
            (bank.open_row, bank.written) = (Some(row), false);
        }
        let turns_bus = is_write != self.last_was_write;
        self.turnarounds += u64::from(turns_bus);
        let bus_ready = self.bus_free_at + timing.turnaround[usize::from(is_write)] * u32::from(turns_bus);
        let bursts = (request.bytes + (1 << timing.burst_bytes_shift) - 1) >> timing.burst_bytes_shift;
        let end = row_ready.max(bus_ready) + timing.overhead[usize::from(is_write)] + timing.burst * bursts;
        self.busy += end.saturating_sub(edge.max(self.bus_free_at));
        (bank.free_at, bank.written) = (end, bank.written | is_write);
        (self.bus_free_at, self.last_was_write) = (end, is_write);
        self.next_choice = end.saturating_sub(timing.look_ahead).floor().saturating_sub(1);
        Some((request, end))
    }
}

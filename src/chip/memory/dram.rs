//! One DRAM channel: banks with an open row each, a shared data bus, and a scheduler.

use super::port::Request;
use super::request_queue::{Policy, Queued, RequestQueue};
use super::{Address, Client};
use crate::chip::clock::{Cycle, NEVER, Time};
use crate::chip::config::{Chip, Priority, Scheduler};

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
    /// Of one memory. Texture memory, if it is separate, has as many again from `first_texture_channel` on.
    channels: usize,
    first_texture_channel: usize,
    channel_shift: u32,
    bank_shift: u32,
    banks: usize,
    row_shift: u32,
    queue: usize,
    policy: Policy,
    is_scanout_urgent: bool,
}

impl Timing {
    pub fn new(chip: &Chip) -> Self {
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
            first_texture_channel: if memory.separate_textures { memory.channels.0 as usize } else { 0 },
            channel_shift: memory.channel_interleave.0.ilog2(),
            bank_shift: memory.bank_interleave.0.ilog2(),
            banks: memory.banks.0 as usize,
            row_shift: memory.row_bytes.0.ilog2(),
            queue: memory.queue as usize,
            policy: Policy {
                reads_first: memory.priority == Priority::Reads,
                row_hits_first: memory.scheduler == Scheduler::RowHitFirst,
            },
            is_scanout_urgent: memory.priority != Priority::Equal,
        }
    }

    pub fn all_channels(&self) -> usize {
        self.first_texture_channel + self.channels
    }

    #[inline(always)]
    pub fn channel_of(&self, request: &Request) -> usize {
        let first = if request.is_texture() { self.first_texture_channel } else { 0 };
        first + ((request.address >> self.channel_shift) as usize & (self.channels - 1))
    }

    /// The bank and the row of an address, within its channel.
    #[inline(always)]
    fn locate(&self, address: Address) -> (u8, u32) {
        let mut local = address;
        if self.channels > 1 {
            let within = address & ((1 << self.channel_shift) - 1);
            local = (address >> self.channel_shift >> self.channels.ilog2()) << self.channel_shift | within;
        }
        (((local >> self.bank_shift) as usize & (self.banks - 1)) as u8, local >> self.row_shift)
    }
}

#[derive(Clone, Copy, Default)]
struct Bank {
    written: bool,
    free_at: Time,
}

pub struct Channel {
    queue: RequestQueue,
    banks: Vec<Bank>,
    bus_free_at: Time,
    /// The first cycle at whose end the next request may be chosen.
    next_choice: Cycle,
    last_was_write: bool,
    /// Time in which the bus moved data, or a waiting request could not use it.
    pub busy: Time,
    pub row_hits: u64,
    pub row_misses: u64,
    pub turnarounds: u64,
}

impl Channel {
    pub fn new(timing: &Timing) -> Self {
        Self {
            queue: RequestQueue::new(timing.banks),
            banks: vec![Bank::default(); timing.banks],
            bus_free_at: Time::ZERO,
            next_choice: 0,
            last_was_write: false,
            busy: Time::ZERO,
            row_hits: 0,
            row_misses: 0,
            turnarounds: 0,
        }
    }

    #[inline(always)]
    pub fn has_room(&self, timing: &Timing) -> bool {
        self.queue.len < timing.queue
    }

    #[inline(always)]
    pub fn accept(&mut self, timing: &Timing, request: Request) {
        let (bank, row) = timing.locate(request.address);
        let is_urgent = timing.is_scanout_urgent & (request.port() == Client::Scanout as u8);
        self.queue.push(Queued { request, bank, row, is_urgent });
    }

    /// The first cycle in which [`Channel::serve`] has something to do.
    #[inline(always)]
    pub fn next_event(&self) -> Cycle {
        if self.queue.len == 0 { NEVER } else { self.next_choice }
    }

    /// At the edge after cycle `now`, starts the request that is due. Returns it, and when its last byte has moved.
    #[inline(always)]
    pub fn serve(&mut self, now: Cycle, timing: &Timing) -> (Request, Time) {
        let Queued { request, bank, row, .. } = self.queue.choose(timing.policy, self.last_was_write);
        let (is_write, edge, open_row) = (request.is_write(), Time::cycles(now + 1), self.queue.open(bank, row));
        let bank = &mut self.banks[usize::from(bank)];
        let mut row_ready = edge.max(bank.free_at).max(self.bus_free_at.saturating_sub(timing.look_ahead));
        if open_row == Some(row) {
            self.row_hits += 1;
        } else {
            self.row_misses += 1;
            if open_row.is_some() {
                row_ready += timing.precharge + timing.write_recovery * u32::from(bank.written);
            }
            row_ready += timing.activate;
            bank.written = false;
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
        (request, end)
    }
}

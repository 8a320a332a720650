//! The timing that all stages have in common.
//!
//! ```text
//! input ▸ unit ▸ look-ups and requests ▸ queue (waits for the data) ▸ throttle (the rate) ▸ delay (the latency) ▸ output
//! ```

use super::{Effects, Note, Spec, Step, Unit};
use crate::chip::clock::{Activity, Cycle, Delay, Inlet, Meter, NEVER, Outlet, Ring, Storage, Throttle, Time, Units};
use crate::chip::config::Chip;
use crate::chip::memory::{Accesses, Client, MemoryPort, MemorySystem, PortId, Ticket};
use crate::chip::packet::Widths;

struct Operation<T> {
    length: Time,
    packet: Option<T>,
    note: Note,
}

impl<T> Default for Operation<T> {
    fn default() -> Self {
        Self { length: Time::ZERO, packet: None, note: Note::default() }
    }
}

/// How an attempt to take an operation from the unit ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Intake {
    Taken,
    /// The unit had none, or the shell had no room.
    Nothing,
    Waiting,
}

/// The ticket of an operation whose requests have not all gone out.
const UNISSUED: Ticket = Ticket::MAX;

pub struct Shell<U: Unit> {
    pub unit: U,
    pub spec: Spec,
    pub port: PortId,
    /// Its name to the schedule.
    pub bit: Units,
    /// What the unit last said that it waits for, and until when.
    wait: (Activity, Cycle),
    accesses: Accesses,
    /// The cache's ports: the time of one look-up, and their turn for the tags.
    lookup_time: Time,
    tags: Throttle,
    /// The cycles after an operation for which it keeps its lines: those of the latency, if it writes them.
    line_hold: Cycle,
    /// The last ticket that is known to be ready.
    ready: Ticket,
    queue: Ring<Operation<U::Out>>,
    /// The most packets that it takes, and sends, in a cycle.
    width: u32,
    pub throttle: Throttle,
    delay: Delay<U::Out>,
    pub meter: Meter,
    /// The packets that it has put out.
    pub sent: u64,
}

impl<U: Unit> Shell<U> {
    pub fn new(chip: &Chip, pipe: usize, memory: &MemorySystem, bit: Units) -> Self {
        let (unit, spec) = U::new(chip, pipe);
        debug_assert_eq!(spec.memory.is_some(), U::USES_MEMORY);
        let (client, queue_depth) = spec.memory.unwrap_or((Client::Command, 1));
        let (accesses, cache) = memory.accesses(client.port(pipe));
        let width = spec.shortest.width();
        let writes_lines = cache.is_some_and(|cache| cache.is_written);
        Self {
            unit,
            spec,
            port: client.port(pipe),
            bit,
            wait: (Activity::Sync, NEVER),
            accesses,
            lookup_time: cache.map_or(Time::ZERO, |cache| Time::ratio(1, cache.ports.into())),
            tags: Throttle::default(),
            line_hold: if writes_lines { 1 + Cycle::from(spec.latency) } else { 1 },
            ready: 0,
            queue: Ring::new(queue_depth as usize),
            width,
            throttle: Throttle::default(),
            delay: Delay::new(spec.latency, width),
            meter: Meter::default(),
            sent: 0,
        }
    }

    pub fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        let bits = self.unit.bits(widths);
        storage.fifos += u64::from(self.spec.fifo) * bits.input;
        storage.queues += self.queue.capacity() as u64 * bits.queued + self.delay.capacity() as u64 * bits.result;
        self.unit.count_storage(chip, widths, storage);
    }

    /// Returns the cycle of its next tick, at the latest, or `None` for the very next.
    ///
    /// Each of start, take and send is tried once in line. A stage that does more in a cycle loops elsewhere, since a loop
    /// here would slow every tick.
    #[inline(always)]
    pub fn tick(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<U::In>,
        output: &mut impl Outlet<U::Out>,
        ports: &mut U::Ports<'_>,
        memory: &mut MemoryPort,
    ) -> Option<Cycle> {
        if self.is_issuing() && memory.is_worth_a_try(now, &self.accesses) {
            self.issue_rest(now, memory);
        }
        if self.start_queued(now, ports, memory) && self.throttle.free_cycle <= now {
            self.start_more(now, ports, memory);
        }
        let mut intake = self.take(now, input, ports, memory);
        let has_sent = if self.width == 1 {
            self.send(now, output, ports)
        } else {
            intake = self.take_more(intake, now, input, ports, memory);
            self.send_all(now, output, ports)
        };
        let goes_on = (has_sent && self.delay.next_exit() <= now + 1)
            || (intake == Intake::Taken && self.can_take(now + 1) && (self.unit.has_more() || input.has_more()));
        if goes_on && self.throttle.free_cycle > now {
            self.meter.record_busy(now);
            return None;
        }
        let is_ready = self.queue.is_empty() || self.is_ready(now, self.queue.awaited, memory);
        let clear_at =
            if is_ready && !self.queue.is_empty() { self.unit.clear_at(now, &self.queue.oldest().note) } else { 0 };
        let activity = match intake {
            _ if self.delay.next_exit() <= now => Activity::Blocked,
            _ if !is_ready || self.is_issuing() => Activity::Memory,
            _ if clear_at > now => Activity::Sync,
            _ if !self.queue.is_empty() => Activity::Blocked,
            Intake::Waiting => self.wait.0,
            Intake::Taken | Intake::Nothing => Activity::Starved,
        };
        self.meter.record(now, self.throttle.busy_until(), activity);
        if goes_on {
            return None;
        }
        let wake = self.sleep(now, is_ready, clear_at, memory);
        Some(if intake == Intake::Waiting { wake.min(self.wait.1) } else { wake })
    }

    #[inline(always)]
    fn is_issuing(&self) -> bool {
        U::USES_MEMORY && !self.accesses.is_empty()
    }

    /// Tries again what the newest operation could not ask of memory.
    #[inline(always)]
    fn issue_rest(&mut self, now: Cycle, memory: &mut MemoryPort) {
        if memory.issue(now, &mut self.accesses) {
            let mut operation = std::mem::take(self.queue.update_newest(self.accesses.ticket));
            self.charge_lookups(now, &mut operation, memory);
            *self.queue.update_newest(self.accesses.ticket) = operation;
        }
    }

    /// An operation's lines take the cache's ports twice: for their tags now, and for their data when it starts.
    #[inline(always)]
    fn charge_lookups(&mut self, now: Cycle, operation: &mut Operation<U::Out>, memory: &mut MemoryPort) {
        let lookups = std::mem::take(&mut self.accesses.lookups);
        if lookups > 0 {
            let time = self.lookup_time * lookups;
            if time > Time::CYCLE || self.width > 1 {
                self.tags.start(now, time);
            }
            operation.length = operation.length.max(time) + std::mem::take(&mut self.accesses.fill_time);
            operation.note.add(Effects::HOLDS_LINES);
            memory.end_lookups();
        }
    }

    #[inline(always)]
    fn can_take(&self, cycle: Cycle) -> bool {
        self.queue.has_room() && !self.is_issuing() && (!U::USES_MEMORY || self.tags.free_cycle <= cycle)
    }

    #[inline(always)]
    fn take(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<U::In>,
        ports: &mut U::Ports<'_>,
        memory: &mut MemoryPort,
    ) -> Intake {
        if !self.can_take(now) {
            return Intake::Nothing;
        }
        let (length, packet, note) = match self.unit.step(now, input, ports, &mut memory.requests(&mut self.accesses)) {
            Step::Done(length, packet) => (length, packet, Note::default()),
            Step::Noted(length, packet, note) => (length, packet, note),
            Step::Starved => return Intake::Nothing,
            Step::Wait(activity, until) => {
                self.wait = (activity, until);
                return Intake::Waiting;
            }
        };
        let mut operation = Operation { length, packet, note };
        let mut ticket = 0;
        if self.is_issuing() && !memory.issue(now, &mut self.accesses) {
            ticket = UNISSUED;
        } else if U::USES_MEMORY {
            ticket = self.accesses.ticket;
            self.charge_lookups(now, &mut operation, memory);
        }
        if self.queue.is_empty() && self.can_start(now, ticket, memory) && self.unit.clear_at(now, &note) <= now {
            self.start(now, operation, ports, memory);
        } else {
            self.queue.push(ticket, operation);
        }
        Intake::Taken
    }

    /// Fills the width of a stage after its `first` attempt.
    #[cold]
    #[inline(never)]
    fn take_more(
        &mut self,
        first: Intake,
        now: Cycle,
        input: &mut impl Inlet<U::In>,
        ports: &mut U::Ports<'_>,
        memory: &mut MemoryPort,
    ) -> Intake {
        if first != Intake::Taken {
            return first;
        }
        match (1..self.width).map(|_| self.take(now, input, ports, memory)).find(|&intake| intake != Intake::Taken) {
            Some(Intake::Waiting) => Intake::Waiting,
            _ => Intake::Taken,
        }
    }

    #[inline(always)]
    fn is_ready(&mut self, now: Cycle, ticket: Ticket, memory: &mut MemoryPort) -> bool {
        if U::USES_MEMORY && ticket > self.ready {
            self.ready = memory.ready_through(now);
            return ticket <= self.ready;
        }
        true
    }

    #[inline(always)]
    fn can_start(&mut self, now: Cycle, ticket: Ticket, memory: &mut MemoryPort) -> bool {
        self.throttle.free_cycle <= now && self.delay.has_room() && self.is_ready(now, ticket, memory)
    }

    #[inline(always)]
    fn start(&mut self, now: Cycle, operation: Operation<U::Out>, ports: &mut U::Ports<'_>, memory: &mut MemoryPort) {
        let last = self.throttle.start(now, operation.length);
        if U::USES_MEMORY && operation.note.has(Effects::HOLDS_LINES) {
            memory.release_lines(last + self.line_hold);
        }
        self.unit.started(now, last, operation.note, ports);
        if let Some(packet) = operation.packet {
            self.delay.push(last, packet);
        }
    }

    #[inline(always)]
    fn start_queued(&mut self, now: Cycle, ports: &mut U::Ports<'_>, memory: &mut MemoryPort) -> bool {
        let starts = !self.queue.is_empty()
            && self.can_start(now, self.queue.awaited, memory)
            && self.unit.clear_at(now, &self.queue.oldest().note) <= now;
        if starts {
            let operation = self.queue.pop();
            self.start(now, operation, ports, memory);
        }
        starts
    }

    #[cold]
    #[inline(never)]
    fn start_more(&mut self, now: Cycle, ports: &mut U::Ports<'_>, memory: &mut MemoryPort) {
        while self.start_queued(now, ports, memory) {}
    }

    #[inline(always)]
    fn send(&mut self, now: Cycle, output: &mut impl Outlet<U::Out>, ports: &mut U::Ports<'_>) -> bool {
        let sends = self.delay.next_exit() <= now && output.has_room(self.delay.oldest());
        if sends {
            let packet = self.delay.pop();
            self.unit.sent(now, &packet, ports);
            output.push(packet);
            self.sent += 1;
        }
        sends
    }

    /// Returns whether any went out.
    #[cold]
    #[inline(never)]
    fn send_all(&mut self, now: Cycle, output: &mut impl Outlet<U::Out>, ports: &mut U::Ports<'_>) -> bool {
        (0..self.width).take_while(|_| self.send(now, output, ports)).count() > 0
    }

    /// When the stage must tick again. `is_ready` says that the queue's oldest operation, if any, has its data.
    #[inline(always)]
    fn sleep(&mut self, now: Cycle, is_ready: bool, clear_at: Cycle, memory: &mut MemoryPort) -> Cycle {
        let exit = self.delay.next_exit();
        let mut wake = if exit > now { exit } else { NEVER };
        if is_ready && !self.queue.is_empty() && (self.delay.has_room() || clear_at > now) {
            wake = wake.min(self.throttle.free_cycle.max(clear_at).max(now + 1));
        }
        if U::USES_MEMORY && self.tags.free_cycle > now {
            wake = wake.min(self.tags.free_cycle);
        }
        if self.is_issuing() {
            wake = wake.min(memory.wake_after_stall(now, &self.accesses, self.bit));
        }
        if !is_ready && self.queue.awaited != UNISSUED {
            wake = wake.min(memory.wake_on_read(now, self.bit));
        }
        wake
    }
}

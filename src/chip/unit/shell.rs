//! The timing that all stages have in common.
//!
//! ```text
//! input ▸ unit ▸ memory requests ▸ queue (waits for the data) ▸ throttle (the rate) ▸ delay (the latency) ▸ output
//! ```

use super::{Spec, Step, Unit};
use crate::chip::clock::{Activity, Cycle, Delay, Inlet, Meter, NEVER, Outlet, Ring, Throttle, Time, Units};
use crate::chip::config::Chip;
use crate::chip::memory::{Accesses, Client, MemoryPort, MemorySystem, Ticket};

struct Operation<T> {
    length: Time,
    packet: Option<T>,
}

impl<T> Default for Operation<T> {
    fn default() -> Self {
        Self { length: Time::ZERO, packet: None }
    }
}

/// How an attempt to take an operation from the unit ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Intake {
    Taken,
    /// The unit had none, or the shell had no room.
    Nothing,
    Sync,
}

/// The ticket of an operation whose requests have not all gone out.
const UNISSUED: Ticket = Ticket::MAX;

pub struct Shell<U: Unit> {
    pub unit: U,
    pub spec: Spec,
    pub client: Client,
    /// Its name to the schedule.
    pub bit: Units,
    accesses: Accesses,
    /// The last ticket that is known to be ready.
    ready: Ticket,
    queue: Ring<Operation<U::Out>>,
    width: u32,
    pub throttle: Throttle,
    delay: Delay<U::Out>,
    pub meter: Meter,
    /// The packets that it has put out.
    pub sent: u64,
}

impl<U: Unit> Shell<U> {
    pub fn new(chip: &Chip, memory: &MemorySystem, bit: Units) -> Self {
        let (unit, spec) = U::new(chip);
        debug_assert_eq!(spec.memory.is_some(), U::USES_MEMORY);
        let (client, queue_depth) = spec.memory.unwrap_or((Client::Command, 1));
        let width = spec.shortest.width();
        Self {
            unit,
            spec,
            client,
            bit,
            accesses: memory.accesses(client),
            ready: 0,
            queue: Ring::new(queue_depth as usize),
            width,
            throttle: Throttle::default(),
            delay: Delay::new(spec.latency, width),
            meter: Meter::default(),
            sent: 0,
        }
    }

    /// The packets that the queue and the delay can hold.
    pub fn capacity(&self) -> u64 {
        self.queue.capacity() as u64 + u64::from(self.spec.latency * self.width)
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
        if self.start_queued(now, memory) && self.throttle.free_cycle <= now {
            self.start_more(now, memory);
        }
        let mut intake = self.take(now, input, ports, memory);
        let has_sent = if self.width == 1 {
            self.send(now, output)
        } else {
            intake = self.take_more(intake, now, input, ports, memory);
            self.send_all(now, output)
        };
        let goes_on = (has_sent && self.delay.next_exit() <= now + 1)
            || (intake == Intake::Taken && self.can_take() && (self.unit.has_more() || input.has_more()));
        if goes_on && self.throttle.free_cycle > now {
            self.meter.record_busy(now);
            return None;
        }
        let is_ready = self.queue.is_empty() || self.is_ready(now, self.queue.awaited, memory);
        let activity = match intake {
            _ if self.delay.next_exit() <= now => Activity::Blocked,
            _ if !is_ready || self.is_issuing() => Activity::Memory,
            _ if !self.queue.is_empty() => Activity::Blocked,
            Intake::Sync => Activity::Sync,
            Intake::Taken | Intake::Nothing => Activity::Starved,
        };
        self.meter.record(now, self.throttle.busy_until(), activity);
        if goes_on { None } else { Some(self.sleep(now, is_ready, memory)) }
    }

    #[inline(always)]
    fn is_issuing(&self) -> bool {
        U::USES_MEMORY && !self.accesses.is_empty()
    }

    /// Tries again what the newest operation could not ask of memory.
    #[inline(always)]
    fn issue_rest(&mut self, now: Cycle, memory: &mut MemoryPort) {
        if memory.issue(now, &mut self.accesses) {
            self.queue.update_newest(self.accesses.ticket).length += std::mem::take(&mut self.accesses.fill_time);
        }
    }

    #[inline(always)]
    fn can_take(&self) -> bool {
        self.queue.has_room() && !self.is_issuing()
    }

    #[inline(always)]
    fn take(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<U::In>,
        ports: &mut U::Ports<'_>,
        memory: &mut MemoryPort,
    ) -> Intake {
        if !self.can_take() {
            return Intake::Nothing;
        }
        let (mut length, packet) = match self.unit.step(now, input, ports, &mut memory.requests(&mut self.accesses)) {
            Step::Done(length, packet) => (length, packet),
            Step::Starved => return Intake::Nothing,
            Step::Sync => return Intake::Sync,
        };
        let mut ticket = if U::USES_MEMORY { self.accesses.ticket } else { 0 };
        if self.is_issuing() {
            let is_out = memory.issue(now, &mut self.accesses);
            ticket = if is_out { self.accesses.ticket } else { UNISSUED };
            length += std::mem::take(&mut self.accesses.fill_time);
        }
        if self.queue.is_empty() && self.can_start(now, ticket, memory) {
            self.start(now, length, packet);
        } else {
            self.queue.push(ticket, Operation { length, packet });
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
            Some(Intake::Sync) => Intake::Sync,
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
    fn start(&mut self, now: Cycle, length: Time, packet: Option<U::Out>) {
        let last_cycle = self.throttle.start(now, length);
        if let Some(packet) = packet {
            self.delay.push(last_cycle, packet);
        }
    }

    #[inline(always)]
    fn start_queued(&mut self, now: Cycle, memory: &mut MemoryPort) -> bool {
        let starts = !self.queue.is_empty() && self.can_start(now, self.queue.awaited, memory);
        if starts {
            let Operation { length, packet } = self.queue.pop();
            self.start(now, length, packet);
        }
        starts
    }

    #[cold]
    #[inline(never)]
    fn start_more(&mut self, now: Cycle, memory: &mut MemoryPort) {
        while self.start_queued(now, memory) {}
    }

    #[inline(always)]
    fn send(&mut self, now: Cycle, output: &mut impl Outlet<U::Out>) -> bool {
        let sends = self.delay.next_exit() <= now && output.has_room();
        if sends {
            output.push(self.delay.pop());
            self.sent += 1;
        }
        sends
    }

    /// Returns whether any went out.
    #[cold]
    #[inline(never)]
    fn send_all(&mut self, now: Cycle, output: &mut impl Outlet<U::Out>) -> bool {
        (0..self.width).take_while(|_| self.send(now, output)).count() > 0
    }

    /// When the stage must tick again. `is_ready` says that the queue's oldest operation, if any, has its data.
    #[inline(always)]
    fn sleep(&mut self, now: Cycle, is_ready: bool, memory: &mut MemoryPort) -> Cycle {
        let exit = self.delay.next_exit();
        let mut wake = if exit > now { exit } else { NEVER };
        if is_ready && !self.queue.is_empty() && self.delay.has_room() {
            wake = wake.min(self.throttle.free_cycle.max(now + 1));
        }
        let mut awaits_read = !is_ready;
        if self.is_issuing() {
            if self.accesses.awaits_room() {
                memory.wake_on_room(self.bit);
                awaits_read &= self.queue.awaited != UNISSUED;
            } else {
                awaits_read = true;
            }
        }
        if awaits_read { wake.min(memory.wake_on_read(now, self.bit)) } else { wake }
    }
}

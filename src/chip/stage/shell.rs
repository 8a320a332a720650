//! The timing that all stages have in common.
//!
//! ```text
//! input ▸ unit ▸ memory requests ▸ queue (waits for the data) ▸ throttle (the rate) ▸ pipe (the latency) ▸ output
//! ```

use super::{Machine, Wires};
use crate::chip::clock::{Activity, Cycle, Inlet, Meter, NEVER, Outlet, Pipe, Ring, Sleep, Throttle, Time};
use crate::chip::memory::{Accesses, Client, Ticket};

/// One operation of a unit, or why there is none.
pub enum Step<T> {
    /// The operation takes this long, and may yield a packet.
    Done(Time, Option<T>),
    Starved,
    Sync,
}

/// The keys of a stage, as its shell needs them.
pub struct Spec {
    /// The time of the operation that the stage's rate key is about.
    pub period: Time,
    /// The time of its shortest operation, which sets how many packets a cycle it is built for.
    pub shortest: Time,
    pub latency: u32,
    /// Whom it asks memory as, and how many packets may wait for the answer.
    pub memory: Option<(Client, u32)>,
}

/// What is particular to a stage.
pub trait Unit {
    type In;
    type Out;
    /// Whether [`Spec::memory`] names a client.
    const USES_MEMORY: bool = true;

    fn spec(&self) -> Spec;

    /// Does one operation and lists what it needs of memory. Without one, it changes nothing.
    fn step(
        &mut self,
        input: &mut impl Inlet<Self::In>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Step<Self::Out>;

    /// Whether it may have an operation to do without more input.
    fn has_more(&self) -> bool {
        true
    }

    /// The job in hand, for probes; 0 before the first.
    fn job(&self) -> u32;
}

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
    client: Client,
    accesses: Accesses,
    /// The last ticket that is known to be ready.
    ready: Ticket,
    queue: Ring<Operation<U::Out>>,
    width: u32,
    pub throttle: Throttle,
    pipe: Pipe<U::Out>,
}

impl<U: Unit> Shell<U> {
    pub fn new(unit: U, wires: &Wires) -> Self {
        let spec = unit.spec();
        debug_assert_eq!(spec.memory.is_some(), U::USES_MEMORY);
        let (client, queue_depth) = spec.memory.unwrap_or((Client::Command, 1));
        let width = spec.shortest.width();
        Self {
            unit,
            client,
            accesses: wires.memory.accesses(client),
            ready: 0,
            queue: Ring::new(queue_depth as usize),
            width,
            throttle: Throttle::default(),
            pipe: Pipe::new(spec.latency, width),
        }
    }

    /// The packets that the queue and the pipe can hold.
    pub fn capacity(&self) -> u64 {
        self.queue.capacity() as u64 + u64::from(self.unit.spec().latency * self.width)
    }

    /// Returns `None` if the stage must tick again in the next cycle.
    ///
    /// Each of start, take and send is tried once in line. A stage that does more in a cycle loops elsewhere, since a loop
    /// here would slow every tick.
    #[inline(always)]
    pub fn tick(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<U::In>,
        output: &mut impl Outlet<U::Out>,
        machine: &mut Machine,
        wires: &mut Wires,
        meter: &mut Meter,
    ) -> Option<Sleep> {
        if self.is_issuing() && wires.memory.is_worth_a_try(now, self.client, &self.accesses) {
            self.issue_rest(now, wires);
        }
        if self.start_queued(now, wires) && self.throttle.free_cycle <= now {
            self.start_more(now, wires);
        }
        let mut intake = self.take(now, input, machine, wires);
        let has_sent = if self.width == 1 {
            self.send(now, output)
        } else {
            intake = self.take_more(intake, now, input, machine, wires);
            self.send_all(now, output)
        };
        let goes_on = (has_sent && self.pipe.next_exit() <= now + 1)
            || (intake == Intake::Taken && self.can_take() && (self.unit.has_more() || input.has_more()));
        if goes_on && self.throttle.free_cycle > now {
            meter.record_busy(now);
            return None;
        }
        let is_ready = self.queue.is_empty() || self.is_ready(now, self.queue.awaited, wires);
        let activity = match intake {
            _ if self.pipe.next_exit() <= now => Activity::Blocked,
            _ if !is_ready || self.is_issuing() => Activity::Memory,
            _ if !self.queue.is_empty() => Activity::Blocked,
            Intake::Sync => Activity::Sync,
            Intake::Taken | Intake::Nothing => Activity::Starved,
        };
        meter.record(now, self.throttle.busy_until(), activity);
        if goes_on { None } else { Some(self.sleep(now, is_ready, wires)) }
    }

    #[inline(always)]
    fn is_issuing(&self) -> bool {
        U::USES_MEMORY && !self.accesses.is_empty()
    }

    /// Tries again what the newest operation could not ask of memory.
    #[inline(always)]
    fn issue_rest(&mut self, now: Cycle, wires: &mut Wires) {
        if wires.memory.issue(now, self.client, &mut self.accesses) {
            self.queue.update_newest(self.accesses.ticket).length += std::mem::take(&mut self.accesses.fill_time);
        }
    }

    #[inline(always)]
    fn can_take(&self) -> bool {
        self.queue.has_room() && !self.is_issuing()
    }

    #[inline(always)]
    fn take(&mut self, now: Cycle, input: &mut impl Inlet<U::In>, machine: &mut Machine, wires: &mut Wires) -> Intake {
        if !self.can_take() {
            return Intake::Nothing;
        }
        let (mut length, packet) = match self.unit.step(input, machine, wires, &mut self.accesses) {
            Step::Done(length, packet) => (length, packet),
            Step::Starved => return Intake::Nothing,
            Step::Sync => return Intake::Sync,
        };
        let mut ticket = if U::USES_MEMORY { self.accesses.ticket } else { 0 };
        if self.is_issuing() {
            let is_out = wires.memory.issue(now, self.client, &mut self.accesses);
            ticket = if is_out { self.accesses.ticket } else { UNISSUED };
            length += std::mem::take(&mut self.accesses.fill_time);
        }
        if self.queue.is_empty() && self.can_start(now, ticket, wires) {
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
        machine: &mut Machine,
        wires: &mut Wires,
    ) -> Intake {
        if first != Intake::Taken {
            return first;
        }
        match (1..self.width).map(|_| self.take(now, input, machine, wires)).find(|&intake| intake != Intake::Taken) {
            Some(Intake::Sync) => Intake::Sync,
            _ => Intake::Taken,
        }
    }

    #[inline(always)]
    fn is_ready(&mut self, now: Cycle, ticket: Ticket, wires: &mut Wires) -> bool {
        if U::USES_MEMORY && ticket > self.ready {
            self.ready = wires.memory.ready_through(now, self.client);
            return ticket <= self.ready;
        }
        true
    }

    #[inline(always)]
    fn can_start(&mut self, now: Cycle, ticket: Ticket, wires: &mut Wires) -> bool {
        self.throttle.free_cycle <= now && self.pipe.has_room() && self.is_ready(now, ticket, wires)
    }

    #[inline(always)]
    fn start(&mut self, now: Cycle, length: Time, packet: Option<U::Out>) {
        let last_cycle = self.throttle.start(now, length);
        if let Some(packet) = packet {
            self.pipe.push(last_cycle, packet);
        }
    }

    #[inline(always)]
    fn start_queued(&mut self, now: Cycle, wires: &mut Wires) -> bool {
        let starts = !self.queue.is_empty() && self.can_start(now, self.queue.awaited, wires);
        if starts {
            let Operation { length, packet } = self.queue.pop();
            self.start(now, length, packet);
        }
        starts
    }

    #[cold]
    #[inline(never)]
    fn start_more(&mut self, now: Cycle, wires: &mut Wires) {
        while self.start_queued(now, wires) {}
    }

    #[inline(always)]
    fn send(&mut self, now: Cycle, output: &mut impl Outlet<U::Out>) -> bool {
        let sends = self.pipe.next_exit() <= now && output.has_room();
        if sends {
            output.push(self.pipe.pop());
        }
        sends
    }

    /// Returns whether any went out.
    #[cold]
    #[inline(never)]
    fn send_all(&mut self, now: Cycle, output: &mut impl Outlet<U::Out>) -> bool {
        (0..self.width).take_while(|_| self.send(now, output)).count() > 0
    }

    /// What the stage must be woken for. `is_ready` says that the queue's oldest operation, if any, has its data.
    #[inline(always)]
    fn sleep(&mut self, now: Cycle, is_ready: bool, wires: &mut Wires) -> Sleep {
        let exit = self.pipe.next_exit();
        let mut sleep = Sleep::until(if exit > now { exit } else { NEVER });
        if is_ready && !self.queue.is_empty() && self.pipe.has_room() {
            sleep.wake = sleep.wake.min(self.throttle.free_cycle.max(now + 1));
        }
        let mut awaits_read = !is_ready;
        if self.is_issuing() {
            sleep.awaits_room = self.accesses.awaits_room();
            awaits_read = !sleep.awaits_room || (awaits_read && self.queue.awaited != UNISSUED);
        }
        if awaits_read {
            let arrival = wires.memory.arrival_after(now, self.client);
            (sleep.wake, sleep.awaits_read) = (sleep.wake.min(arrival), arrival == NEVER);
        }
        sleep
    }
}

//! The timing that all stages have in common.
//!
//! ```text
//! input ▸ unit ▸ memory requests ▸ queue (waits for the data) ▸ throttle (the rate) ▸ pipe (the latency) ▸ output
//! ```

use super::{Machine, Wires};
use crate::clock::{Activity, Cycle, Inlet, NEVER, Outlet, Pipe, Ring, Status, Throttle, Time};
use crate::memory::{Accesses, Client, Ticket};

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

/// The ticket of an operation whose requests have not all gone out.
const UNISSUED: Ticket = Ticket::MAX;

pub struct Shell<U: Unit> {
    pub unit: U,
    client: Client,
    accesses: Accesses,
    queue: Ring<Operation<U::Out>>,
    width: u32,
    pub throttle: Throttle,
    pipe: Pipe<U::Out>,
}

impl<U: Unit> Shell<U> {
    pub fn new(unit: U, wires: &Wires) -> Self {
        let spec = unit.spec();
        let (client, queue_depth) = spec.memory.unwrap_or((Client::Command, 1));
        let width = spec.shortest.width();
        Self {
            unit,
            client,
            accesses: wires.memory.accesses(client),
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

    #[inline(always)]
    pub fn tick(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<U::In>,
        output: &mut impl Outlet<U::Out>,
        machine: &mut Machine,
        wires: &mut Wires,
    ) -> Status {
        if !self.accesses.is_empty()
            && let Some(ticket) = wires.memory.issue(now, self.client, &mut self.accesses)
            && let Some(newest) = self.queue.update_newest(ticket)
        {
            newest.length += std::mem::take(&mut self.accesses.fill_time);
        }
        self.start_queued(now, wires);

        let (mut idle, mut taken) = (Activity::Starved, 0);
        while taken < self.width && self.can_take() {
            let (mut length, packet) = match self.unit.step(input, machine, wires, &mut self.accesses) {
                Step::Done(length, packet) => (length, packet),
                Step::Starved => break,
                Step::Sync => {
                    idle = Activity::Sync;
                    break;
                }
            };
            taken += 1;
            let mut ticket = 0;
            if !self.accesses.is_empty() {
                ticket = wires.memory.issue(now, self.client, &mut self.accesses).unwrap_or(UNISSUED);
                length += std::mem::take(&mut self.accesses.fill_time);
            }
            if self.queue.is_empty() && self.can_start(now, ticket, wires) {
                self.start(now, length, packet);
            } else {
                self.queue.push(ticket, Operation { length, packet });
            }
        }

        let mut sent = 0;
        while sent < self.width && self.pipe.next_exit() <= now && output.has_room() {
            output.push(self.pipe.pop());
            sent += 1;
        }
        self.status(
            now,
            idle,
            taken == self.width && (self.unit.has_more() || input.has_more()),
            sent == self.width,
            wires,
        )
    }

    #[inline(always)]
    fn can_take(&self) -> bool {
        self.queue.has_room() && self.accesses.is_empty()
    }

    #[inline(always)]
    fn can_start(&self, now: Cycle, ticket: Ticket, wires: &mut Wires) -> bool {
        self.throttle.free_cycle <= now && self.pipe.has_room() && wires.memory.is_ready(now, self.client, ticket)
    }

    #[inline(always)]
    fn start(&mut self, now: Cycle, length: Time, packet: Option<U::Out>) {
        let last_cycle = self.throttle.start(now, length);
        if let Some(packet) = packet {
            self.pipe.push(last_cycle, packet);
        }
    }

    #[inline(always)]
    fn start_queued(&mut self, now: Cycle, wires: &mut Wires) {
        while !self.queue.is_empty() && self.can_start(now, self.queue.awaited, wires) {
            let Operation { length, packet } = self.queue.pop();
            self.start(now, length, packet);
        }
    }

    /// Names the activity, and what the stage must be woken for.
    #[inline(always)]
    fn status(&self, now: Cycle, idle: Activity, has_more: bool, sent_all: bool, wires: &mut Wires) -> Status {
        let (exit, hears_input) = (self.pipe.next_exit(), self.can_take());
        let mut wake = if exit > now { exit } else { NEVER };
        if (has_more && hears_input) || (sent_all && exit <= now) {
            wake = now + 1;
        }
        let (mut then, mut waits_for_memory) = (idle, !self.accesses.is_empty());
        if !self.queue.is_empty() {
            then = Activity::Blocked;
            if !wires.memory.is_ready(now, self.client, self.queue.awaited) {
                waits_for_memory = true;
            } else if self.pipe.has_room() {
                wake = wake.min(self.throttle.free_cycle.max(now + 1));
            }
        }
        if waits_for_memory {
            (then, wake) = (Activity::Memory, wake.min(wires.memory.arrival_after(now, self.client)));
        }
        if exit <= now {
            then = Activity::Blocked;
        }
        Status {
            busy_until: self.throttle.busy_until(),
            then,
            wake,
            hears_input,
            hears_output: exit <= now,
            hears_memory: waits_for_memory,
        }
    }
}

//! What each command costs, and what it waits for.

use std::rc::Rc;

use super::hazards::{Hazards, Wait};
use super::{Action, Counters, Processor};
use crate::chip::clock::{Counter, Cycle, Inlet, Signal, Storage, Time};
use crate::chip::command::{Command, Numbered, REGISTERS};
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Address, Client, Purpose, Requests, Store};
use crate::chip::packet::{BusPacket, Flush, Marker, Widths};
use crate::chip::signal::{Display, Finished, Progress};
use crate::chip::state::Job;
use crate::chip::unit::{Bits, Spec, Step, Unit, period};
use crate::error::{Error, Result};

/// The firmware's instructions in a cycle of the chip, when a host that does the geometry runs them.
const HOST_INSTRUCTIONS: u64 = 16;

/// An error, and the command that caused it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub number: u64,
    pub line: Option<u32>,
    pub error: Error,
}

pub struct Ports<'a> {
    pub processor: &'a mut Processor,
    pub store: &'a mut Store,
    pub fetched: &'a Signal<u32>,
    pub binned: &'a Signal<u32>,
    pub finished: &'a Finished,
    pub display: &'a mut Signal<Display>,
}

impl Ports<'_> {
    fn progress(&self, now: Cycle) -> Progress {
        self.finished.progress(now, self.fetched.get(now), self.binned.get(now))
    }
}

/// An action that waits for jobs in flight.
struct Held {
    action: Action,
    wait: Wait,
    length: Time,
}

pub struct CommandUnit {
    byte_time: Time,
    /// Of a firmware instruction, and the least of a command.
    step_time: Time,
    direct_vertices: bool,
    hazards: Hazards,
    held: Option<Held>,
    /// The last fence.
    fenced: (u32, Flush),
    /// Where the next burst goes, and whether that is texture memory.
    destination: Option<(Address, bool)>,
    /// The number and line of the command in hand.
    pub origin: (u64, Option<u32>),
    /// Set by a swap or a settle: how to drain the pipe once the firmware is done.
    ending: Option<Flush>,
    /// Whether that drain is over.
    pub has_ended: bool,
    /// The last job launched, and its command's number.
    pub launched: Option<(Rc<Job>, u64)>,
    pub fault: Option<Fault>,
    counters: Counters,
}

impl CommandUnit {
    /// The next action, and how long it takes.
    fn decode(
        &mut self,
        input: &mut impl Inlet<BusPacket>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Result<Option<(Action, Time)>> {
        let Ports { processor, store, .. } = ports;
        if processor.is_running() {
            return Ok(Some((processor.run_instruction(store, &mut self.counters)?, self.step_time)));
        }
        if self.ending.is_some() {
            return Ok(Some((Action::Present, Time::CYCLE)));
        }
        let Some(packet) = input.pop() else { return Ok(None) };
        let length = (self.byte_time * packet.bytes()).max(self.step_time);
        let mut action = Action::Nothing;
        match packet {
            BusPacket::Command(numbered, _) => {
                let Numbered { number, line, command } = *numbered;
                self.origin = (number, line);
                self.ending = command.is_swap().then_some(Flush::Final);
                action = processor.begin(command, &mut self.counters)?;
            }
            BusPacket::Part(_) => {}
            BusPacket::Burst(bytes) => self.store(bytes, memory),
            BusPacket::Settle => self.ending = Some(Flush::Partial),
        }
        Ok(Some((action, length)))
    }

    fn store(&mut self, bytes: u32, memory: &mut Requests) {
        if let Some((address, is_texture)) = self.destination {
            let purpose = if is_texture { Purpose::Texture } else { Purpose::Own };
            memory.push(Access::Store { address, bytes, purpose });
            self.destination = Some((address.wrapping_add(bytes), is_texture));
        }
    }

    /// A stage knows that a job is complete only when the next marker comes. If none follows, a fence must.
    fn fence_for(&mut self, wait: &Wait, progress: &Progress) -> Option<Marker> {
        let through = self.hazards.last_job;
        let needs_flush = wait.flushed > progress.flushed;
        let flush = if needs_flush { self.ending.unwrap_or(Flush::Partial) } else { Flush::No };
        let is_needed = needs_flush || wait.fetched.max(wait.retired) == through;
        let (last_through, last_flush) = self.fenced;
        let has_gone = last_through == through && (last_flush != Flush::No || !needs_flush);
        if !is_needed || has_gone {
            return None;
        }
        self.fenced = (through, flush);
        self.counters.flushes += u64::from(needs_flush);
        Some(Marker::Fence { through, flush })
    }

    fn perform(
        &mut self,
        action: Action,
        now: Cycle,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Result<Option<Marker>> {
        let progress = &ports.progress(now);
        let Ports { processor, store, display, .. } = ports;
        match action {
            Action::Nothing => {}
            Action::Load(address) => memory.push(Access::load(address, 4)),
            Action::Change(command) => {
                let is_texture = matches!(command, Command::WriteImage { .. });
                let address = processor.change(command, store)?;
                if address.is_none() {
                    store.release(|slot| self.hazards.is_in_use(slot, progress));
                }
                self.destination =
                    address.filter(|_| is_texture || !self.direct_vertices).map(|address| (address, is_texture));
                // No burst follows a word that the firmware writes.
                if processor.is_running() {
                    self.store(4, memory);
                }
            }
            Action::Launch(job) => {
                // A channel answers a read from the writes that it holds, so the job's data need get no further.
                memory.push(Access::Drain);
                self.hazards.launched(&job, progress);
                processor.record(&job, store);
                if display.get(now).is_none() {
                    display.set(now, processor.displayed(store));
                }
                self.launched = Some((job.clone(), self.origin.0));
                return Ok(Some(Marker::Begin(job)));
            }
            Action::Present if processor.is_running() => {}
            Action::Present => {
                self.ending = None;
                self.has_ended = true;
            }
        }
        Ok(None)
    }

    fn try_step(
        &mut self,
        input: &mut impl Inlet<BusPacket>,
        now: Cycle,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Result<Step<Marker>> {
        let held = match self.held.take() {
            Some(held) => held,
            None => {
                let Some((action, length)) = self.decode(input, ports, memory)? else { return Ok(Step::Starved) };
                let wait = match &action {
                    Action::Nothing | Action::Load(_) => Wait::default(),
                    Action::Change(command) => self.hazards.before_change(command, ports.store),
                    Action::Launch(job) => self.hazards.before_launch(job),
                    Action::Present => Wait { flushed: self.hazards.last_job, ..Wait::default() },
                };
                // One job a cycle at most.
                let length = if let Action::Launch(_) = action { length.max(Time::CYCLE) } else { length };
                Held { action, wait, length }
            }
        };
        let progress = &ports.progress(now);
        if held.wait.is_over(progress) {
            return Ok(Step::Done(held.length, self.perform(held.action, now, ports, memory)?));
        }
        let fence = self.fence_for(&held.wait, progress);
        self.held = Some(held);
        Ok(if fence.is_some() { Step::Done(Time::CYCLE, fence) } else { Step::SYNC })
    }
}

impl Unit for CommandUnit {
    type In = BusPacket;
    type Out = Marker;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip, _: usize) -> (Self, Spec) {
        let step_time = if chip.has_host_geometry() { Time::ratio(1, HOST_INSTRUCTIONS) } else { Time::CYCLE };
        let unit = Self {
            step_time,
            byte_time: period(chip.command.rate),
            direct_vertices: !chip.uses("vertex_cache.size"),
            hazards: Hazards::new(chip),
            held: None,
            fenced: (0, Flush::Final),
            destination: None,
            origin: (0, None),
            ending: None,
            has_ended: false,
            launched: None,
            fault: None,
            counters: Counters::default(),
        };
        (unit, Spec::new(chip.fifo.command, step_time, chip.command.latency).with_memory(Client::Command, 1))
    }

    fn bits(&self, widths: &Widths) -> Bits {
        Bits::new(widths.command, widths.job)
    }

    fn count_storage(&self, chip: &Chip, _: &Widths, storage: &mut Storage) {
        let contexts = if chip.has_host_geometry() { 0 } else { chip.command.contexts };
        let register_bits = u64::from(u32::BITS) * REGISTERS.defaults.len() as u64;
        storage.contexts += (1 + u64::from(contexts)) * register_bits;
    }

    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        self.try_step(input, now, ports, memory).unwrap_or_else(|error| {
            let (number, line) = self.origin;
            self.fault = Some(Fault { number, line, error });
            Step::Starved
        })
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        true
    }

    fn job(&self) -> u32 {
        self.hazards.last_job
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("command", into);
    }
}

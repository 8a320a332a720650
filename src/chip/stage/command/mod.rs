//! The command processor. Register writes and data go straight through; calls run firmware, an instruction a cycle.

mod display;
mod hazards;
mod launch;
mod processor;

use std::rc::Rc;

use hazards::{Hazards, Wait};
pub use processor::{Action, Processor};

use super::host::Transfer;
use super::pace::period;
use super::shell::{Spec, Step};
use super::{Fault, Flush, Job, Machine, Marker, Unit, Wires};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::command::{Command, Numbered};
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Accesses, Address, Client};
use crate::error::Result;

counters! {
    Counters {
        /// Commands carried out.
        commands,
        /// Firmware instructions run.
        instructions,
        /// Draws launched.
        draws,
        /// Clears launched.
        clears,
        /// Copies, mipmap levels and resolves launched.
        blits,
        /// Draws whose state differed from the draw before.
        contexts,
        /// Times that all pixels had to go out to memory before the next command.
        flushes,
    }
}

/// An action that waits for jobs in flight.
struct Held {
    action: Action,
    wait: Wait,
    length: Time,
}

pub struct CommandUnit {
    byte: Time,
    latency: u32,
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
}

impl CommandUnit {
    pub fn new(chip: &Chip) -> Self {
        Self {
            byte: period(chip.command.rate),
            latency: chip.command.latency,
            direct_vertices: chip.memory.direct_vertices,
            hazards: Hazards::new(chip),
            held: None,
            fenced: (0, Flush::Final),
            destination: None,
            origin: (0, None),
            ending: None,
            has_ended: false,
            launched: None,
        }
    }

    /// The next action, and how long it takes.
    fn decode(
        &mut self,
        input: &mut impl Inlet<Transfer>,
        machine: &mut Machine,
        accesses: &mut Accesses,
    ) -> Result<Option<(Action, Time)>> {
        let Machine { processor, store, counters, .. } = machine;
        if processor.is_running() {
            return Ok(Some((processor.run_instruction(store, &mut counters.command)?, Time::CYCLE)));
        }
        if self.ending.is_some() {
            return Ok(Some((Action::Present, Time::CYCLE)));
        }
        let Some(transfer) = input.pop() else { return Ok(None) };
        let length = (self.byte * transfer.bytes()).max(Time::CYCLE);
        let mut action = Action::Nothing;
        match transfer {
            Transfer::Command(numbered) => {
                let Numbered { number, line, command } = *numbered;
                self.origin = (number, line);
                self.ending = command.is_swap().then_some(Flush::Final);
                action = processor.begin(command, &mut counters.command)?;
            }
            Transfer::Burst(bytes) => self.store(bytes, accesses),
            Transfer::Settle => self.ending = Some(Flush::Partial),
        }
        Ok(Some((action, length)))
    }

    fn store(&mut self, bytes: u32, accesses: &mut Accesses) {
        if let Some((address, is_texture)) = self.destination {
            accesses.push(Access::Store { address, bytes, is_texture });
            self.destination = Some((address.wrapping_add(bytes), is_texture));
        }
    }

    /// A stage knows that a job is complete only when the next marker comes. If none follows, a fence must.
    fn fence_for(&mut self, wait: &Wait, machine: &mut Machine, wires: &Wires) -> Option<Marker> {
        let through = self.hazards.last_job;
        let needs_flush = wait.flushed > wires.progress.get().flushed;
        let flush = if needs_flush { self.ending.unwrap_or(Flush::Partial) } else { Flush::No };
        let is_needed = needs_flush || wait.fetched.max(wait.retired) == through;
        if !is_needed || (self.fenced.0 == through && (self.fenced.1 != Flush::No || !needs_flush)) {
            return None;
        }
        self.fenced = (through, flush);
        machine.counters.command.flushes += u64::from(needs_flush);
        Some(Marker::Fence { through, flush })
    }

    fn perform(
        &mut self,
        action: Action,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Result<Option<Marker>> {
        let Machine { processor, store, .. } = machine;
        match action {
            Action::Nothing => {}
            Action::Load(address) => accesses.push(Access::Load { address, bytes: 4 }),
            Action::Change(command) => {
                let is_texture = matches!(command, Command::WriteImage { .. });
                let address = processor.change(command, store)?;
                if address.is_none() {
                    store.release(|slot| self.hazards.is_in_use(slot, wires.progress.get()));
                }
                self.destination =
                    address.filter(|_| is_texture || !self.direct_vertices).map(|address| (address, is_texture));
                if processor.is_running() {
                    self.store(4, accesses);
                }
            }
            Action::Launch(job) => {
                self.hazards.launched(&job, wires.progress.get());
                if wires.progress.get().display.is_none() {
                    wires.progress.next().display = processor.displayed(store);
                }
                self.launched = Some((job.clone(), self.origin.0));
                return Ok(Some(Marker::Begin(job)));
            }
            Action::Present if processor.is_running() => {}
            Action::Present => (self.ending, self.has_ended) = (None, true),
        }
        Ok(None)
    }

    fn try_step(
        &mut self,
        input: &mut impl Inlet<Transfer>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Result<Step<Marker>> {
        let held = match self.held.take() {
            Some(held) => held,
            None => {
                let Some((action, length)) = self.decode(input, machine, accesses)? else { return Ok(Step::Starved) };
                let wait = match &action {
                    Action::Nothing | Action::Load(_) => Wait::default(),
                    Action::Change(command) => self.hazards.before_change(command, &machine.store),
                    Action::Launch(job) => self.hazards.before_launch(job),
                    Action::Present => Wait { flushed: self.hazards.last_job, ..Wait::default() },
                };
                Held { action, wait, length }
            }
        };
        if held.wait.is_over(wires.progress.get()) {
            return Ok(Step::Done(held.length, self.perform(held.action, machine, wires, accesses)?));
        }
        let fence = self.fence_for(&held.wait, machine, wires);
        self.held = Some(held);
        Ok(if fence.is_some() { Step::Done(Time::CYCLE, fence) } else { Step::Sync })
    }
}

impl Unit for CommandUnit {
    type In = Transfer;
    type Out = Marker;

    fn spec(&self) -> Spec {
        Spec { period: Time::CYCLE, shortest: Time::CYCLE, latency: self.latency, memory: Some((Client::Command, 1)) }
    }

    fn step(
        &mut self,
        input: &mut impl Inlet<Transfer>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Step<Marker> {
        self.try_step(input, machine, wires, accesses).unwrap_or_else(|error| {
            wires.fault = Some(Fault { number: self.origin.0, line: self.origin.1, error });
            Step::Starved
        })
    }

    fn job(&self) -> u32 {
        self.hazards.last_job
    }
}

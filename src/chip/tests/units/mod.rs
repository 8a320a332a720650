//! Each stage's unit alone: packets in, packets and times out, with no other stage and no shell.

mod front;
mod pixel;

use std::collections::VecDeque;
use std::rc::Rc;

use super::{chip, script};
use crate::chip::clock::{Bell, Counter, Inlet, Meter, Time};
use crate::chip::config::Chip;
use crate::chip::memory::{Accesses, Client, MemorySystem, PortId, Store};
use crate::chip::microcode::Firmware;
use crate::chip::pipeline::Machine;
use crate::chip::stage::command::Action;
use crate::chip::state::Job;
use crate::chip::unit::{Side, SideUnit, Step, Unit};

type Ports<'a, U> = <U as Unit>::Ports<'a>;
type SidePorts<'a, U> = <U as SideUnit>::Ports<'a>;

impl<T> Inlet<T> for VecDeque<T> {
    fn pop(&mut self) -> Option<T> {
        self.pop_front()
    }

    fn has_more(&self) -> bool {
        !self.is_empty()
    }
}

fn signal<T: Copy + Default>() -> crate::chip::clock::Signal<T> {
    crate::chip::clock::Signal::new(Bell::default())
}

fn machine(chip: &Chip) -> Machine {
    Machine::new(chip, Firmware::built_in(), Default::default(), Store::new(chip))
}

/// The last job of a text trace that has a window of 16×16 pixels, and the memory that it needs.
fn job(chip: &Chip, text: &str) -> (Rc<Job>, Machine) {
    let mut machine = machine(chip);
    let mut job = None;
    let counters = &mut Default::default();
    let Machine { processor, store, .. } = &mut machine;
    for numbered in script(&format!("window 16x16\northo 0 16 0 16\n{text}\n")) {
        if let Action::Change(command) = processor.begin(numbered.command, counters).unwrap() {
            processor.change(command, store).unwrap();
        }
        while processor.is_running() {
            if let Action::Launch(launched) = processor.run_instruction(store, counters).unwrap() {
                job = Some(launched);
            }
        }
    }
    (job.unwrap(), machine)
}

/// What a unit did until it had no more to do.
struct Run<T> {
    packets: Vec<T>,
    cycles: u64,
    counters: Vec<Counter>,
}

impl<T> Run<T> {
    fn counter(&self, unit: &str, name: &str) -> u64 {
        self.counters.iter().find(|counter| (counter.unit, counter.name) == (unit, name)).unwrap().value
    }
}

/// Memory must be perfect. Each operation starts and leaves at once, long after the one before.
fn drive<U: Unit>(chip: &Chip, packets: impl IntoIterator<Item = U::In>, mut ports: Ports<U>) -> Run<U::Out> {
    let (mut unit, spec) = U::new(chip, 0);
    let mut memory = MemorySystem::new(chip);
    let id = spec.memory.map_or(Client::Command, |(client, _)| client).port(0);
    let (mut accesses, _) = memory.accesses(id);
    let mut port = memory.port(id);
    let mut input = VecDeque::from_iter(packets);
    let mut packets = Vec::new();
    let mut time = Time::ZERO;
    for now in (0..).step_by(10_000) {
        let (length, packet, note) = match unit.step(now, &mut input, &mut ports, &mut port.requests(&mut accesses)) {
            Step::Done(length, packet) => (length, packet, Default::default()),
            Step::Noted(length, packet, note) => (length, packet, note),
            Step::Starved | Step::Wait(..) => break,
        };
        assert!((now..now + 10_000).any(|cycle| port.issue(cycle, &mut accesses)));
        port.end_lookups();
        port.release_lines(now);
        unit.started(now, now, note, &mut ports);
        packet.iter().for_each(|packet| unit.sent(now, packet, &mut ports));
        packets.extend(packet);
        time += length;
    }
    let mut counters = Vec::new();
    unit.list_counters(&mut counters);
    Run { packets, cycles: time.ceil(), counters }
}

/// What a unit beside the chain needs.
struct SideBench {
    memory: MemorySystem,
    port: PortId,
    accesses: Accesses,
    meter: Meter,
}

impl SideBench {
    fn new<U: SideUnit>(chip: &Chip) -> (U, Self) {
        let bench = Self {
            memory: MemorySystem::new(chip),
            port: U::CLIENT.port(0),
            accesses: Accesses::default(),
            meter: Meter::default(),
        };
        (U::new(chip), bench)
    }

    fn side(&mut self) -> Side<'_> {
        Side { memory: self.memory.port(self.port), accesses: &mut self.accesses, meter: &mut self.meter, bit: 0 }
    }
}

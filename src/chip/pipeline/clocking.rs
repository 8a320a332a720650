//! Runs the clock.
//!
//! A stage ticks only in the cycles in which it might do something: when the time that it named has come, or when a
//! FIFO, a signal or its memory port has changed. Cycles in which no stage ticks are skipped.

use super::dealer::{Deal, Dealer, Sink};
use super::socket::Builder;
use super::wires::{PipeSignals, PixelPipe, Signals};
use super::{Front, Machine, Pipe, PipeWires, SharedWires};
use crate::chip::clock::watchdog::{self, Link};
use crate::chip::clock::{Cycle, NEVER, Schedule, Units};
use crate::chip::config::Chip;
use crate::chip::memory::MemorySystem;
use crate::chip::packet::BusPacket;
use crate::chip::stage::command::{CommandUnit, Fault};

const FRONT_STAGES: u32 = Front::PORTS.len() as u32;
const PIPE_STAGES: u32 = Pipe::PORTS.len() as u32;
/// Pipes beyond this many share their bits in the schedule with others.
const PIPES_APART: u32 = (Units::BITS - FRONT_STAGES) / PIPE_STAGES;

/// The timed chip, for one frame.
pub struct Pipeline {
    pub(super) front: Front,
    pub(super) pipes: Vec<PixelPipe>,
    dealer: Dealer,
    signals: Signals,
    pub memory: MemorySystem,
    schedule: Schedule,
    /// The packets that the host has offered.
    pub(super) fed: u64,
    /// Set by a swap or a settle: no command follows until the pipe is empty.
    is_ending: bool,
    pub now: Cycle,
    /// For tests of the rules: every stage ticks in every cycle, in an order that this seed shuffles.
    #[cfg(test)]
    pub forced_order: Option<u64>,
}

impl Pipeline {
    pub fn new(chip: &Chip) -> Self {
        let memory = MemorySystem::new(chip);
        let mut schedule = Schedule::default();
        let mut builder = Builder { chip, pipe: None, memory: &memory, schedule: &schedule, bit: 1, producer: 0 };
        let front = Front::new(&mut builder);
        let pipe = |index: u32| {
            let shift = FRONT_STAGES + index % PIPES_APART * PIPE_STAGES;
            let stages = Pipe::new(&mut Builder { pipe: Some(index as usize), bit: 1 << shift, ..builder });
            PixelPipe { stages, signals: PipeSignals::new(chip, &schedule, 1 << shift, builder.producer), shift }
        };
        let pipes: Vec<_> = (0..chip.pixel.pipes).map(pipe).collect();
        let signals = Signals::new(&schedule, pipes.len());
        schedule.wake(Units::MAX);
        Self {
            front,
            pipes,
            dealer: Dealer::new(chip),
            signals,
            memory,
            schedule,
            fed: 0,
            is_ending: false,
            now: 0,
            #[cfg(test)]
            forced_order: None,
        }
    }

    /// The pipeline of the next frame.
    pub fn renewed(&self, chip: &Chip) -> Self {
        Self {
            #[cfg(test)]
            forced_order: self.forced_order,
            ..Self::new(chip)
        }
    }

    pub(super) fn command(&self) -> &CommandUnit {
        &self.front.command.shell.unit
    }

    pub fn wants_command(&self) -> bool {
        self.signals.offered.is_none() && !self.is_ending
    }

    pub fn feed(&mut self, packet: BusPacket) {
        self.is_ending = match &packet {
            BusPacket::Command(numbered, _) => numbered.command.is_swap(),
            _ => true,
        };
        self.signals.offered = Some(packet);
        self.fed += 1;
        self.schedule.wake(self.front.host.shell.bit);
    }

    /// The first cycle after the drain of a swap or a settle, if that is known yet.
    fn end(&self) -> Cycle {
        if self.command().has_ended { self.memory.quiet_from() } else { NEVER }
    }

    pub fn has_ended(&self) -> bool {
        self.end() <= self.now
    }

    /// Takes commands again after a settle.
    pub fn carry_on(&mut self) {
        self.is_ending = false;
        self.front.command.shell.unit.has_ended = false;
    }

    /// Runs until the chip wants a command or has drained.
    pub fn run(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        #[cfg(test)]
        let order = self.forced_order.map(|seed| self.shuffled_stages(seed));
        while self.can_go_on() {
            #[cfg(test)]
            if let Some(order) = &order {
                self.cycle_in_order(order, machine);
                continue;
            }
            self.cycles_from(self.next_event(), NEVER, None, machine);
        }
        self.check()
    }

    pub fn step(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        self.cycles_from(self.now, self.now + 1, None, machine);
        self.check()
    }

    /// As [`Pipeline::run`], but it also stops before cycle `until`, and after one in which a stage takes another job.
    pub fn advance(&mut self, until: Cycle, machine: &mut Machine) -> Result<(), Fault> {
        let jobs = self.jobs();
        while self.now < until && self.can_go_on() && self.jobs() == jobs {
            match self.next_event() {
                next if next < until => self.cycles_from(next, until, Some(jobs), machine),
                _ => self.now = until,
            }
        }
        self.check()
    }

    /// A hash of the job that each stage has in hand.
    #[inline(never)]
    pub fn jobs(&self) -> u64 {
        self.pipes.iter().fold(self.front.hash_jobs(0), |hash, pipe| pipe.stages.hash_jobs(hash))
    }

    fn can_go_on(&self) -> bool {
        !self.wants_command() && !self.has_ended() && self.command().fault.is_none()
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.front.command.shell.unit.fault.take().map_or(Ok(()), Err)
    }

    /// The next cycle in which anything happens.
    fn next_event(&self) -> Cycle {
        match self.schedule.next(self.now, self.memory.next_event().min(self.end().saturating_sub(1))) {
            // Nothing ever will. One more cycle lets the watchdog see that.
            next if next >= NEVER - 1 => self.now,
            next => next.max(self.now),
        }
    }

    /// Runs cycle `now`, and the next ones before `until` for as long as the chip only draws and has the same `jobs`.
    #[inline(never)]
    fn cycles_from(&mut self, mut now: Cycle, until: Cycle, jobs: Option<u64>, machine: &mut Machine) {
        let mut goes_on = !self.command().has_ended;
        // The first two may want a command, fault or end the frame. Scan-out would keep a stuck chip ticking for ever.
        let stoppers = self.front.host.shell.bit | self.front.command.shell.bit | self.front.scanout.bit;
        loop {
            let awake = self.schedule.start(now);
            for pipe in 0..self.pipes.len() {
                self.tick_pipe(now, pipe, awake, machine);
            }
            if awake & ((1 << FRONT_STAGES) - 1) != 0 {
                self.tick_front(now, awake, machine);
                goes_on &= awake & stoppers == 0;
            }
            self.edge(now);
            let next = self.schedule.next(now + 1, self.memory.next_event());
            if !goes_on || next >= until || jobs.is_some_and(|jobs| jobs != self.jobs()) {
                return self.end_cycle(now, awake);
            }
            now = next;
        }
    }

    #[cfg_attr(not(test), inline(always))]
    fn tick_pipe(&mut self, now: Cycle, index: usize, awake: Units, machine: &mut Machine) {
        let PixelPipe { stages, signals, shift } = &mut self.pipes[index];
        let wires = PipeWires { machine, signals: &mut self.signals, pipe: signals };
        stages.tick(now, awake >> *shift, wires, &mut self.memory, &mut self.schedule, Sink);
    }

    /// These stages seldom tick, and are kept out of the hot loop.
    #[inline(never)]
    fn tick_front(&mut self, now: Cycle, awake: Units, machine: &mut Machine) {
        let wires = SharedWires { machine, signals: &mut self.signals };
        let deal = Deal { dealer: &mut self.dealer, pipes: &mut self.pipes, now };
        self.front.tick(now, awake, wires, &mut self.memory, &mut self.schedule, deal);
    }

    /// Each stage's pipe, and the number of its bit.
    #[cfg(test)]
    fn shuffled_stages(&self, seed: u64) -> Vec<(Option<usize>, u32)> {
        let in_front = (0..FRONT_STAGES).map(|place| (None, place));
        let in_pipes = self
            .pipes
            .iter()
            .enumerate()
            .flat_map(|(index, pipe)| (0..PIPE_STAGES).map(move |place| (Some(index), pipe.shift + place)));
        let mut order: Vec<_> = in_front.chain(in_pipes).collect();
        crate::chip::tests::Random(seed).shuffle(&mut order);
        order
    }

    #[cfg(test)]
    fn cycle_in_order(&mut self, order: &[(Option<usize>, u32)], machine: &mut Machine) {
        let awake = self.schedule.start(self.now);
        for &(pipe, place) in order {
            match pipe {
                Some(index) => self.tick_pipe(self.now, index, 1 << place, machine),
                None => self.tick_front(self.now, 1 << place, machine),
            }
        }
        self.edge(self.now);
        self.end_cycle(self.now, awake);
    }

    /// The clock's edge, at which memory moves.
    #[inline(always)]
    fn edge(&mut self, now: Cycle) {
        if self.memory.next_event() <= now {
            self.memory.tick(now, &mut self.schedule);
        }
    }

    fn end_cycle(&mut self, now: Cycle, awake: Units) {
        self.now = now;
        if awake & !self.front.scanout.bit == 0 {
            self.watch();
        }
        self.now += 1;
    }

    /// Fails if only scan-out will ever do anything again.
    fn watch(&mut self) {
        let is_drawing = self.schedule.due() & !self.front.scanout.bit != 0 || self.memory.quiet_from() == NEVER;
        if !is_drawing && !self.command().has_ended && !self.wants_command() && self.command().fault.is_none() {
            self.front.command.shell.unit.fault = Some(self.stuck());
        }
    }

    #[cold]
    fn stuck(&self) -> Fault {
        let chain = self.statuses().filter(|stage| !stage.is_beside);
        let links =
            chain.map(|stage| Link { stage: stage.name, activity: stage.meter.activity(self.now), input: stage.fifo });
        let (number, line) = self.command().origin;
        Fault { number, line, error: watchdog::report(self.now, &links.collect::<Vec<_>>()) }
    }

    /// Leaves no room before the late depth unit.
    #[cfg(test)]
    pub fn jam(&mut self) {
        self.pipes[0].stages.late_z.input.gauge.depth = 0;
    }
}

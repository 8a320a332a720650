//! Runs the clock.
//!
//! A stage ticks only in the cycles in which it might do something: when the time that it named has come, or when a
//! FIFO, a signal or its memory port has changed. Cycles in which no stage ticks are skipped.

use std::hint::cold_path;

use super::pipeline::{Pipeline, STAGES, StageId as Id, bit, for_each_fed_stage, users};
use crate::chip::clock::watchdog::{self, Link};
use crate::chip::clock::{Cycle, Gauge, NEVER, ones};
use crate::chip::stage::{Fault, Machine};

impl Pipeline {
    /// Runs until the chip wants a command or has drained.
    pub fn run(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        while !self.wants_command() && !self.has_ended() && self.wires.fault.is_none() {
            match self.forced_order {
                Some(order) => self.cycle_in_order(order, machine),
                None => self.cycles_from(self.next_event(), true, machine),
            }
        }
        self.check()
    }

    pub fn step(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        self.cycles_from(self.now, false, machine);
        self.check()
    }

    /// Unlike [`Pipeline::run`], this also stops where a stage only ceases to be busy, so that probes see that.
    pub fn advance(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let changes = self.meters.iter().map(|meter| meter.busy_until).filter(|&cycle| cycle >= self.now);
        self.cycles_from(changes.fold(self.next_event(), Cycle::min), false, machine);
        self.check()
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.wires.fault.take().map_or(Ok(()), Err)
    }

    /// The next cycle in which anything happens.
    fn next_event(&self) -> Cycle {
        match self.schedule.next(self.now, self.wires.memory.next_event.min(self.end().saturating_sub(1))) {
            // Nothing ever will. One more cycle lets the watchdog see that.
            next if next >= NEVER - 1 => self.now,
            next => next.max(self.now),
        }
    }

    /// Runs cycle `now`. If it `goes_on`, it also runs the next ones for as long as the chip only draws.
    #[inline(never)]
    fn cycles_from(&mut self, mut now: Cycle, goes_on: bool, machine: &mut Machine) {
        macro_rules! tick_if_awake {
            ($awake:ident, $tick:ident: $($stage:ident)*) => {$(
                if $awake & bit(Id::$stage) != 0 {
                    self.$tick::<{ Id::$stage as usize }>(now, machine);
                }
            )*};
        }
        let mut goes_on = goes_on && !self.stages.command.unit.has_ended;
        loop {
            let awake = self.schedule.start(now);
            // Any order gives the same results. With consumers first, more packets find their FIFO empty, which is quickest.
            tick_if_awake!(awake, tick: Framebuffer LateZ Fragment EarlyZ Raster);
            if awake & ((bit(Id::Raster) - 1) | bit(Id::Scanout)) != 0 {
                tick_if_awake!(awake, tick_apart: Scanout Binner Setup Clip Vertex Command Host);
                goes_on &= awake & (bit(Id::Host) | bit(Id::Command) | bit(Id::Scanout)) == 0;
            }
            self.edge(now);
            let next = self.schedule.next(now + 1, self.wires.memory.next_event);
            if !goes_on || next == NEVER {
                return self.end_cycle(now, awake);
            }
            now = next;
        }
    }

    #[cold]
    fn cycle_in_order(&mut self, order: [Id; STAGES], machine: &mut Machine) {
        macro_rules! ticks {
            ($($index:literal)*) => { [$(Self::tick_apart::<$index> as fn(&mut Self, Cycle, &mut Machine)),*] };
        }
        let awake = self.schedule.start(self.now);
        for stage in order {
            ticks!(0 1 2 3 4 5 6 7 8 9 10 11)[stage as usize](self, self.now, machine);
        }
        self.edge(self.now);
        self.end_cycle(self.now, awake);
    }

    /// Keeps the stages that seldom tick out of the hot loop.
    #[inline(never)]
    fn tick_apart<const STAGE: usize>(&mut self, now: Cycle, machine: &mut Machine) {
        self.tick::<STAGE>(now, machine);
    }

    /// The clock's edge: what the stages did becomes visible to each other, and wakes those who wait for it.
    #[inline(always)]
    fn edge(&mut self, now: Cycle) {
        if self.wires.progress.latch() {
            cold_path();
            self.schedule.wake(bit(Id::Command) | bit(Id::EarlyZ) | bit(Id::Scanout));
        }
        self.wires.depth_summary.latch();
        if self.wires.memory.next_event <= now {
            let changes = self.wires.memory.tick(now);
            self.schedule.note_room(users(changes.moved));
            if self.schedule.awaits_read(users(changes.scheduled)) {
                for client in ones(changes.scheduled.into()) {
                    self.schedule.note_read(now, users(1 << client), self.wires.memory.next_arrival(client));
                }
            }
        }
    }

    fn end_cycle(&mut self, now: Cycle, awake: u32) {
        self.now = now;
        if awake & !bit(Id::Scanout) == 0 {
            self.watch();
        }
        self.now += 1;
    }

    /// Fails if only scan-out will ever do anything again.
    fn watch(&mut self) {
        let is_drawing = self.schedule.due() & !bit(Id::Scanout) != 0 || self.wires.memory.quiet_from() == NEVER;
        if !is_drawing && !self.stages.command.unit.has_ended && !self.wants_command() && self.wires.fault.is_none() {
            self.wires.fault = Some(self.stuck());
        }
    }

    #[cold]
    fn stuck(&self) -> Fault {
        let link = |id: Id, input: Option<&'_ Gauge>| (id, input.cloned());
        let fed = for_each_fed_stage!(self, |id, _stage, fifo| link(id, Some(&fifo.gauge)), &);
        let links: Vec<_> = [link(Id::Host, None)].into_iter().chain(fed).filter(|(id, _)| self.has(*id)).collect();
        let chain = links.iter().map(|(id, input)| Link {
            stage: id.name(),
            activity: self.meters[*id as usize].activity(self.now),
            input: input.as_ref(),
        });
        let (number, line) = self.stages.command.unit.origin;
        Fault { number, line, error: watchdog::report(self.now, &chain.collect::<Vec<_>>()) }
    }
}

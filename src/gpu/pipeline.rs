//! Wires the stages and runs the clock.
//!
//! A stage ticks only in the cycles in which it might do something: when the time that it named has come, or when a
//! FIFO, a signal or its memory port has changed. Cycles in which no stage ticks are skipped.

use std::hint::cold_path;
use std::rc::Rc;

use crate::clock::watchdog::{self, Link};
use crate::clock::{Cycle, Fifo, Gauge, Meter, NEVER, Wakeups, Wheel, ones};
use crate::config::{Chip, RasterMode};
use crate::memory::CLIENTS;
use crate::stage::binner::BinnerUnit;
use crate::stage::clip::ClipUnit;
use crate::stage::command::CommandUnit;
use crate::stage::depth::{DepthUnit, Place};
use crate::stage::fragment::FragmentUnit;
use crate::stage::framebuffer::{FramebufferUnit, Retirement};
use crate::stage::host::{HostBus, Transfer};
use crate::stage::raster::RasterUnit;
use crate::stage::scanout::Scanout;
use crate::stage::setup::{Primitive, SetupUnit};
use crate::stage::vertex::{Assembled, VertexUnit};
use crate::stage::{Fault, Machine, Marker, Packet, PixelPacket, Shell, Wires};

crate::command::choices! {
    StageId {
        Host "host", Command "command", Vertex "vertex", Clip "clip", Setup "setup", Binner "binner", Raster "raster",
        EarlyZ "early_z", Fragment "fragment", LateZ "late_z", Framebuffer "framebuffer", Scanout "scanout",
    }
}
use StageId as Id;

const STAGES: usize = Id::ALL.len();

/// The bit of a stage in a set of stages.
const fn bit(stage: Id) -> u32 {
    1 << stage as u32
}

/// The stages that use each memory port, in the order of `Client`.
const USERS: [u32; CLIENTS] = [
    bit(Id::Command),
    bit(Id::Vertex),
    bit(Id::Binner),
    bit(Id::Fragment),
    bit(Id::EarlyZ) | bit(Id::LateZ),
    bit(Id::LateZ),
    bit(Id::Framebuffer),
    bit(Id::Scanout),
];

pub struct Stages {
    pub host: Shell<HostBus>,
    pub command: Shell<CommandUnit>,
    pub vertex: Shell<VertexUnit>,
    pub clip: Shell<ClipUnit>,
    pub setup: Shell<SetupUnit>,
    pub binner: Shell<BinnerUnit>,
    pub raster: Shell<RasterUnit>,
    pub early_z: Shell<DepthUnit>,
    pub fragment: Shell<FragmentUnit>,
    pub late_z: Shell<DepthUnit>,
    pub framebuffer: Shell<FramebufferUnit>,
    pub scanout: Scanout,
}

/// Each has the name of the stage that it feeds.
pub struct Fifos {
    pub command: Fifo<Transfer>,
    pub vertex: Fifo<Marker>,
    pub clip: Fifo<Packet<Assembled>>,
    pub setup: Fifo<Packet<Assembled>>,
    pub binner: Fifo<Packet<Rc<Primitive>>>,
    pub raster: Fifo<Packet<Rc<Primitive>>>,
    pub early_z: Fifo<PixelPacket>,
    pub fragment: Fifo<PixelPacket>,
    pub late_z: Fifo<PixelPacket>,
    pub framebuffer: Fifo<PixelPacket>,
}

/// Evaluates `$body` for each stage that a FIFO feeds, with `$name` as both the stage's field and the FIFO's.
macro_rules! for_each_fed_stage {
    ($pipeline:expr, |$id:ident, $stage:ident, $fifo:ident| $body:expr, $($borrow:tt)+) => {
        for_each_fed_stage!(@each $pipeline, $id, $stage, $fifo, $body, ($($borrow)+), Command command, Vertex vertex, Clip clip,
            Setup setup, Binner binner, Raster raster, EarlyZ early_z, Fragment fragment, LateZ late_z, Framebuffer framebuffer)
    };
    (@each $pipeline:expr, $id:ident, $stage:ident, $fifo:ident, $body:expr, $borrow:tt, $($variant:ident $name:ident),*) => {
        [$({
            let ($id, $stage) = ($crate::gpu::pipeline::StageId::$variant, &$pipeline.stages.$name);
            let $fifo = for_each_fed_stage!(@borrow $borrow $pipeline.fifos.$name);
            $body
        }),*]
    };
    (@borrow ($($borrow:tt)+) $place:expr) => { $($borrow)+ $place };
}
pub(super) use for_each_fed_stage;

pub struct Pipeline {
    pub stages: Stages,
    pub fifos: Fifos,
    pub wires: Wires,
    pub retirement: Retirement,
    /// What the host bus takes next, and how many it has been given.
    next: Option<Transfer>,
    pub fed: u64,
    /// Set by a swap or a settle: no command follows until the pipe is empty.
    is_ending: bool,
    is_tiled: bool,
    pub now: Cycle,
    pub meters: [Meter; STAGES],
    /// The stages that tick in cycle `now` whatever their alarms say.
    wakeups: Wakeups,
    alarms: Wheel,
    /// The stages that wait for their memory port to pass a request on, and to learn when a read comes back.
    awaiting_room: u32,
    awaiting_read: u32,
    /// For tests of the rules: ticks every stage in every cycle, in this order.
    pub forced_order: Option<[Id; STAGES]>,
}

impl Pipeline {
    pub fn new(chip: &Chip) -> Self {
        let (wires, depths) = (Wires::new(chip), &chip.fifo);
        let stages = Stages {
            host: Shell::new(HostBus::new(chip), &wires),
            command: Shell::new(CommandUnit::new(chip), &wires),
            vertex: Shell::new(VertexUnit::new(chip), &wires),
            clip: Shell::new(ClipUnit::new(chip), &wires),
            setup: Shell::new(SetupUnit::new(chip), &wires),
            binner: Shell::new(BinnerUnit::new(chip), &wires),
            raster: Shell::new(RasterUnit::new(chip), &wires),
            early_z: Shell::new(DepthUnit::new(chip, Place::Early), &wires),
            fragment: Shell::new(FragmentUnit::new(chip), &wires),
            late_z: Shell::new(DepthUnit::new(chip, Place::Late), &wires),
            framebuffer: Shell::new(FramebufferUnit::new(chip), &wires),
            scanout: Scanout::new(chip),
        };
        let (wakeups, is_tiled) = (Wakeups::default(), chip.raster.mode == RasterMode::Tiled);
        macro_rules! fifo {
            ($name:ident, $producer:expr => $consumer:expr) => {
                Fifo::new(depths.$name, wakeups.bell(bit($producer)), wakeups.bell(bit($consumer)))
            };
        }
        let fifos = Fifos {
            command: fifo!(command, Id::Host => Id::Command),
            vertex: fifo!(vertex, Id::Command => Id::Vertex),
            clip: fifo!(clip, Id::Vertex => Id::Clip),
            setup: fifo!(setup, Id::Clip => Id::Setup),
            binner: fifo!(binner, Id::Setup => Id::Binner),
            raster: fifo!(raster, if is_tiled { Id::Binner } else { Id::Setup } => Id::Raster),
            early_z: fifo!(early_z, Id::Raster => Id::EarlyZ),
            fragment: fifo!(fragment, Id::EarlyZ => Id::Fragment),
            late_z: fifo!(late_z, Id::Fragment => Id::LateZ),
            framebuffer: fifo!(framebuffer, Id::LateZ => Id::Framebuffer),
        };
        let (retirement, meters) = Default::default();
        let mut alarms = Wheel::default();
        alarms.set(0, 0, (1 << STAGES) - 1);
        Self {
            stages,
            fifos,
            wires,
            retirement,
            next: None,
            fed: 0,
            is_ending: false,
            is_tiled,
            now: 0,
            meters,
            wakeups,
            alarms,
            awaiting_room: 0,
            awaiting_read: 0,
            forced_order: None,
        }
    }

    /// The pipeline of the next frame.
    pub fn renewed(&self, chip: &Chip) -> Self {
        Self { forced_order: self.forced_order, ..Self::new(chip) }
    }

    pub fn has(&self, stage: Id) -> bool {
        self.is_tiled || stage != Id::Binner
    }

    pub fn wants_command(&self) -> bool {
        self.next.is_none() && !self.is_ending
    }

    pub fn feed(&mut self, transfer: Transfer) {
        self.is_ending = !matches!(&transfer, Transfer::Command(numbered) if !numbered.command.is_swap());
        self.next = Some(transfer);
        self.fed += 1;
        self.alarms.set(self.now, self.now, bit(Id::Host));
    }

    /// The first cycle after the drain of a swap or a settle, if that is known yet.
    #[inline(always)]
    fn end(&self) -> Cycle {
        if self.stages.command.unit.has_ended { self.wires.memory.quiet_from() } else { NEVER }
    }

    pub fn has_ended(&self) -> bool {
        self.end() <= self.now
    }

    /// Takes commands again after a settle.
    pub fn carry_on(&mut self) {
        (self.is_ending, self.stages.command.unit.has_ended) = (false, false);
    }

    /// Runs until the chip wants a command or has drained.
    pub fn run(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        while !self.wants_command() && !self.has_ended() && self.wires.fault.is_none() {
            match self.forced_order {
                Some(order) => self.cycle_in_order(order, machine),
                None => self.flow(self.next_event(), true, machine),
            }
        }
        self.check()
    }

    pub fn step(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        self.cycle_apart(self.now, machine)
    }

    /// Unlike [`Pipeline::run`], this also stops where a stage only ceases to be busy, so that probes see that.
    pub fn advance(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let changes = self.meters.iter().map(|meter| meter.busy_until).filter(|&cycle| cycle >= self.now);
        self.cycle_apart(changes.fold(self.next_event(), Cycle::min), machine)
    }

    fn cycle_apart(&mut self, now: Cycle, machine: &mut Machine) -> Result<(), Fault> {
        self.flow(now, false, machine);
        self.check()
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.wires.fault.take().map_or(Ok(()), Err)
    }

    /// The next cycle in which anything happens.
    #[inline(always)]
    fn next_event(&self) -> Cycle {
        if self.wakeups.get() != 0 {
            return self.now;
        }
        match self.alarms.next(self.now).min(self.wires.memory.next_event).min(self.end().saturating_sub(1)) {
            // Nothing ever will. One more cycle lets the watchdog see that.
            next if next >= NEVER - 1 => self.now,
            next => next.max(self.now),
        }
    }

    /// Fails if only scan-out will ever do anything again.
    fn watch(&mut self) {
        let is_drawing =
            (self.wakeups.get() | self.alarms.waiting()) & !bit(Id::Scanout) != 0 || self.wires.memory.quiet_from() == NEVER;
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

    /// Runs cycle `now`. If it `goes_on`, it also runs the next ones until anything but drawing happens.
    #[inline(never)]
    fn flow(&mut self, mut now: Cycle, goes_on: bool, machine: &mut Machine) {
        macro_rules! tick_if_awake {
            ($awake:ident $tick:ident: $($stage:ident)*) => {$(
                if $awake & bit(Id::$stage) != 0 {
                    self.$tick::<{ Id::$stage as usize }>(now, machine);
                }
            )*};
        }
        let mut goes_on = goes_on && !self.stages.command.unit.has_ended;
        loop {
            let awake = self.wakeups.take() | self.alarms.take(now);
            // Consumers go first: a FIFO rings for a packet only if the consumer has left it empty.
            tick_if_awake!(awake tick_in_line: Framebuffer LateZ Fragment EarlyZ Raster);
            if awake & (bit(Id::Raster) - 1 | bit(Id::Scanout)) != 0 {
                tick_if_awake!(awake tick: Scanout Binner Setup Clip Vertex Command Host);
                goes_on &= awake & (bit(Id::Host) | bit(Id::Command) | bit(Id::Scanout)) == 0;
            }
            self.edge(now);
            let next = if self.wakeups.get() != 0 { now + 1 } else { self.alarms.next(now + 1).min(self.wires.memory.next_event) };
            if !goes_on || next == NEVER {
                return self.end_cycle(now, awake);
            }
            now = next;
        }
    }

    #[cold]
    fn cycle_in_order(&mut self, order: [Id; STAGES], machine: &mut Machine) {
        macro_rules! ticks {
            ($($index:literal)*) => { [$(Self::tick::<$index> as fn(&mut Self, Cycle, &mut Machine)),*] };
        }
        let awake = self.wakeups.take() | self.alarms.take(self.now);
        for stage in order {
            ticks!(0 1 2 3 4 5 6 7 8 9 10 11)[stage as usize](self, self.now, machine);
        }
        self.edge(self.now);
        self.end_cycle(self.now, awake);
    }

    fn end_cycle(&mut self, now: Cycle, awake: u32) {
        self.now = now;
        if awake & !bit(Id::Scanout) == 0 {
            self.watch();
        }
        self.now += 1;
    }

    #[inline(never)]
    fn tick<const STAGE: usize>(&mut self, now: Cycle, machine: &mut Machine) {
        self.tick_in_line::<STAGE>(now, machine);
    }

    /// For the pixel stages, whose calls would be a twentieth of a run.
    #[inline(always)]
    fn tick_in_line<const STAGE: usize>(&mut self, now: Cycle, machine: &mut Machine) {
        let Self { stages, fifos, wires, meters, .. } = self;
let meter = &mut meters[STAGE];
        macro_rules! between {
            ($input:expr, $stage:ident, $output:expr) => {
                stages.$stage.tick(now, $input.inlet(now), $output.outlet(now), machine, wires, meter)
            };
        }
        let sleep = match Id::ALL[STAGE] {
            Id::Host => stages.host.tick(now, &mut self.next, fifos.command.outlet(now), machine, wires, meter),
            Id::Command => between!(fifos.command, command, fifos.vertex),
            Id::Vertex => between!(fifos.vertex, vertex, fifos.clip),
            Id::Clip => between!(fifos.clip, clip, fifos.setup),
            Id::Setup => between!(fifos.setup, setup, if self.is_tiled { &mut fifos.binner } else { &mut fifos.raster }),
            Id::Binner => between!(fifos.binner, binner, fifos.raster),
            Id::Raster => between!(fifos.raster, raster, fifos.early_z),
            Id::EarlyZ => between!(fifos.early_z, early_z, fifos.fragment),
            Id::Fragment => between!(fifos.fragment, fragment, fifos.late_z),
            Id::LateZ => between!(fifos.late_z, late_z, fifos.framebuffer),
            Id::Framebuffer => {
                let input = fifos.framebuffer.inlet(now);
                let sleep = stages.framebuffer.tick(now, input, &mut self.retirement, machine, wires, meter);
                self.retirement.publish(&mut wires.progress);
                sleep
            }
            Id::Scanout => Some(stages.scanout.tick(now, machine, wires, meter)),
        };
        let Some(sleep) = sleep else { return self.wakeups.add(1 << STAGE) };
        self.alarms.set(now, sleep.wake, 1 << STAGE);
        self.awaiting_room |= u32::from(sleep.awaits_room) << STAGE;
        self.awaiting_read |= u32::from(sleep.awaits_read) << STAGE;
    }

    /// The clock's edge: what the stages did becomes visible to each other, and wakes those who wait for it.
    #[inline(always)]
    fn edge(&mut self, now: Cycle) {
        if self.wires.progress.latch() {
            cold_path();
            self.wakeups.add(bit(Id::Command) | bit(Id::EarlyZ) | bit(Id::Scanout));
        }
        self.wires.depth_summary.latch();
        if self.wires.memory.next_event <= now {
            let changes = self.wires.memory.tick(now);
            for client in ones(changes.moved.into()) {
                self.wakeups.add(USERS[client] & self.awaiting_room);
                self.awaiting_room &= !USERS[client];
            }
            for client in ones(changes.scheduled.into()) {
                let (waiting, arrival) = (USERS[client] & self.awaiting_read, self.wires.memory.next_arrival(client));
                if waiting != 0 && arrival != NEVER {
                    self.alarms.set(now, arrival.max(now + 1), waiting);
                    self.awaiting_read ^= waiting;
                }
            }
        }
    }
}

//! Wires the stages and runs the clock.
//!
//! A stage ticks only in the cycles in which it might do something: when the time that it named has come, or when a
//! FIFO, a signal or its memory port has changed. Cycles in which no stage ticks are skipped.

use std::rc::Rc;

use crate::clock::watchdog::{self, Link};
use crate::clock::{Cycle, Fifo, Gauge, Meter, NEVER, Status, Wheel};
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

/// The bit of a stage in a set of stages. The bit after the last stands for the memory system.
const fn bit(stage: Id) -> u32 {
    1 << stage as u32
}
const MEMORY: u32 = 1 << STAGES;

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

/// Sets of stages, one for each thing that can wake a stage: a packet in its input, room in its output, its memory port.
#[derive(Clone, Copy, Default)]
struct Events(u64);

impl Events {
    #[inline(always)]
    const fn new(input: u32, output: u32, memory: u32) -> Self {
        Self(input as u64 | (output as u64) << 16 | (memory as u64) << 32)
    }

    /// The stages that are in both, for any of the three.
    #[inline(always)]
    fn shared_with(self, other: Events) -> u32 {
        let both = self.0 & other.0;
        (both | both >> 16 | both >> 32) as u32 & 0xffff
    }
}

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
    alarms: Wheel,
    /// What each stage waits for, and what has happened in this cycle.
    awaited: Events,
    happened: Events,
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
        let fifos = Fifos {
            command: Fifo::new(depths.command),
            vertex: Fifo::new(depths.vertex),
            clip: Fifo::new(depths.clip),
            setup: Fifo::new(depths.setup),
            binner: Fifo::new(depths.binner),
            raster: Fifo::new(depths.raster),
            early_z: Fifo::new(depths.early_z),
            fragment: Fifo::new(depths.fragment),
            late_z: Fifo::new(depths.late_z),
            framebuffer: Fifo::new(depths.framebuffer),
        };
        let (retirement, meters, awaited, happened) = Default::default();
        let mut alarms = Wheel::default();
        alarms.set(0, 0, MEMORY - 1);
        let is_tiled = chip.raster.mode == RasterMode::Tiled;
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
            alarms,
            awaited,
            happened,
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
            self.cycle(if self.forced_order.is_some() { self.now } else { self.next_event() }, machine);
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

    #[inline(never)]
    fn cycle_apart(&mut self, now: Cycle, machine: &mut Machine) -> Result<(), Fault> {
        self.cycle(now, machine);
        self.check()
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.wires.fault.take().map_or(Ok(()), Err)
    }

    /// The next cycle in which anything happens.
    #[inline(always)]
    fn next_event(&self) -> Cycle {
        match self.alarms.next(self.now).min(self.end().saturating_sub(1)) {
            // Nothing ever will. One more cycle lets the watchdog see that.
            next if next >= NEVER - 1 => self.now,
            next => next.max(self.now),
        }
    }

    /// Fails if only scan-out will ever do anything again.
    fn watch(&mut self) {
        let is_drawing =
            self.alarms.waiting() & !(bit(Id::Scanout) | MEMORY) != 0 || self.wires.memory.quiet_from() == NEVER;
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

    #[inline(always)]
    fn cycle(&mut self, now: Cycle, machine: &mut Machine) {
        self.now = now;
        let awake = self.alarms.take(now);
        if let Some(order) = self.forced_order {
            order.into_iter().for_each(|stage| self.tick_any(stage, machine));
        } else {
            macro_rules! tick_if_awake {
                ($($stage:ident)*) => {$(
                    if awake & bit(Id::$stage) != 0 {
                        self.tick::<{ Id::$stage as usize }>(machine);
                    }
                )*};
            }
            if awake & (bit(Id::Raster) - 1) != 0 {
                tick_if_awake!(Host Command Vertex Clip Setup Binner);
            }
            tick_if_awake!(Raster EarlyZ Fragment LateZ Framebuffer Scanout);
        }
        self.edge(awake & MEMORY != 0);
        if awake & !bit(Id::Scanout) == 0 {
            self.watch();
        }
        self.now += 1;
    }

    #[cold]
    fn tick_any(&mut self, stage: Id, machine: &mut Machine) {
        macro_rules! ticks {
            ($($index:literal)*) => { [$(Self::tick::<$index> as fn(&mut Self, &mut Machine)),*] };
        }
        ticks!(0 1 2 3 4 5 6 7 8 9 10 11)[stage as usize](self, machine);
    }

    #[inline(never)]
    fn tick<const STAGE: usize>(&mut self, machine: &mut Machine) {
        let Self { stages, fifos, wires, now, .. } = self;
        let (now, mut popped, mut pushed) = (*now, false, false);
        macro_rules! between {
            ($input:expr, $stage:ident, $output:expr) => {{
                let (mut input, mut output) = ($input.at(now), $output.at(now));
                let status = stages.$stage.tick(now, &mut input, &mut output, machine, wires);
                (popped, pushed) = (input.was_used, output.was_used);
                status
            }};
        }
        let status: Status = match Id::ALL[STAGE] {
            Id::Host => {
                let mut output = fifos.command.at(now);
                let status = stages.host.tick(now, &mut self.next, &mut output, machine, wires);
                pushed = output.was_used;
                status
            }
            Id::Command => between!(fifos.command, command, fifos.vertex),
            Id::Vertex => between!(fifos.vertex, vertex, fifos.clip),
            Id::Clip => between!(fifos.clip, clip, fifos.setup),
            Id::Setup => {
                between!(fifos.setup, setup, if self.is_tiled { &mut fifos.binner } else { &mut fifos.raster })
            }
            Id::Binner => between!(fifos.binner, binner, fifos.raster),
            Id::Raster => between!(fifos.raster, raster, fifos.early_z),
            Id::EarlyZ => between!(fifos.early_z, early_z, fifos.fragment),
            Id::Fragment => between!(fifos.fragment, fragment, fifos.late_z),
            Id::LateZ => between!(fifos.late_z, late_z, fifos.framebuffer),
            Id::Framebuffer => {
                let mut input = fifos.framebuffer.at(now);
                let status = stages.framebuffer.tick(now, &mut input, &mut self.retirement, machine, wires);
                self.retirement.publish(&mut wires.progress);
                popped = input.was_used;
                status
            }
            Id::Scanout => stages.scanout.tick(now, machine, wires),
        };
        self.meters[STAGE].record(now, &status);
        self.alarms.set(now, status.wake, 1 << STAGE);

        // In immediate mode, setup and the rasterizer are neighbours.
        let skips_binner = |stage: Id| usize::from(STAGE == stage as usize && !self.is_tiled);
        let (consumer, producer) =
            (STAGE + 1 + skips_binner(Id::Setup), STAGE.saturating_sub(1 + skips_binner(Id::Raster)));
        self.happened.0 |= Events::new(u32::from(pushed) << consumer, u32::from(popped) << producer, 0).0;
        let awaited = Events::new(status.hears_input.into(), status.hears_output.into(), status.hears_memory.into());
        self.awaited.0 = self.awaited.0 & !(Events::new(1, 1, 1).0 << STAGE) | awaited.0 << STAGE;
    }

    /// The clock's edge: what the stages did becomes visible to each other, and wakes those who wait for it.
    #[inline(always)]
    fn edge(&mut self, memory_is_awake: bool) {
        let (now, mut woken) = (self.now, 0);
        if self.wires.progress.latch() {
            woken = bit(Id::Command) | bit(Id::EarlyZ) | bit(Id::Scanout);
        }
        self.wires.depth_summary.latch();
        if memory_is_awake || self.wires.memory.next_event <= now {
            let mut changed = self.wires.memory.tick(now);
            while changed != 0 {
                self.happened.0 |= Events::new(0, 0, USERS[changed.trailing_zeros() as usize]).0;
                changed &= changed - 1;
            }
            self.alarms.set(now, self.wires.memory.next_event, MEMORY);
        }
        woken |= std::mem::take(&mut self.happened).shared_with(self.awaited);
        if woken != 0 {
            self.alarms.set(now, now + 1, woken);
        }
    }
}

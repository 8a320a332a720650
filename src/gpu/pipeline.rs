//! Wires the stages and runs the clock.
//!
//! A stage ticks only in the cycles in which it might do something: when the time that it named has come, or when a
//! FIFO, a signal or its memory port has changed. Cycles in which no stage ticks are skipped.

use std::hint::select_unpredictable;
use std::rc::Rc;

use crate::clock::watchdog::{self, Link};
use crate::clock::{Cycle, Fifo, Gauge, Meter, NEVER};
use crate::config::{Chip, RasterMode};
use crate::memory::Client;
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

/// Who hears of a change to each memory port.
const LISTENERS: [(Client, Id); 9] = [
    (Client::Command, Id::Command),
    (Client::Vertex, Id::Vertex),
    (Client::Parameter, Id::Binner),
    (Client::Texture, Id::Fragment),
    (Client::Depth, Id::EarlyZ),
    (Client::Depth, Id::LateZ),
    (Client::DepthOut, Id::LateZ),
    (Client::Color, Id::Framebuffer),
    (Client::Scanout, Id::Scanout),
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
            let ($id, $stage) = (StageId::$variant, &$pipeline.stages.$name);
            let $fifo = for_each_fed_stage!(@borrow $borrow $pipeline.fifos.$name);
            $body
        }),*]
    };
    (@borrow ($($borrow:tt)+) $place:expr) => { $($borrow)+ $place };
}
pub(super) use for_each_fed_stage;

/// When a stage ticks next.
#[derive(Clone, Copy, Default)]
struct Alarm {
    at: Cycle,
    on_input: bool,
    on_memory: bool,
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
    alarms: [Alarm; STAGES],
    /// The earliest alarm of the stages before the rasterizer, which mostly sleep while pixels are drawn.
    geometry_alarm: Cycle,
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
        let (retirement, meters, alarms) = Default::default();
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
            geometry_alarm: 0,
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
        (self.alarms[Id::Host as usize].at, self.geometry_alarm) = (self.now, self.now);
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
        while !self.wants_command() && !self.has_ended() {
            let next = self.next_event()?;
            self.cycle(if self.forced_order.is_some() { self.now } else { next.max(self.now) }, machine);
            self.check()?;
        }
        Ok(())
    }

    pub fn step(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        self.next_event()?;
        self.cycle(self.now, machine);
        self.check()
    }

    /// Unlike [`Pipeline::run`], this also stops where a stage only ceases to be busy, so that probes see that.
    pub fn advance(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let changes = self.meters.iter().map(|meter| meter.busy_until).filter(|&cycle| cycle >= self.now);
        self.cycle(changes.fold(self.next_event()?, Cycle::min).max(self.now), machine);
        self.check()
    }

    #[inline(always)]
    fn check(&mut self) -> Result<(), Fault> {
        if self.wires.fault.is_some() { self.wires.fault.take().map_or(Ok(()), Err) } else { Ok(()) }
    }

    /// The next cycle in which anything happens. Fails if only scan-out will ever do anything again.
    #[inline(always)]
    fn next_event(&self) -> Result<Cycle, Fault> {
        let drawing = self.earliest_alarm(Id::Raster, Id::Scanout).min(self.geometry_alarm);
        let mut next = drawing.min(self.alarms[Id::Scanout as usize].at).min(self.wires.memory.next_event);
        if self.end() != NEVER {
            next = next.min(self.end() - 1);
        } else if drawing == NEVER && self.wires.memory.quiet_from() != NEVER {
            return Err(self.stuck());
        }
        Ok(next)
    }

    #[inline(always)]
    fn earliest_alarm(&self, from: Id, before: Id) -> Cycle {
        (from as usize..before as usize).fold(NEVER, |earliest, stage| earliest.min(self.alarms[stage].at))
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

    #[inline(never)]
    fn cycle(&mut self, now: Cycle, machine: &mut Machine) {
        macro_rules! tick_if_awake {
            ($($stage:ident)*) => {$(
                if self.alarms[Id::$stage as usize].at <= now {
                    self.tick::<{ Id::$stage as usize }>(machine);
                }
            )*};
        }
        self.now = now;
        let geometry_ticks = self.geometry_alarm <= now || self.forced_order.is_some();
        if let Some(order) = self.forced_order {
            order.into_iter().for_each(|stage| self.tick_any(stage, machine));
        } else {
            if geometry_ticks {
                tick_if_awake!(Host Command Vertex Clip Setup Binner);
            }
            tick_if_awake!(Raster EarlyZ Fragment LateZ Framebuffer Scanout);
        }
        self.edge(geometry_ticks);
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
        let now = *now;
        let status = match Id::ALL[STAGE] {
            Id::Host => stages.host.tick(now, &mut self.next, &mut fifos.command, machine, wires),
            Id::Command => stages.command.tick(now, &mut fifos.command, &mut fifos.vertex, machine, wires),
            Id::Vertex => stages.vertex.tick(now, &mut fifos.vertex, &mut fifos.clip, machine, wires),
            Id::Clip => stages.clip.tick(now, &mut fifos.clip, &mut fifos.setup, machine, wires),
            Id::Setup => {
                let output = if self.is_tiled { &mut fifos.binner } else { &mut fifos.raster };
                stages.setup.tick(now, &mut fifos.setup, output, machine, wires)
            }
            Id::Binner => stages.binner.tick(now, &mut fifos.binner, &mut fifos.raster, machine, wires),
            Id::Raster => stages.raster.tick(now, &mut fifos.raster, &mut fifos.early_z, machine, wires),
            Id::EarlyZ => stages.early_z.tick(now, &mut fifos.early_z, &mut fifos.fragment, machine, wires),
            Id::Fragment => stages.fragment.tick(now, &mut fifos.fragment, &mut fifos.late_z, machine, wires),
            Id::LateZ => stages.late_z.tick(now, &mut fifos.late_z, &mut fifos.framebuffer, machine, wires),
            Id::Framebuffer => {
                let status = stages.framebuffer.tick(now, &mut fifos.framebuffer, &mut self.retirement, machine, wires);
                self.retirement.publish(&mut wires.progress);
                status
            }
            Id::Scanout => stages.scanout.tick(now, machine, wires),
        };
        self.meters[STAGE].record(now, &status);
        self.alarms[STAGE] = Alarm { at: status.wake, on_input: status.hears_input, on_memory: status.hears_memory };
    }

    /// The clock's edge: what the stages did becomes visible to each other, and wakes those whom it concerns.
    #[inline(always)]
    fn edge(&mut self, geometry_ticked: bool) {
        let (now, is_tiled) = (self.now, self.is_tiled);
        let wake_if = |alarm: &mut Alarm, is_woken: bool| alarm.at = select_unpredictable(is_woken, now + 1, alarm.at);
        let mut geometry_changed = geometry_ticked || self.fifos.raster.gauge.has_traffic();
        for_each_fed_stage!(
            self,
            |id, _stage, fifo| if geometry_changed || id as usize > Id::Raster as usize {
                let (has_news, has_room) = fifo.gauge.latch(now);
                let (consumer, producer) = (id as usize, id as usize - 1 - usize::from(id == Id::Raster && !is_tiled));
                let is_heard = has_news & self.alarms[consumer].on_input;
                wake_if(&mut self.alarms[consumer], is_heard);
                wake_if(&mut self.alarms[producer], has_room);
            },
            &mut
        );
        if self.wires.progress.latch() {
            [Id::Command, Id::EarlyZ, Id::Scanout]
                .into_iter()
                .for_each(|stage| self.alarms[stage as usize].at = now + 1);
            geometry_changed = true;
        }
        self.wires.depth_summary.latch();
        if self.wires.memory.next_event <= now {
            let changed = self.wires.memory.tick(now);
            for (client, stage) in LISTENERS {
                let alarm = &mut self.alarms[stage as usize];
                wake_if(alarm, alarm.on_memory & (changed >> client as u32 & 1 == 1));
            }
            geometry_changed = true;
        }
        if geometry_changed {
            self.geometry_alarm = self.earliest_alarm(Id::Host, Id::Raster);
        }
    }
}

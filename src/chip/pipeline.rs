//! Wires the stages.

use std::rc::Rc;

use crate::chip::clock::{Cycle, Fifo, Meter, NEVER, Schedule, Sleep};
use crate::chip::config::{Chip, RasterMode};
use crate::chip::memory::CLIENTS;
use crate::chip::stage::binner::BinnerUnit;
use crate::chip::stage::clip::ClipUnit;
use crate::chip::stage::command::CommandUnit;
use crate::chip::stage::depth::{DepthUnit, Place};
use crate::chip::stage::fragment::FragmentUnit;
use crate::chip::stage::framebuffer::{FramebufferUnit, Retirement};
use crate::chip::stage::host::{HostBus, Transfer};
use crate::chip::stage::raster::RasterUnit;
use crate::chip::stage::scanout::Scanout;
use crate::chip::stage::setup::{Primitive, SetupUnit};
use crate::chip::stage::vertex::{Assembled, VertexUnit};
use crate::chip::stage::{Machine, Marker, Packet, PixelPacket, Shell, Wires};

crate::chip::command::choices! {
    StageId {
        Host "host", Command "command", Vertex "vertex", Clip "clip", Setup "setup", Binner "binner", Raster "raster",
        EarlyZ "early_z", Fragment "fragment", LateZ "late_z", Framebuffer "framebuffer", Scanout "scanout",
    }
}
use StageId as Id;

pub const STAGES: usize = Id::ALL.len();

/// The bit of a stage in a set of stages.
pub const fn bit(stage: Id) -> u32 {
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

/// The stages that use any of a set of ports. A table, since the host cannot predict a loop over the set.
#[inline(always)]
pub fn users(clients: u8) -> u32 {
    static OF_SETS: [u16; 1 << CLIENTS] = {
        let (mut table, mut set) = ([0; 1 << CLIENTS], 1usize);
        while set < table.len() {
            table[set] = table[set & (set - 1)] | USERS[set.trailing_zeros() as usize] as u16;
            set += 1;
        }
        table
    };
    OF_SETS[usize::from(clients)].into()
}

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
            let ($id, $stage) = ($crate::chip::pipeline::StageId::$variant, &$pipeline.stages.$name);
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
    pub schedule: Schedule,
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
        let (mut schedule, is_tiled) = (Schedule::default(), chip.raster.mode == RasterMode::Tiled);
        macro_rules! fifo {
            ($name:ident, $producer:expr => $consumer:expr) => {
                Fifo::new(depths.$name, schedule.bell(bit($producer)), schedule.bell(bit($consumer)))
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
        schedule.wake((1 << STAGES) - 1);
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
            schedule,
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
        self.schedule.wake(bit(Id::Host));
    }

    /// The first cycle after the drain of a swap or a settle, if that is known yet.
    #[inline(always)]
    pub fn end(&self) -> Cycle {
        if self.stages.command.unit.has_ended { self.wires.memory.quiet_from() } else { NEVER }
    }

    pub fn has_ended(&self) -> bool {
        self.end() <= self.now
    }

    /// Takes commands again after a settle.
    pub fn carry_on(&mut self) {
        (self.is_ending, self.stages.command.unit.has_ended) = (false, false);
    }

    #[inline(always)]
    pub fn tick<const STAGE: usize>(&mut self, now: Cycle, machine: &mut Machine) {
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
            Id::Setup => {
                between!(fifos.setup, setup, if self.is_tiled { &mut fifos.binner } else { &mut fifos.raster })
            }
            // Its output is setup's then, and only one producer may open it.
            Id::Binner if !self.is_tiled => Some(Sleep::until(NEVER)),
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
        match sleep {
            Some(sleep) => self.schedule.put_to_sleep(now, 1 << STAGE, sleep),
            None => self.schedule.wake(1 << STAGE),
        }
    }
}

//! The chip: commands in, frames out, with or without the clock.

use std::sync::Arc;

use super::command::{Numbered, RegisterFile, registers as reg};
use super::config::Chip;
use super::memory::Store;
use super::microcode::Firmware;
use super::packet::{BusPacket, Widths};
use super::pipeline::{Machine, Pipeline};
use super::untimed::Untimed;
use super::{Buffer, Counts, Fault, Picture, Watch, clock, picture};
use crate::error::Result;

pub struct Frame {
    pub picture: Picture,
    pub counts: Counts,
    /// Only if the watch keeps buffers.
    pub alpha: Buffer<u8>,
    pub depth_stencil: Option<Buffer<u32>>,
}

/// Everything that outlasts a frame. It serves any chip with the same `precision.` keys.
#[derive(Clone)]
pub struct Checkpoint {
    pub registers: RegisterFile,
    pub store: Store,
}

impl Checkpoint {
    /// Only between frames. It shares its data with the machine until either writes.
    pub(super) fn of(machine: &mut Machine) -> Self {
        machine.store.share();
        Self { registers: machine.processor.registers.clone(), store: machine.store.clone() }
    }

    pub(super) fn machine(&self, chip: &Chip, firmware: Arc<Firmware>) -> Result<Machine> {
        Ok(Machine::new(chip, firmware, self.registers.clone(), self.store.copy_for(chip)?))
    }
}

pub struct Gpu {
    chip: Chip,
    pub(super) machine: Machine,
    untimed: Untimed,
    /// Made anew for each frame, so that a frame's time does not depend on those before it.
    pub(super) pipeline: Box<Pipeline>,
    is_timed: bool,
    pub(super) watch: Watch,
    /// The number and line of a swap that has been fed but whose frame has not been taken.
    swap: Option<(u64, Option<u32>)>,
    has_drawn: bool,
}

impl Gpu {
    pub fn new(chip: &Chip, firmware: Arc<Firmware>) -> Result<Gpu> {
        Self::resume(chip, firmware, &Checkpoint { registers: RegisterFile::default(), store: Store::new(chip) })
    }

    pub fn resume(chip: &Chip, firmware: Arc<Firmware>, checkpoint: &Checkpoint) -> Result<Gpu> {
        chip.check()?;
        let mut machine = checkpoint.machine(chip, firmware)?;
        machine.processor.start_frame(&mut machine.store);
        Ok(Gpu {
            chip: chip.clone(),
            machine,
            untimed: Untimed::new(chip),
            pipeline: Box::new(Pipeline::new(chip)),
            is_timed: true,
            watch: Watch::default(),
            swap: None,
            has_drawn: false,
        })
    }

    /// Only between frames.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint::of(&mut self.machine)
    }

    /// Only between frames.
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.machine.store
    }

    /// Only between frames.
    pub fn set_timed(&mut self, is_timed: bool) {
        self.is_timed = is_timed;
    }

    /// Carries out a command, or in a timed run hands it to the host bus. A swap yields its frame.
    pub fn execute(&mut self, command: Numbered) -> Result<Option<Frame>, Fault> {
        if self.is_timed {
            self.feed(command);
            self.pipeline.run(&mut self.machine)?;
        } else {
            self.note(&command);
            let Numbered { number, line, command } = command;
            self.untimed.execute(&mut self.machine, command).map_err(|error| Fault { number, line, error })?;
        }
        self.take_frame()
    }

    fn note(&mut self, Numbered { number, line, command }: &Numbered) {
        self.swap = command.is_swap().then_some((*number, *line));
        self.has_drawn = (self.has_drawn || command.draws()) && !command.is_swap();
    }

    /// Whether a draw or a clear has been fed since the last swap.
    pub fn has_drawn(&self) -> bool {
        self.has_drawn
    }

    /// Runs until all that was fed is drawn. That takes cycles, as reading pixels back does on a real chip.
    pub fn settle(&mut self) -> Result<(), Fault> {
        if self.is_timed {
            self.pipeline.feed(BusPacket::Settle);
            self.pipeline.run(&mut self.machine)?;
            self.pipeline.carry_on();
        }
        Ok(())
    }

    /// The colour target, as far as it is drawn.
    pub fn color(&self) -> Option<Picture> {
        let view = self.machine.store.view(self.machine.processor.registers.get(reg::TARGET_COLOR)).ok()?;
        Some(Picture::of(&view, &self.machine.store))
    }

    /// The depth target: 24 bits of depth above 8 of stencil.
    pub fn depth_stencil(&self) -> Option<Buffer<u32>> {
        let view = self.machine.store.view(self.machine.processor.registers.get(reg::TARGET_DEPTH)).ok()?;
        view.format.is_depth().then(|| picture::depth_stencil(&view, &self.machine.store))
    }

    /// The clock must not run while this holds, or the time would depend on how fast commands are fed.
    pub fn wants_command(&self) -> bool {
        self.pipeline.wants_command()
    }

    pub fn feed(&mut self, command: Numbered) {
        self.note(&command);
        self.pipeline.feed(BusPacket::of(command));
    }

    /// Runs exactly one cycle.
    pub fn step(&mut self) -> Result<(), Fault> {
        self.pipeline.step(&mut self.machine)
    }

    /// Runs up to cycle `until`. It stops early when it wants a command, has drained, or a stage takes another job.
    pub fn advance(&mut self, until: u64) -> Result<(), Fault> {
        self.pipeline.advance(until, &mut self.machine)
    }

    /// Whether the last cycle of the frame has run.
    pub fn has_ended(&self) -> bool {
        self.pipeline.has_ended()
    }

    /// The frame, once its swap has finished. The next frame starts at cycle 0.
    pub fn take_frame(&mut self) -> Result<Option<Frame>, Fault> {
        let Some((number, line)) = self.swap.take_if(|_| !self.is_timed || self.pipeline.has_ended()) else {
            return Ok(None);
        };
        let Machine { processor, store, .. } = &mut self.machine;
        let shown = processor.flip(store).map_err(|error| Fault { number, line, error })?;
        let picture = Picture::of(&shown, store);
        let alpha = if self.watch.keeps_buffers { picture::alpha(&shown, store) } else { Buffer::default() };
        let demands = processor.demands;
        processor.start_frame(store);

        let mut counts = Counts::default();
        if self.is_timed {
            counts = self.pipeline.counts(&Widths::new(&self.chip, demands));
        } else {
            // These are all 0. They give an untimed frame the same counters in the same order.
            self.pipeline.list_counters(&mut counts.counters);
        }
        counts.demands = demands;
        self.untimed.take_counters(&mut counts.counters);
        counts.counters = clock::merge(counts.counters);
        counts.queries = std::mem::take(&mut self.machine.queries.0).into_iter().collect();
        if self.is_timed {
            // The packets that nobody has taken yet outlast the pipeline.
            self.taps();
            *self.pipeline = self.pipeline.renewed(&self.chip);
            self.apply_watch();
        }
        let depth_stencil = self.watch.keeps_buffers.then(|| self.depth_stencil()).flatten();
        Ok(Some(Frame { picture, counts, alpha, depth_stencil }))
    }

    /// The cycles that have run in this frame.
    pub fn cycle(&self) -> u64 {
        self.pipeline.now
    }
}

//! Carries out commands with no clock: the same datapaths, called back to back.

use std::collections::VecDeque;
use std::rc::Rc;

use super::clock::Counter;
use super::command::Command;
use super::config::Chip;
use super::packet::{Assembled, Coverage, Primitive};
use super::pipeline::Machine;
use super::stage::command::Action;
use super::stage::{clip, command, depth, fragment, framebuffer, raster, setup, vertex};
use super::state::job::Draw;
use super::state::{Job, Work};
use crate::error::Result;

/// The pixels covered at a time. Any size draws the same.
const TILE: [u32; 2] = [32, 32];

#[derive(Default)]
struct Counters {
    command: command::Counters,
    vertex: vertex::Counters,
    clip: clip::Counters,
    setup: setup::Counters,
    raster: raster::Counters,
    depth: depth::AllCounters,
    fragment: fragment::AllCounters,
    framebuffer: framebuffer::Counters,
}

#[derive(Default)]
pub struct Untimed {
    assembler: vertex::Assembler,
    setup: setup::Setup,
    tests_early: bool,
    clipped: VecDeque<Assembled>,
    primitives: VecDeque<Rc<Primitive>>,
    quads: Vec<Coverage>,
    counters: Counters,
}

impl Untimed {
    pub fn new(chip: &Chip) -> Self {
        Self {
            assembler: vertex::Assembler::new(chip.vertex.reuse),
            tests_early: chip.tests_early(),
            ..Self::default()
        }
    }

    /// Lists what the datapaths counted since the last call.
    pub fn take_counters(&mut self, into: &mut Vec<Counter>) {
        let counters = std::mem::take(&mut self.counters);
        counters.command.list("command", into);
        counters.vertex.list("vertex", into);
        counters.clip.list("clip", into);
        counters.setup.list("setup", into);
        counters.raster.list("raster", into);
        counters.depth.list(into);
        counters.fragment.list(into);
        counters.framebuffer.list("framebuffer", into);
    }

    pub fn execute(&mut self, machine: &mut Machine, command: Command) -> Result<()> {
        let mut action = machine.processor.begin(command, &mut self.counters.command)?;
        loop {
            match action {
                Action::Change(command) => {
                    machine.processor.change(command, &mut machine.store)?;
                    machine.store.release(|_| false);
                }
                Action::Launch(job) => self.run(machine, &job),
                Action::Nothing | Action::Load(_) | Action::Present => {}
            }
            if !machine.processor.is_running() {
                return Ok(());
            }
            action = machine.processor.run_instruction(&mut machine.store, &mut self.counters.command)?;
        }
    }

    pub fn run(&mut self, machine: &mut Machine, job: &Job) {
        match &job.work {
            Work::Draw(draw) => self.draw(machine, job, draw),
            Work::Blit(blit) => self.rasterize(machine, job, &Primitive::rectangle(blit.rect), None),
            Work::Fill(fill) => {
                depth::fill(&mut machine.store, job, fill, fill.rect);
                framebuffer::fill(&mut machine.store, job, fill, fill.rect, &mut self.counters.framebuffer);
            }
        }
    }

    fn draw(&mut self, machine: &mut Machine, job: &Job, draw: &Draw) {
        let tests_early = job.uses_depth().then(|| self.tests_early && job.may_test_early());
        self.assembler.start(draw);
        self.setup = setup::Setup::default();
        while let Some(stride) = self.assembler.next(draw, &machine.store, &mut self.counters.vertex, None) {
            let Some(assembled) = stride.primitive else { continue };
            clip::clip(&draw.context, assembled, &mut self.clipped, &mut self.counters.clip);
            while let Some(clipped) = self.clipped.pop_front() {
                self.setup.run(&draw.context, &clipped, &mut self.primitives, &mut self.counters.setup);
                while let Some(primitive) = self.primitives.pop_front() {
                    self.rasterize(machine, job, &primitive, tests_early);
                }
            }
        }
    }

    /// `tests_early` is `None` for a job with no depth or stencil work.
    fn rasterize(&mut self, machine: &mut Machine, job: &Job, primitive: &Primitive, tests_early: Option<bool>) {
        let state = job.draw().map(|draw| &*draw.context.pixel);
        let early = state.filter(|_| tests_early == Some(true));
        let late = state.filter(|_| tests_early == Some(false));
        let vectors = machine.vectors;
        let Machine { store, queries, .. } = machine;
        let counters = &mut self.counters;
        primitive.bounds.split(TILE, |tile| {
            raster::cover(vectors, job, primitive, tile, raster::Visit::Covered, &mut self.quads);
            for &coverage in self.quads.iter().filter(|quad| quad.mask != 0) {
                let mut quad = coverage.quad();
                counters.raster.count(coverage);
                if let Some(state) = early {
                    depth::test(vectors, store, state, primitive, &mut quad, &mut counters.depth);
                }
                if quad.mask == 0 {
                    counters.depth.depth.early_dropped_quads += 1;
                    continue;
                }
                fragment::shade(vectors, store, job, primitive, &mut quad, None, &mut counters.fragment);
                if let Some(state) = late {
                    depth::test(vectors, store, state, primitive, &mut quad, &mut counters.depth);
                }
                queries.count(state.map_or(0, |state| state.query), quad.mask);
                framebuffer::write(vectors, store, job, &quad, &mut counters.framebuffer);
            }
        });
    }
}

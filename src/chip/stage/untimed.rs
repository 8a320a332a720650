//! Carries out commands with no clock: the same datapaths, called back to back.

use std::collections::VecDeque;
use std::rc::Rc;

use super::command::Action;
use super::job::Draw;
use super::raster::{Coverage, cover};
use super::setup::{Primitive, Setup};
use super::vertex::{Assembled, Assembler};
use super::{Job, Machine, Work, clip, depth, fragment, framebuffer};
use crate::chip::command::Command;
use crate::chip::config::Chip;
use crate::error::Result;

/// The pixels covered at a time. Any size draws the same.
const TILE: [u32; 2] = [32, 32];

pub struct Untimed {
    assembler: Assembler,
    setup: Setup,
    tests_early: bool,
    clipped: VecDeque<Assembled>,
    primitives: VecDeque<Rc<Primitive>>,
    quads: Vec<Coverage>,
}

impl Untimed {
    pub fn new(chip: &Chip) -> Self {
        let (setup, clipped, primitives, quads) = Default::default();
        Self {
            assembler: Assembler::new(chip.vertex.reuse),
            setup,
            tests_early: chip.depth.early,
            clipped,
            primitives,
            quads,
        }
    }

    pub fn execute(&mut self, machine: &mut Machine, command: Command) -> Result<()> {
        let mut action = machine.processor.begin(command, &mut machine.counters.command)?;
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
            action = machine.processor.run_instruction(&mut machine.store, &mut machine.counters.command)?;
        }
    }

    fn run(&mut self, machine: &mut Machine, job: &Job) {
        match &job.work {
            Work::Draw(draw) => self.draw(machine, job, draw),
            Work::Blit(blit) => self.rasterize(machine, job, &Primitive::rectangle(blit.rect), None),
            Work::Fill(fill) => {
                depth::fill(machine, job, fill, fill.rect);
                framebuffer::fill(machine, job, fill, fill.rect);
            }
        }
    }

    fn draw(&mut self, machine: &mut Machine, job: &Job, draw: &Draw) {
        let tests_early = job.uses_depth().then(|| self.tests_early && job.may_test_early());
        self.assembler.start(draw);
        self.setup = Setup::default();
        while let Some(stride) = self.assembler.next(draw, &machine.store, &mut machine.counters.vertex, None) {
            let Some(assembled) = stride.primitive else { continue };
            clip::clip(&draw.context, assembled, &mut self.clipped, &mut machine.counters.clip);
            while let Some(clipped) = self.clipped.pop_front() {
                self.setup.run(&draw.context, &clipped, &mut self.primitives, &mut machine.counters.setup);
                while let Some(primitive) = self.primitives.pop_front() {
                    self.rasterize(machine, job, &primitive, tests_early);
                }
            }
        }
    }

    /// `tests_early` is `None` for a job with no depth or stencil work.
    fn rasterize(&mut self, machine: &mut Machine, job: &Job, primitive: &Primitive, tests_early: Option<bool>) {
        let state = job.draw().map(|draw| &*draw.context.pixel);
        let (early, late) = (state.filter(|_| tests_early == Some(true)), state.filter(|_| tests_early == Some(false)));
        primitive.bounds.split(TILE, |tile| {
            cover(machine.vectors, job, primitive, tile, &mut self.quads);
            for coverage in &self.quads {
                let mut quad = coverage.quad();
                machine.counters.raster.count(&quad);
                early.inspect(|state| _ = depth::test(machine, state, primitive, &mut quad));
                if quad.mask == 0 {
                    machine.counters.depth.early_dropped_quads += 1;
                    continue;
                }
                fragment::shade(machine, job, primitive, &mut quad, None);
                late.inspect(|state| _ = depth::test(machine, state, primitive, &mut quad));
                state.inspect(|state| depth::count_for_query(machine, state.query, &quad));
                framebuffer::write(machine, job, &quad);
            }
        });
    }
}

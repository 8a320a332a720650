//! Each stage's datapath by itself, with the state and the memory that some commands have left.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use super::command::{Groups, Topology};
use super::config::Chip;
use super::microcode::Firmware;
use super::packet::{Assembled, Primitive, Quad, arrange_quads, list_tiles};
use super::pipeline::Machine;
use super::stage::{clip, depth, fragment, framebuffer, raster, setup, vertex};
use super::state::job::{Draw, Epochs};
use super::state::{Context, Job, Work};
use super::{Buffer, Checkpoint, Picture, picture};
use crate::error::{Result, bail};

pub struct Alone {
    chip: Chip,
    machine: Machine,
    context: Rc<Context>,
    /// A draw of nothing, which holds the state.
    job: Job,
    setup: setup::Setup,
}

fn draw(context: &Rc<Context>, topology: Topology, first: u32, count: u32) -> Draw {
    Draw { context: context.clone(), topology, first, count, indices: None, vertex_range: [0; 2] }
}

impl Alone {
    pub fn new(chip: &Chip, firmware: Arc<Firmware>, Checkpoint { registers, store }: Checkpoint) -> Result<Self> {
        let context = Rc::new(Context::decode(chip, &registers, &store, None, Groups::all())?);
        let work = Work::Draw(draw(&context, Topology::Points, 0, 0));
        let job = Job::new(1, context.pixel.targets, context.pixel.color, work, Epochs::default());
        let machine = Machine::new(chip, firmware, registers, store);
        Ok(Self { chip: chip.clone(), machine, context, job, setup: setup::Setup::default() })
    }

    /// How many a vertex carries.
    pub fn varyings(&self) -> usize {
        self.context.vertex_varyings()
    }

    pub fn vertex(&self, topology: Topology, first: u32, count: u32) -> Result<Vec<Assembled>> {
        let Some(end) = first.checked_add(count) else { bail!("{count} vertices from {first} are too many") };
        self.context.inputs.check(end.saturating_sub(1))?;
        let draw = draw(&self.context, topology, first, count);
        let mut assembler = vertex::Assembler::new(0);
        assembler.start(&draw);
        let strides = std::iter::from_fn(|| assembler.next(&draw, &self.machine.store, &mut Default::default(), None));
        Ok(strides.filter_map(|stride| stride.primitive).collect())
    }

    pub fn clip(&self, shape: Assembled) -> VecDeque<Assembled> {
        let mut results = VecDeque::new();
        clip::clip(&self.context, shape, &mut results, &mut Default::default());
        results
    }

    pub fn setup(&mut self, shape: &Assembled) -> VecDeque<Rc<Primitive>> {
        let mut results = VecDeque::new();
        self.setup.run(&self.context, shape, &mut results, &mut Default::default());
        results
    }

    pub fn raster(&self, primitive: &Primitive) -> Vec<Quad> {
        let keys = &self.chip.raster;
        let mut tiles = Vec::new();
        list_tiles(keys.order, [keys.tile.width, keys.tile.height], primitive.bounds, &mut tiles);
        let mut covered = Vec::new();
        let mut quads = Vec::new();
        for tile in tiles {
            raster::cover(self.machine.vectors, &self.job, primitive, tile, raster::Visit::Covered, &mut covered);
            arrange_quads(keys.order, &mut covered);
            quads.extend(covered.iter().filter(|quad| quad.mask != 0).map(|quad| quad.quad()));
        }
        quads
    }

    /// Refuses a quad that the rasterizer could not have made of the primitive, or of any.
    pub fn check(&self, quad: &Quad, primitive: Option<&Primitive>) -> Result<()> {
        let rect = primitive.map_or(self.job.targets.rect, |it| it.bounds);
        let (x, y) = quad.position();
        if (x | y) % 2 == 1 || x + 1 < rect.x || y + 1 < rect.y || x >= rect.right() || y >= rect.top() {
            bail!(
                "a quad's x and y must be even, and it must touch the {}x{} pixels from ({}, {}); this one is at ({x}, {y})",
                rect.width,
                rect.height,
                rect.x,
                rect.y
            );
        }
        if quad.mask.unbounded_shr(4 * self.job.targets.samples) != 0 {
            bail!("the mask {:#x} has more than the target's {} samples", quad.mask, self.job.targets.samples);
        }
        Ok(())
    }

    pub fn depth(&mut self, primitive: &Primitive, quad: &mut Quad) {
        let Machine { vectors, store, .. } = &mut self.machine;
        depth::test(*vectors, store, &self.context.pixel, primitive, quad, &mut Default::default());
    }

    pub fn fragment(&self, primitive: &Primitive, quad: &mut Quad) {
        let Machine { vectors, store, .. } = &self.machine;
        fragment::shade(*vectors, store, &self.job, primitive, quad, None, &mut Default::default());
    }

    pub fn framebuffer(&mut self, quad: &Quad) {
        framebuffer::write(self.machine.vectors, &mut self.machine.store, &self.job, quad, &mut Default::default());
    }

    pub fn picture(&self) -> Option<Picture> {
        self.job.targets.color.map(|view| Picture::of(&view, &self.machine.store))
    }

    pub fn depth_stencil(&self) -> Option<Buffer<u32>> {
        self.job.targets.depth.map(|view| picture::depth_stencil(&view, &self.machine.store))
    }
}

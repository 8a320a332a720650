//! Display lists. Their geometry goes to video memory once, when the list ends; other calls are kept as recorded.

use super::geometry::batch::VertexOp;
use super::list_builder::BatchBuilder;
use super::list_item::Items;
use crate::error::Result;
use crate::source::driver::device::{Allocation, Budget, Share};

pub struct List {
    pub items: Items,
    pub vertices: Option<Allocation>,
}

pub struct Compiling {
    pub name: u32,
    pub executes: bool,
    pub items: Items,
    /// The operations since the last other call, which are not yet among the items.
    run: Vec<VertexOp>,
    pub builder: BatchBuilder,
    /// The memory of `run` and of the builder's vertices.
    unfinished: Share,
}

impl Compiling {
    pub fn new(name: u32, executes: bool, budget: &Budget) -> Self {
        let items = Items { all: Vec::new(), share: budget.empty_share() };
        Self {
            name,
            executes,
            items,
            run: Vec::new(),
            builder: BatchBuilder::default(),
            unfinished: budget.empty_share(),
        }
    }

    pub fn push_vertex_op(&mut self, op: VertexOp) -> Result<()> {
        self.unfinished.grow(size_of::<VertexOp>())?;
        self.run.push(op);
        Ok(())
    }

    pub fn end_run(&mut self) -> Result<()> {
        let run = std::mem::take(&mut self.run);
        let before = self.builder.vertex_bytes();
        self.unfinished.shrink(size_of_val(&run[..]));
        self.builder.compile(&run, &mut self.items)?;
        self.unfinished.grow(self.builder.vertex_bytes() - before)
    }
}

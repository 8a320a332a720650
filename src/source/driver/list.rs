//! Display lists. Their geometry goes to video memory once, when the list ends; other calls are kept as recorded.

use std::sync::Arc;

use super::arguments::{Arguments, Scalar};
use super::budget::{Budget, Share};
use super::device::{Allocation, CALL_WORK};
use super::dispatch::{Class, Entry, Function, direct, entry, listed};
use super::geometry::{Batch, BatchBuilder, VertexOp};
use super::pixel::store::PixelStore;
use super::{Driver, Outcome, Stop, assign, enums, gl, require};
use crate::error::Result;
use crate::source::apitrace::Call;

/// Deeper calls do nothing, as OpenGL allows.
const MAX_NESTING: u32 = 64;

pub const CALLS: &[Entry] = &[
    direct("glNewList", |d, a| {
        let executes = enums::either(a.unsigned(1), gl::COMPILE_AND_EXECUTE, gl::COMPILE)?;
        require(a.unsigned(0) != 0 && d.gl.compiling.is_none())?;
        assign(&mut d.gl.compiling, Some(Compiling::new(a.unsigned(0), executes, &d.device.list_budget)))
    }),
    direct("glEndList", |d, _| d.end_list()),
    direct("glDeleteLists", |d, a| {
        let first = a.unsigned(0);
        d.objects.lists.extract_if(first..first.saturating_add(a.size(1)?), |_, _| true).for_each(drop);
        Ok(())
    }),
    listed("glListBase", |d, a| assign(&mut d.gl.list_base, a.unsigned(0))),
    entry(Class::Inside, "glCallList", |d, a| d.call_list(a.unsigned(0))),
    entry(Class::Inside, "glCallLists", Driver::call_lists),
];

pub enum Item {
    Vertex(VertexOp),
    Batch(Box<Batch>),
    Call(Box<StoredCall>),
}

pub struct StoredCall {
    function: Function,
    call: Call,
    /// Pixels are unpacked by the settings at the time of compiling.
    unpack: PixelStore,
}

/// What a list holds on the host, and its share of the memory that all lists may hold.
pub struct Items {
    all: Vec<Item>,
    share: Share,
}

impl Items {
    pub fn push(&mut self, item: Item) -> Result<()> {
        let boxed = match &item {
            Item::Vertex(_) => 0,
            Item::Batch(batch) => batch.bytes(),
            Item::Call(stored) => size_of::<StoredCall>() + stored.call.heap_bytes(),
        };
        self.share.grow(size_of::<Item>() + boxed)?;
        self.all.push(item);
        Ok(())
    }
}

pub struct List {
    items: Items,
    vertices: Option<Allocation>,
}

pub struct Compiling {
    name: u32,
    pub executes: bool,
    items: Items,
    /// The operations since the last other call, which are not yet among the items.
    run: Vec<VertexOp>,
    builder: BatchBuilder,
    /// The memory of `run` and of the builder's vertices.
    unfinished: Share,
}

impl Compiling {
    fn new(name: u32, executes: bool, budget: &Budget) -> Self {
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

    fn end_run(&mut self) -> Result<()> {
        let (run, before) = (std::mem::take(&mut self.run), self.builder.vertex_bytes());
        self.unfinished.shrink(size_of_val(&run[..]));
        self.builder.compile(&run, &mut self.items)?;
        self.unfinished.grow(self.builder.vertex_bytes() - before)
    }
}

impl Driver {
    pub fn compile_call(&mut self, function: &Function, call: &Call) -> Result<()> {
        // Taken out, so that what this call sets off is not compiled as well.
        let Some(mut list) = self.gl.compiling.take() else { return Ok(()) };
        let stored = StoredCall { function: function.clone(), call: call.clone(), unpack: self.gl.unpack.clone() };
        list.end_run()?;
        list.items.push(Item::Call(Box::new(stored)))?;
        if list.executes {
            self.execute(function, call)?;
        }
        self.gl.compiling = Some(list);
        Ok(())
    }

    fn end_list(&mut self) -> Outcome {
        let mut list = self.gl.compiling.take().ok_or(Stop::Invalid)?;
        list.end_run()?;
        let Compiling { name, mut items, builder, .. } = list;
        let data = builder.into_vertices();
        let vertices = (!data.is_empty()).then(|| self.device.create_buffer(data.len() as u64)).transpose()?;
        if let Some(buffer) = &vertices {
            self.device.write_buffer(buffer.handle, 0, data)?;
        }
        items.all.shrink_to_fit();
        items.share.grow(size_of::<List>())?;
        self.objects.lists.insert(name, Arc::new(List { items, vertices }));
        Ok(())
    }

    fn call_list(&mut self, name: u32) -> Outcome {
        self.device.spend(1)?;
        let Some(list) = self.objects.lists.get(&name).filter(|_| self.list_depth < MAX_NESTING).cloned() else {
            return Ok(());
        };
        self.list_depth += 1;
        for item in &list.items.all {
            if let Err(Stop::Fatal(error)) = self.execute_item(item, &list) {
                return Err(error.into());
            }
        }
        self.list_depth -= 1;
        Ok(())
    }

    fn execute_item(&mut self, item: &Item, list: &List) -> Outcome {
        match item {
            Item::Vertex(op) => self.execute_op(*op),
            Item::Batch(batch) => self.draw_batch(batch, list.vertices.as_ref().ok_or(Stop::Invalid)?.handle),
            Item::Call(stored) => {
                self.device.spend(CALL_WORK)?;
                let unpack = std::mem::replace(&mut self.gl.unpack, stored.unpack.clone());
                self.execute(&stored.function, &stored.call)?;
                assign(&mut self.gl.unpack, unpack)
            }
        }
    }

    fn call_lists(&mut self, arguments: &Arguments) -> Outcome {
        let (count, kind) = (arguments.size(0)? as usize, arguments.unsigned(1));
        let bytes = arguments.get(2).blob().ok_or(Stop::Invalid)?;
        let offsets: Vec<u32> = match enums::position(kind, gl::TWO_BYTES, 3) {
            Ok(index) => {
                let big_endian = |bytes: &[u8]| bytes.iter().fold(0, |name, &byte| name << 8 | u32::from(byte));
                bytes.chunks_exact(index + 2).take(count).map(big_endian).collect()
            }
            Err(_) => {
                let scalar = Scalar::from_enum(kind)?;
                bytes.chunks_exact(scalar.bytes()).take(count).map(|name| scalar.read(name) as i64 as u32).collect()
            }
        };
        let base = self.gl.list_base;
        offsets.into_iter().try_for_each(|offset| self.call_list(base.wrapping_add(offset)))
    }
}

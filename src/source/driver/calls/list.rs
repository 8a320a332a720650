//! The calls that compile and execute display lists.

use std::sync::Arc;

use crate::error::Result;
use crate::source::apitrace::Call;
use crate::source::driver::api::{Arguments, Outcome, Scalar, Stop, assign, either, gl, position, require};
use crate::source::driver::device::CALL_WORK;
use crate::source::driver::instance::{Class, Driver, Entry, direct, entry, listed};
use crate::source::driver::state::list::{Compiling, List};
use crate::source::driver::state::list_item::{Item, StoredCall};
use crate::source::driver::state::table::Name;

/// Deeper calls do nothing, as OpenGL allows.
const MAX_NESTING: u32 = 64;

pub const CALLS: &[Entry] = &[
    direct("glNewList", |d, a| {
        let executes = either(a.unsigned(1), gl::COMPILE_AND_EXECUTE, gl::COMPILE)?;
        require(a.unsigned(0) != 0 && d.gl.compiling.is_none())?;
        assign(&mut d.gl.compiling, Some(Compiling::new(a.unsigned(0), executes, &d.device.list_budget)))
    }),
    direct("glEndList", |d, _| d.end_list()),
    direct("glDeleteLists", |d, a| {
        let first = d.gl.name(a.unsigned(0));
        let end = Name { number: first.number + u64::from(a.size(1)?), ..first };
        d.objects.lists.extract_if(first..end, |_, _| true).for_each(drop);
        Ok(())
    }),
    listed("glListBase", |d, a| assign(&mut d.gl.list_base, a.unsigned(0))),
    entry(Class::Inside, "glCallList", |d, a| d.call_list(a.unsigned(0))),
    entry(Class::Inside, "glCallLists", Driver::call_lists),
];

impl Driver {
    pub fn compile_call(&mut self, call: &Call) -> Result<()> {
        // Taken out, so that what this call sets off is not compiled as well.
        let Some(mut list) = self.gl.compiling.take() else { return Ok(()) };
        let mut unpack = self.gl.unpack.clone();
        // Pixels in a buffer object are read now, like those in the program's memory.
        unpack.buffer = unpack.buffer.map(|key| self.freeze_buffer(&key)).transpose()?;
        let stored = StoredCall { call: call.clone(), unpack };
        list.end_run()?;
        list.items.push(Item::Call(Box::new(stored)))?;
        if list.executes {
            self.execute(call)?;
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
        self.objects.lists.insert(self.gl.name(name), Arc::new(List { items, vertices }));
        Ok(())
    }

    fn call_list(&mut self, name: u32) -> Outcome {
        self.device.spend(1)?;
        let Some(list) = self.objects.lists.get(&self.gl.name(name)).filter(|_| self.list_depth < MAX_NESTING).cloned()
        else {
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
                self.execute(&stored.call)?;
                assign(&mut self.gl.unpack, unpack)
            }
        }
    }

    fn call_lists(&mut self, arguments: &Arguments) -> Outcome {
        let count = arguments.size(0)? as usize;
        let kind = arguments.unsigned(1);
        let bytes = arguments.bytes(2).ok_or(Stop::Invalid)?;
        let offsets: Vec<u32> = match position(kind, gl::TWO_BYTES, 3) {
            // `GL_2_BYTES`, `GL_3_BYTES` and `GL_4_BYTES`.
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

//! The driver's whole state, and what a call's handler is. The two name each other, and so share a file.

use std::sync::Arc;

use super::api::{Arguments, Outcome, Spelling, Stop};
use super::device::{Allocation, Device};
use super::options::Options;
use super::state::context::Context;
use super::state::dirty::{Dirty, Inputs};
use super::state::objects::Objects;
use super::state::omissions::Omissions;
use super::state::platform::Platform;
use super::state::surface::Targets;
use super::state::window::Drawables;
use crate::error::Result;
use crate::source::apitrace::Call;

#[derive(Default)]
pub struct Driver {
    /// By the parser's numbering.
    pub functions: Vec<Function>,
    pub options: Options,
    /// The current context.
    pub gl: Box<Context>,
    pub objects: Objects,
    pub platform: Platform,
    pub drawables: Drawables,
    /// What the chip's registers name is held here, so that it stays in video memory.
    pub targets: Targets,
    pub displayed: [Option<Arc<Allocation>>; 2],
    pub texture_copies: Vec<Allocation>,
    /// Whether `targets` are the current context's own.
    pub can_draw: bool,
    pub has_drawn_in_frame: bool,
    pub device: Device,
    pub dirty: Dirty,
    pub inputs: Inputs,
    /// The number of the recorded call in progress.
    pub call_number: u64,
    /// How many display lists are being executed, one inside another.
    pub list_depth: u32,
    pub omissions: Omissions,
}

pub type Handler = fn(&mut Driver, &Arguments) -> Outcome;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Goes into a display list as it is, and is an error between glBegin and glEnd.
    Listed,
    /// Goes into a display list, and is allowed between glBegin and glEnd.
    Inside,
    /// Makes vertices or their attributes, and it is those that go into a display list.
    Vertex,
    /// Takes effect at once, even while a list is compiled. An error between glBegin and glEnd.
    Direct,
    /// Needs no current context.
    Platform,
}

#[derive(Clone, Copy)]
pub struct Entry {
    /// Without a vendor's suffix. A final `*` stands for any count, type and `v`, as in `3fv`.
    pub name: &'static str,
    pub class: Class,
    pub handler: Handler,
    /// What the call changes, if it succeeds.
    pub dirty: Dirty,
}

pub const fn entry(class: Class, name: &'static str, handler: Handler) -> Entry {
    Entry { name, class, handler, dirty: Dirty::empty() }
}

pub const fn listed(name: &'static str, handler: Handler) -> Entry {
    entry(Class::Listed, name, handler)
}

pub const fn direct(name: &'static str, handler: Handler) -> Entry {
    entry(Class::Direct, name, handler)
}

pub const fn platform(name: &'static str, handler: Handler) -> Entry {
    entry(Class::Platform, name, handler)
}

/// A listed call that changes state which the chip needs.
pub const fn setter(name: &'static str, dirty: Dirty, handler: Handler) -> Entry {
    Entry { name, class: Class::Listed, handler, dirty }
}

/// A function of the recording, looked up once.
#[derive(Clone)]
pub struct Function {
    pub name: String,
    /// `None` if its calls cannot change the picture.
    pub entry: Option<Entry>,
    pub spelling: Spelling,
}

impl Driver {
    pub fn execute(&mut self, call: &Call) -> Result<()> {
        let function = &self.functions[call.function];
        let (Some(entry), spelling) = (function.entry, function.spelling) else { return Ok(()) };
        if self.gl.assembler.is_open() && matches!(entry.class, Class::Listed | Class::Direct) {
            return Ok(());
        }
        match (entry.handler)(self, &Arguments { call, spelling }) {
            Ok(()) => self.dirty |= entry.dirty,
            Err(Stop::Invalid) => {}
            Err(Stop::Unsupported(detail)) => self.omissions.count(&self.functions[call.function].name, detail),
            Err(Stop::Unknown(value)) => self.omissions.count_unknown(&self.functions[call.function].name, value),
            Err(Stop::Fatal(error)) => return Err(error),
        }
        Ok(())
    }
}

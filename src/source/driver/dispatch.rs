//! From a function's name to its handler, and the rules that say when a call takes effect.

use std::sync::Arc;

use super::arguments::{Arguments, Scalar, Spelling};
use super::validate::Dirty;
use super::{Driver, Outcome, Stop, geometry, ignored, list, pixel, platform, state, texture, window};
use crate::error::{Error, Result};
use crate::source::apitrace::Call;

pub const TABLES: &[&[Entry]] = &[
    geometry::array::CALLS,
    geometry::buffer::CALLS,
    geometry::draw::CALLS,
    geometry::evaluator::CALLS,
    geometry::immediate::CALLS,
    list::CALLS,
    pixel::position::CALLS,
    pixel::rectangle::CALLS,
    pixel::store::CALLS,
    platform::CALLS,
    state::capability::CALLS,
    state::fog::CALLS,
    state::fragment::CALLS,
    state::lighting::CALLS,
    state::programmable::CALLS,
    state::raster::CALLS,
    state::stack::CALLS,
    state::transform::CALLS,
    texture::coordinates::CALLS,
    texture::environment::CALLS,
    texture::image::CALLS,
    texture::object::CALLS,
    window::CALLS,
];

const VENDORS: &[&str] =
    &["ARB", "EXT", "OES", "KHR", "APPLE", "NV", "ATI", "AMD", "SGIS", "SGIX", "SGI", "MESA", "INGR", "IBM"];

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

/// A listed call that changes state which the chip needs.
pub const fn setter(name: &'static str, dirty: Dirty, handler: Handler) -> Entry {
    Entry { name, class: Class::Listed, handler, dirty }
}

/// A function of the recording, looked up once.
#[derive(Clone)]
pub struct Function {
    pub name: Arc<str>,
    /// `None` if its calls cannot change the picture.
    pub entry: Option<Entry>,
    pub spelling: Spelling,
}

impl Function {
    pub fn named(name: &str) -> Self {
        let plain = VENDORS.iter().find_map(|vendor| name.strip_suffix(vendor)).unwrap_or(name);
        let entries = || TABLES.iter().copied().flatten();
        let found = [name, plain]
            .into_iter()
            .find_map(|name| entries().find(|entry| entry.name == name))
            .map(|entry| (*entry, Spelling::default()))
            .or_else(|| entries().find_map(|entry| Some((*entry, spelling(entry.name, plain)?))));
        let (entry, spelling) = found.unzip();
        Self { name: name.into(), entry: entry.or_else(|| unknown(plain)), spelling: spelling.unwrap_or_default() }
    }
}

/// What `name` adds to a `family` that ends in `*`.
fn spelling(family: &str, name: &str) -> Option<Spelling> {
    let suffix = name.strip_prefix(family.strip_suffix('*')?)?;
    let suffix = suffix.strip_suffix('v').unwrap_or(suffix);
    let (count, scalar) = match suffix.as_bytes().first() {
        Some(digit @ b'1'..=b'4') => (usize::from(digit - b'0'), &suffix[1..]),
        _ => (1, suffix),
    };
    Some(Spelling { count, scalar: Scalar::from_suffix(scalar)? })
}

fn unknown(name: &str) -> Option<Entry> {
    if ignored::is_direct3d(name) {
        Some(entry(Class::Platform, "", |_, _| {
            Err(Stop::Fatal(Error::new(
                "this is a Direct3D recording, and fillrate replays OpenGL; \
                 choose the program's OpenGL renderer and record that with `fillrate record`",
            )))
        }))
    } else if ignored::is_harmless(name) {
        None
    } else if name.starts_with("glDraw") || name.starts_with("glMultiDraw") {
        Some(listed("", |driver, _| driver.gl.refuse_programmable().and(Err(Stop::Unsupported("")))))
    } else {
        Some(entry(Class::Inside, "", |_, _| Err(Stop::Unsupported(""))))
    }
}

impl Driver {
    /// Carries out one call of the recording.
    pub fn replay(&mut self, function: &Function, call: &Call) -> Result<()> {
        let Some(entry) = &function.entry else { return Ok(()) };
        // Calls of several threads return out of order.
        self.call_number = self.call_number.max(call.number);
        self.device.start_call();
        self.switch_thread(call.thread);
        if entry.class != Class::Platform && !self.platform.has_context() {
            return Ok(());
        }
        if self.gl.compiling.is_some() && matches!(entry.class, Class::Listed | Class::Inside) {
            return self.compile_call(function, call);
        }
        self.execute(function, call)
    }

    pub fn execute(&mut self, function: &Function, call: &Call) -> Result<()> {
        let Some(entry) = &function.entry else { return Ok(()) };
        if self.gl.assembler.is_open() && matches!(entry.class, Class::Listed | Class::Direct) {
            return Ok(());
        }
        match (entry.handler)(self, &Arguments { call, spelling: function.spelling }) {
            Ok(()) => self.dirty |= entry.dirty,
            Err(Stop::Invalid) => {}
            Err(Stop::Unsupported(detail)) => self.count_unsupported(&function.name, detail),
            Err(Stop::Fatal(error)) => return Err(error),
        }
        Ok(())
    }

    pub fn count_unsupported(&mut self, name: &str, detail: &str) {
        let name = if detail.is_empty() { name.to_owned() } else { format!("{name} ({detail})") };
        *self.unsupported.entry(name).or_default() += 1;
    }
}

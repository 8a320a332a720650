//! From a function's name to its handler, and the rules that say when a call takes effect.

use super::api::{Scalar, Spelling, Stop};
use super::calls::TABLES;
use super::ignored;
use super::instance::{Class, Driver, Entry, Function, entry, listed};
use crate::error::{Error, Result};
use crate::source::apitrace::Call;

const VENDORS: &[&str] = &[
    "ARB", "EXT", "OES", "KHR", "APPLE", "NV", "ATI", "AMD", "SGIS", "SGIX", "SGI", "MESA", "INGR", "IBM", "ANGLE",
    "IMG",
];

impl Function {
    pub fn named(name: &str) -> Self {
        let plain = VENDORS.iter().find_map(|vendor| name.strip_suffix(vendor)).unwrap_or(name);
        let entries = || TABLES.iter().copied().flatten();
        let found = [name, plain]
            .into_iter()
            .find_map(|name| entries().find(|entry| entry.name == name))
            .map(|entry| (*entry, Spelling::default()))
            .or_else(|| entries().find_map(|entry| Some((*entry, spelling(entry.name, plain)?))))
            .or_else(|| {
                // OpenGL ES has a fixed-point twin of each call that takes floats.
                let twin = entries().find(|entry| plain.strip_suffix('x') == Some(entry.name))?;
                Some((*twin, Spelling { count: 1, scalar: Scalar::Fixed }))
            });
        let (entry, spelling) = found.unzip();
        Self {
            name: name.into(),
            entry: entry.or_else(|| without_handler(plain)),
            spelling: spelling.unwrap_or_default(),
        }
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

fn without_handler(name: &str) -> Option<Entry> {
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
        Some(listed("", |driver, _| driver.gl.programmable.refuse().and(Err(Stop::Unsupported("")))))
    } else {
        let class = if ignored::is_opengl(name) { Class::Inside } else { Class::Platform };
        Some(entry(class, "", |_, _| Err(Stop::Unsupported(""))))
    }
}

impl Driver {
    /// Carries out one call of the recording.
    pub fn replay(&mut self, call: &Call) -> Result<()> {
        let Some(entry) = self.functions[call.function].entry else { return Ok(()) };
        // Calls of several threads return out of order.
        self.call_number = self.call_number.max(call.number);
        self.device.start_call();
        self.switch_thread(call.thread)?;
        if entry.class != Class::Platform && !self.platform.has_context() {
            return Ok(());
        }
        if self.gl.compiling.is_some() && matches!(entry.class, Class::Listed | Class::Inside) {
            return self.compile_call(call);
        }
        self.execute(call)
    }
}

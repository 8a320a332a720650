//! What is current on each thread.

use std::collections::BTreeMap;

use super::context::Context;
use super::visual::Configs;

/// By the program's own handles. Context 0 is none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Binding {
    pub context: u64,
    pub draw: u64,
    pub read: u64,
}

/// The context in `Driver::gl` stays there until another is made current, so that letting go of it costs nothing.
#[derive(Default)]
pub struct Platform {
    pub binding: Binding,
    pub thread: u64,
    pub other_threads: BTreeMap<u64, Binding>,
    /// The handle of the context in `Driver::gl`.
    pub loaded: u64,
    pub contexts: BTreeMap<u64, Box<Context>>,
    pub groups_made: u64,
    /// Until then, calls go to a context that no call created, as in a recording whose start is trimmed off.
    pub has_bound: bool,
    /// The number of the call that last made a context current for its first time.
    pub first_bound_at: Option<u64>,
    /// EGL makes contexts of OpenGL ES until it is told otherwise.
    pub egl_makes_desktop: bool,
    pub configs: Configs,
    /// The device context that WGL draws to a pbuffer through, by the pbuffer's handle.
    pub pbuffer_contexts: BTreeMap<u64, u64>,
}

impl Platform {
    pub fn has_context(&self) -> bool {
        self.binding.context != 0 || !self.has_bound
    }

    /// Those of all threads.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.other_threads.values().chain([&self.binding])
    }
}

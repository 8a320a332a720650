//! The contexts that a program has made, and which is current on each thread.

use std::collections::BTreeMap;

use super::context::{Context, Objects};

/// What is current on a thread, by the program's own handles. Context 0 is none.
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
    pub groups: BTreeMap<u64, Objects>,
    pub groups_made: u64,
    /// Until then, calls go to a context that no call created, as in a recording whose start is trimmed off.
    pub has_bound: bool,
}

impl Platform {
    pub fn has_context(&self) -> bool {
        self.binding.context != 0 || !self.has_bound
    }
}

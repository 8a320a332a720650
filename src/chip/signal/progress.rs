//! How far work has got, for the command processor. Jobs count from 1 in each frame.

use crate::chip::clock::{Bell, Cycle, Signal};

#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    /// The last job whose vertices have all been read.
    pub fetched: u32,
    /// The last job that no longer needs its state context.
    pub retired: u32,
    /// The last job whose pixels have all gone out to memory.
    pub flushed: u32,
}

/// The last job that each pixel pipe has retired, and the last that it has flushed.
pub struct Finished {
    pub retired: Vec<Signal<u32>>,
    pub flushed: Vec<Signal<u32>>,
}

impl Finished {
    pub fn new(pipes: usize, readers: Bell) -> Self {
        let signals = || (0..pipes).map(|_| Signal::new(readers.clone())).collect();
        Self { retired: signals(), flushed: signals() }
    }

    /// `binned` jobs have their state in the parameter buffer, and so have retired too.
    pub fn progress(&self, now: Cycle, fetched: u32, binned: u32) -> Progress {
        let slowest = |pipes: &[Signal<u32>]| pipes.iter().map(|pipe| pipe.get(now)).min().unwrap_or(0);
        Progress { fetched, retired: slowest(&self.retired).max(binned), flushed: slowest(&self.flushed) }
    }
}

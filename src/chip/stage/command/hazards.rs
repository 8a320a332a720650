//! What the jobs in flight still need, and so what the command processor must wait for.
//!
//! These records stand for the fences that a driver keeps on the host, so they take no bits of the chip.

use std::collections::VecDeque;
use std::rc::Rc;

use super::datapath::written_by;
use crate::chip::command::Command;
use crate::chip::config::Chip;
use crate::chip::memory::{Slot, Store};
use crate::chip::signal::Progress;
use crate::chip::state::{Context, Job, Work};

/// Destroyed resources that jobs in flight may keep alive before a creation waits for them, and their bytes.
const MOST_ORPHANS: usize = 1024;
const MOST_ORPHAN_BYTES: usize = 32 << 20;

/// The [`Progress`] that must be reached.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wait {
    pub fetched: u32,
    pub retired: u32,
    pub flushed: u32,
}

impl Wait {
    pub fn is_over(&self, progress: &Progress) -> bool {
        progress.fetched >= self.fetched && progress.retired >= self.retired && progress.flushed >= self.flushed
    }
}

/// The last jobs that used a resource.
#[derive(Clone, Copy, Default)]
struct Usage {
    read: u32,
    /// As a target, even if only to test against.
    written: u32,
    written_by_blit: bool,
}

struct BufferRead {
    job: u32,
    slot: Slot,
    bytes: [u64; 2],
}

#[derive(Default)]
pub struct Hazards {
    is_tiled: bool,
    is_deferred: bool,
    most_contexts: usize,
    usages: Vec<Usage>,
    buffer_reads: VecDeque<BufferRead>,
    /// The last job of each context in flight, the oldest first.
    contexts: VecDeque<u32>,
    latest_context: Option<Rc<Context>>,
    pub last_job: u32,
}

impl Hazards {
    pub fn new(chip: &Chip) -> Self {
        Self {
            is_tiled: chip.is_tiled(),
            is_deferred: chip.is_deferred(),
            most_contexts: chip.command.contexts as usize,
            ..Self::default()
        }
    }

    fn usage(&self, slot: Slot) -> Usage {
        self.usages.get(slot.0 as usize).copied().unwrap_or_default()
    }

    fn usage_mut(&mut self, slot: Slot) -> &mut Usage {
        self.usages.resize(self.usages.len().max(slot.0 as usize + 1), Usage::default());
        &mut self.usages[slot.0 as usize]
    }

    /// Makes `wait` last until `job` has read its last texel. In tiled mode that takes a render.
    fn after_pixels_of(&self, job: u32, wait: &mut Wait) {
        let stage = if self.is_tiled { &mut wait.flushed } else { &mut wait.retired };
        *stage = job.max(*stage);
    }

    pub fn is_in_use(&self, slot: Slot, progress: &Progress) -> bool {
        let usage = self.usage(slot);
        let last_done = if self.is_tiled { progress.flushed } else { progress.retired };
        usage.read.max(usage.written) > last_done
    }

    pub fn before_change(&self, command: &Command, store: &Store) -> Wait {
        let mut wait = Wait::default();
        match written_by(command, store) {
            Some((slot, Some([start, end]))) => {
                let overlaps = |read: &&BufferRead| read.slot == slot && read.bytes[0] < end && start < read.bytes[1];
                wait.fetched = self.buffer_reads.iter().rev().find(overlaps).map_or(0, |read| read.job);
            }
            Some((slot, None)) => {
                wait.flushed = self.usage(slot).written;
                self.after_pixels_of(self.usage(slot).read, &mut wait);
            }
            None => {
                let (count, bytes) = store.orphans();
                if count > MOST_ORPHANS || bytes > MOST_ORPHAN_BYTES {
                    self.after_pixels_of(self.last_job, &mut wait);
                }
            }
        }
        wait
    }

    pub fn before_launch(&self, job: &Job) -> Wait {
        // The binner sees to it that such a resolve comes after its source.
        let sources = job.sources().filter(|_| !self.is_deferred || job.plain_resolve().is_none());
        let flushed = sources.map(|source| self.usage(source.slot).written).max().unwrap_or(0);
        let mut wait = Wait { flushed, ..Wait::default() };
        for target in [job.targets.color, job.targets.depth].iter().flatten() {
            let usage = self.usage(target.slot);
            self.after_pixels_of(usage.read, &mut wait);
            // Blits write through the framebuffer stage, past the depth units.
            if usage.written_by_blit != matches!(job.work, Work::Blit(_)) {
                wait.flushed = wait.flushed.max(usage.written);
            }
        }
        if self.needs_new_context(job) && self.contexts.len() == self.most_contexts {
            wait.retired = wait.retired.max(self.contexts[0]);
        }
        wait
    }

    fn needs_new_context(&self, job: &Job) -> bool {
        job.draw().zip(self.latest_context.as_ref()).is_none_or(|(draw, latest)| !Rc::ptr_eq(&draw.context, latest))
    }

    pub fn launched(&mut self, job: &Job, progress: &Progress) {
        self.last_job = job.id;
        if !self.needs_new_context(job) {
            self.contexts.pop_back();
        } else if self.contexts.len() == self.most_contexts {
            self.contexts.pop_front();
        }
        self.contexts.push_back(job.id);
        self.latest_context = job.draw().map(|draw| draw.context.clone());

        for source in job.sources() {
            self.usage_mut(source.slot).read = job.id;
        }
        for target in [job.targets.color, job.targets.depth].iter().flatten() {
            let usage = self.usage_mut(target.slot);
            usage.written = job.id;
            usage.written_by_blit = matches!(job.work, Work::Blit(_));
        }
        while self.buffer_reads.pop_front_if(|read| read.job <= progress.fetched).is_some() {}
        let Some(draw) = job.draw() else { return };
        for (slot, bytes) in draw.context.inputs.ranges(draw.vertex_range).chain(draw.index_range()) {
            self.usage_mut(slot).read = job.id;
            self.buffer_reads.push_back(BufferRead { job: job.id, slot, bytes });
        }
    }
}

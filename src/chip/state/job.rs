//! A draw, a clear or a blit, with all the state that it takes down the pipe.

use std::cell::OnceCell;
use std::rc::Rc;

use super::blit::{Blit, Resample};
use super::color::ColorState;
use super::record::Record;
use super::{Context, Targets};
use crate::chip::command::{DisplayFilter, IndexType, Rect, Topology};
use crate::chip::config::Chip;
use crate::chip::memory::{BufferView, Slot, View};

pub struct Job {
    /// From 1 in each frame.
    pub id: u32,
    pub targets: Targets,
    pub color: ColorState,
    pub work: Work,
    pub epochs: Epochs,
    /// Set at its launch, if anything watches the chip.
    pub record: OnceCell<Record>,
}

/// Counts of writes that went past a cache, which must then forget what it holds.
#[derive(Debug, Clone, Copy, Default)]
pub struct Epochs {
    pub buffers: u64,
    pub textures: u64,
    /// Of the job's depth target in this frame. Such a write makes hierarchical Z and the lines' sizes stale.
    pub depth: u64,
}

pub enum Work {
    Draw(Draw),
    Fill(Fill),
    Blit(Blit),
}

pub struct Draw {
    pub context: Rc<Context>,
    pub topology: Topology,
    pub first: u32,
    pub count: u32,
    /// The buffer, the offset of index 0, and their type.
    pub indices: Option<(BufferView, u32, IndexType)>,
    /// The lowest and highest vertex.
    pub vertex_range: [u32; 2],
}

impl Draw {
    /// The bytes of its indices.
    pub fn index_range(&self) -> Option<(Slot, [u64; 2])> {
        let (buffer, offset, index_type) = self.indices?;
        let at = |index: u32| u64::from(offset) + u64::from(index) * index_type.bytes() as u64;
        Some((buffer.slot, [at(self.first), at(self.first + self.count)]))
    }

    /// The bytes that it may read: those of each stream, then those of its indices.
    pub fn buffer_ranges(&self) -> impl Iterator<Item = (Slot, [u64; 2])> {
        self.context.inputs.ranges(self.vertex_range).chain(self.index_range())
    }
}

pub struct Fill {
    pub rect: Rect,
    pub color: Option<Masked>,
    pub depth: Option<Masked>,
    /// Whether it is known, without reading them, to leave one word in all of the depth target's pixels.
    pub levels_depth: bool,
}

/// A stored pixel, and which of its bits to write.
#[derive(Clone, Copy)]
pub struct Masked {
    pub raw: i32,
    pub mask: i32,
}

impl Job {
    pub fn new(id: u32, targets: Targets, color: ColorState, work: Work, epochs: Epochs) -> Self {
        Self { id, targets, color, work, epochs, record: OnceCell::new() }
    }

    #[inline(always)]
    pub fn draw(&self) -> Option<&Draw> {
        match &self.work {
            Work::Draw(draw) => Some(draw),
            _ => None,
        }
    }

    pub fn kind(&self) -> &'static str {
        match &self.work {
            Work::Draw(_) => "draw",
            Work::Fill(_) => "clear",
            Work::Blit(blit) if blit.is_resolve() => "resolve",
            Work::Blit(_) => "blit",
        }
    }

    /// The source of a resolve that needs no pixel but its own, and so can be done as a tile is stored.
    pub fn plain_resolve(&self) -> Option<&View> {
        let Work::Blit(blit) = &self.work else { return None };
        let is_plain = matches!(blit.resample, Resample::Resolve { scale: 1, filter: DisplayFilter::Off });
        (is_plain && blit.source.samples > 1).then_some(&blit.source)
    }

    pub fn writes_color(&self) -> bool {
        match &self.work {
            Work::Fill(fill) => fill.color.is_some(),
            _ => self.color.write_mask != 0,
        }
    }

    /// Whether it reads or writes depth or stencil.
    pub fn uses_depth(&self) -> bool {
        self.writes_depth() || self.draw().is_some_and(|draw| draw.context.pixel.depth.reads())
    }

    /// Whether it may write depth or stencil.
    pub fn writes_depth(&self) -> bool {
        match &self.work {
            Work::Draw(draw) => draw.context.pixel.depth.writes(),
            Work::Fill(fill) => fill.depth.is_some(),
            Work::Blit(_) => false,
        }
    }

    /// Whether it may store a depth that is farther than the one before.
    pub fn may_move_depth_away(&self) -> bool {
        self.draw().map_or(self.writes_depth(), |draw| draw.context.pixel.depth.may_move_away())
    }

    /// Whether the depth and stencil tests give the same result before the fragment stage as after it.
    pub fn may_test_early(&self) -> bool {
        self.draw().is_none_or(|draw| draw.context.may_test_early())
    }

    pub fn is_tested_late(&self, chip: &Chip) -> bool {
        self.uses_depth() && !(chip.tests_early() && self.may_test_early())
    }

    /// The images that it reads as textures.
    pub fn sources(&self) -> impl Iterator<Item = &View> {
        let blit = match &self.work {
            Work::Blit(blit) => Some(blit),
            _ => None,
        };
        self.draw().into_iter().flat_map(|draw| draw.context.sources()).chain(blit.into_iter().flat_map(Blit::sources))
    }
}

/// The number of a job in hand, or 0 for none.
pub fn id_of(job: &Option<Rc<Job>>) -> u32 {
    job.as_ref().map_or(0, |job| job.id)
}

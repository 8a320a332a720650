//! A job as reports see it.

use std::rc::Rc;

use super::command::{Cells, Rect, RegisterInfo};
use super::memory::{Slot, View};
use super::state::{Job, Work};

#[derive(Clone)]
pub struct JobView {
    /// From 1 in each frame.
    pub id: u32,
    /// `draw`, `clear`, `blit` or `resolve`.
    pub kind: &'static str,
    /// Of the command that launched it.
    pub number: u64,
    job: Rc<Job>,
}

impl JobView {
    pub(super) fn new(job: Rc<Job>, number: u64) -> Self {
        Self { id: job.id, kind: job.kind(), number, job }
    }

    /// Those that are not as at reset.
    pub fn registers(&self) -> &[(&'static RegisterInfo, Cells)] {
        self.job.record.get().map_or(&[], |record| &record.changed)
    }

    pub fn is_tested_late(&self) -> bool {
        self.job.record.get().is_some_and(|record| record.is_tested_late)
    }

    /// What tells its colour target from others, and the pixels of that.
    pub fn target(&self) -> (Option<(Slot, usize)>, Rect) {
        (self.job.targets.color.map(|view| (view.slot, view.offset)), self.job.targets.rect)
    }

    pub fn cleared(&self) -> Option<Rect> {
        if let Work::Fill(fill) = &self.job.work { Some(fill.rect) } else { None }
    }

    /// The levels of each image that it reads, with the register that names the image.
    pub fn textures(&self) -> Vec<(String, Vec<View>)> {
        match &self.job.work {
            Work::Draw(draw) => {
                let units = draw.context.texturing.units.iter().map(|unit| {
                    (format!("texture{}", unit.index), unit.sampler.levels.iter().map(|level| level.view).collect())
                });
                let overlay = draw.context.pixel.fragment.overlay.iter();
                units.chain(overlay.map(|overlay| ("pixels.source".into(), vec![overlay.source]))).collect()
            }
            Work::Blit(blit) => vec![("blit.source".into(), vec![blit.source])],
            Work::Fill(_) => Vec::new(),
        }
    }

    /// It changes whenever the host or a blit writes an image.
    pub fn texture_epoch(&self) -> u64 {
        self.job.epochs.textures
    }
}

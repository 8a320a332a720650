//! The buffers after chosen calls.
//!
//! Draining the pipe for a picture would change a frame's cycles, so snapshots come from an untimed pass of their own.

use super::interlude::Mark;
use super::skip::Seeker;
use super::{Selection, Trace};
use crate::chip::config::Chip;
use crate::chip::{Buffer, Gpu, Picture};
use crate::error::{Error, Result};
use crate::source::Caveats;

pub struct Snapshot {
    pub number: u64,
    /// `None` while only depth is drawn, as for a shadow map.
    pub color: Option<Picture>,
    pub depth_stencil: Option<Buffer<u32>>,
}

impl Trace {
    /// Hands `keep` the buffers after each of `calls`, in order, and gives the caveats up to the last.
    pub(crate) fn snapshots(
        &self,
        chip: &Chip,
        calls: &Selection,
        mut keep: impl FnMut(Snapshot) -> Result<()>,
    ) -> Result<Caveats> {
        let mut seeker = Seeker::new(self, chip)?;
        let mut wanted = calls.first_from(0);
        let mut is_between_frames = true;
        loop {
            if let Some(number) = wanted.filter(|_| is_between_frames) {
                seeker.seek_past(number)?;
                seeker.painter.gpu.set_timed(false);
            }
            let feed = &mut seeker.feed;
            let gpu = &mut seeker.painter.gpu;
            let next = feed.next_command();
            let finished = if let Ok(Some(numbered)) = &next { numbered.number } else { feed.count() };
            while let Some(number) = wanted.filter(|&number| number < finished) {
                keep(self.snapshot(gpu, number)?)?;
                wanted = calls.first_from(number + 1);
            }
            if wanted.is_none() {
                return Ok(seeker.feed.caveats);
            }
            let Some(numbered) = next? else {
                let missing = calls.first_missing(finished);
                let lack = |number| Err(self.lacks(self.numbers_count(), number, finished));
                return missing.map_or(Ok(seeker.feed.caveats), lack);
            };
            is_between_frames = numbered.command.is_swap();
            if Mark::of(&numbered.command).is_none() {
                gpu.execute(numbered).map_err(|fault| self.locate(fault))?;
            }
        }
    }

    fn snapshot(&self, gpu: &mut Gpu, number: u64) -> Result<Snapshot> {
        gpu.settle().map_err(|fault| self.locate(fault))?;
        let color = gpu.color();
        let depth_stencil = gpu.depth_stencil();
        if color.is_none() && depth_stencil.is_none() {
            let place = format!("{} {number}", self.numbers_count());
            return Err(Error::new("there is no colour buffer yet to take a snapshot of")
                .at(place)
                .in_file(self.path()));
        }
        Ok(Snapshot { number, color, depth_stencil })
    }
}

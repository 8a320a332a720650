//! What the probes that stream to a file share: one clock over all chosen frames, a window on it, and a clean end.

use std::io::{self, Write};
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use crate::error::Result;
use crate::output::{PendingFile, cannot_write};
use crate::replay::{Frame, Probe, Sample};

/// A kind of file. It writes only what lies in the window.
pub trait Format {
    fn tap(&self) -> Option<String> {
        None
    }

    /// `cycles` are those of the sample that are in the window, on the log's clock. `is_start` tells whether they
    /// include its first, in which its packets moved.
    fn sample(&mut self, out: &mut dyn Write, sample: &Sample, cycles: Range<u64>, is_start: bool) -> io::Result<()>;

    /// Writes out what is pending, at the end of a frame or of the run.
    fn flush(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn footer(&self) -> &'static str {
        ""
    }
}

pub struct Log {
    format: Box<dyn Format>,
    file: PendingFile,
    window: RangeInclusive<u64>,
    /// The cycles and the bytes of the finished frames.
    finished: (u64, u64),
}

impl Log {
    pub fn create(path: &Path, window: RangeInclusive<u64>, format: Box<dyn Format>) -> Result<Self> {
        Ok(Self { format, file: PendingFile::create(path)?, window, finished: (0, 0) })
    }

    /// After a failure the unfinished frame is kept, since it shows what went wrong. Otherwise the cycles after the
    /// last frame are only the trace's tail, which no total counts.
    pub fn commit(mut self, has_failed: bool) -> Result<()> {
        let ended = if has_failed { self.format.flush(&mut self.file) } else { self.file.truncate(self.finished.1) };
        let ended = ended.and_then(|()| self.file.write_all(self.format.footer().as_bytes()));
        self.named(ended)?;
        self.file.commit()
    }

    fn named(&self, result: io::Result<()>) -> Result<()> {
        result.map_err(|cause| cannot_write(self.file.path(), cause))
    }
}

impl Probe for Log {
    fn taps(&self) -> Vec<String> {
        self.format.tap().into_iter().collect()
    }

    fn observe(&mut self, sample: &Sample) -> Result<()> {
        let start = self.finished.0 + sample.cycle;
        let cycles = start.max(*self.window.start())..(start + sample.length).min(self.window.end().saturating_add(1));
        if cycles.is_empty() {
            return Ok(());
        }
        let is_start = cycles.start == start;
        let written = self.format.sample(&mut self.file, sample, cycles, is_start);
        self.named(written)
    }

    fn end_frame(&mut self, frame: &Frame, _: [u32; 2]) -> Result<()> {
        let flushed = self.format.flush(&mut self.file);
        self.finished = (self.finished.0 + frame.stats.cycles(), self.file.length());
        self.named(flushed)
    }
}

//! What the probes that stream to a file share: errors that name the file, and a clean end.

use std::io::{self, Write};
use std::path::Path;

use crate::chip::Gpu;
use crate::error::Result;
use crate::output::{PendingFile, cannot_write};
use crate::replay::{Events, Frame, Needs, Probe, Sample};

/// A kind of file, told what a [`Probe`] is. It writes only what lies in the window, and counts cycles through the run.
pub trait Format {
    fn needs(&self) -> Needs {
        Needs::default()
    }

    fn notice(&mut self, out: &mut dyn Write, events: &Events) -> io::Result<()>;

    fn observe(&mut self, _out: &mut dyn Write, _cycle: &Sample) -> io::Result<()> {
        Ok(())
    }

    fn measure(&mut self, _out: &mut dyn Write, _interval: &Sample) -> io::Result<()> {
        Ok(())
    }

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
    /// The bytes of the finished frames.
    finished: u64,
}

impl Log {
    pub fn create(path: &Path, format: Box<dyn Format>) -> Result<Self> {
        Ok(Self { format, file: PendingFile::create(path)?, finished: 0 })
    }

    /// After a failure the unfinished frame is kept, since it shows what went wrong. Otherwise the cycles after the
    /// last frame are only the trace's tail, which no total counts.
    pub fn commit(mut self, has_failed: bool) -> Result<()> {
        let ended = if has_failed { self.format.flush(&mut self.file) } else { self.file.truncate(self.finished) };
        self.write(|format, file| ended.and_then(|()| file.write_all(format.footer().as_bytes())))?;
        self.file.commit()
    }

    fn write(&mut self, write: impl FnOnce(&mut dyn Format, &mut dyn Write) -> io::Result<()>) -> Result<()> {
        write(&mut *self.format, &mut self.file).map_err(|cause| cannot_write(self.file.path(), cause))
    }
}

impl Probe for Log {
    fn needs(&self) -> Needs {
        self.format.needs()
    }

    fn notice(&mut self, events: &Events, _: &Gpu) -> Result<()> {
        self.write(|format, file| format.notice(file, events))
    }

    fn observe(&mut self, cycle: &Sample) -> Result<()> {
        self.write(|format, file| format.observe(file, cycle))
    }

    fn measure(&mut self, interval: &Sample) -> Result<()> {
        self.write(|format, file| format.measure(file, interval))
    }

    fn end_frame(&mut self, _: &Frame, _: [u32; 2]) -> Result<()> {
        self.write(|format, file| format.flush(file))?;
        self.finished = self.file.length();
        Ok(())
    }
}

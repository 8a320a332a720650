//! How far a point's pictures are from the reference chip's.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::chip::Picture;
use crate::chip::config::Chip;
use crate::error::{Error, Result};
use crate::output::cannot_write;
use crate::replay::{Replay, Trace};

/// The pixels of every chosen frame, end to end in a nameless file, since there may be many.
pub struct Reference(Mutex<File>);

impl Reference {
    pub fn draw(trace: &Trace, chip: &Chip, folder: &Path) -> Result<Self> {
        let mut file = tempfile::tempfile_in(folder).map_err(|cause| cannot_write(folder, cause))?;
        for frame in Replay::new(trace, chip)?.untimed() {
            file.write_all(&frame?.picture.rgb).map_err(|cause| cannot_write(folder, cause))?;
        }
        Ok(Self(Mutex::new(file)))
    }

    /// The sum of squared differences from the reference picture that starts at `offset`.
    pub fn squared_error(&self, offset: u64, picture: &Picture) -> Result<u64> {
        let mut exact = vec![0; picture.rgb.len()];
        let read = self.read(offset, &mut exact);
        read.map_err(|cause| Error::new(format_args!("cannot read the reference picture: {cause}")))?;
        Ok(exact.iter().zip(&picture.rgb).map(|(&a, &b)| u64::from(a.abs_diff(b)).pow(2)).sum())
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(bytes)
    }
}

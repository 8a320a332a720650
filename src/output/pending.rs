//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// The temporary files being written, for an interrupt to remove.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every file that is not yet whole, and ends the process.
pub fn abandon_and_exit(code: i32) -> ! {
    // The lock is held to the end, so that no other thread starts a file.
    let paths = unfinished();
    for path in paths.iter() {
        let _ = fs::remove_file(path);
    }
    std::process::exit(code)
}

/// The error for a file that could not be written.
pub fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format_args!("cannot write: {cause}")).in_file(path)
}

/// A buffered file that takes its name at [`PendingFile::commit`]. Dropped before that, it leaves nothing behind.
pub struct PendingFile {
    path: PathBuf,
    writer: BufWriter<File>,
    length: u64,
    /// The temporary file and its final place. Devices and pipes have none, since renaming would replace them.
    rename: Option<(TempPath, PathBuf)>,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|cause| cannot_write(path, cause))
    }

    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(Self {
                path: path.into(),
                writer: BufWriter::new(File::create(path)?),
                length: 0,
                rename: None,
            });
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let mut unfinished = unfinished();
        // Opened here rather than by `tempfile`, whose files only their owner may read.
        let temporary = tempfile::Builder::new()
            .prefix(".fillrate-")
            .suffix(".part")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        unfinished.push(temporary.to_path_buf());
        let writer = BufWriter::with_capacity(1 << 16, file);
        Ok(Self { path: path.into(), writer, length: 0, rename: Some((temporary, target)) })
    }

    /// The name that the file will have.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The bytes written so far.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// Drops all but the first `length` bytes. What a device or a pipe has been sent stays sent.
    pub fn truncate(&mut self, length: u64) -> io::Result<()> {
        if self.rename.is_some() {
            self.writer.seek(SeekFrom::Start(length))?;
            self.writer.get_ref().set_len(length)?;
            self.length = length;
        }
        Ok(())
    }

    pub fn commit(mut self) -> Result<()> {
        self.writer.flush().map_err(|cause| cannot_write(&self.path, cause))?;
        let Some((temporary, target)) = self.rename.take() else { return Ok(()) };
        let mut unfinished = unfinished();
        unfinished.retain(|path| **path != *temporary);
        temporary.persist(target).map_err(|failure| cannot_write(&self.path, failure.error))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&count| self.length += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if let Some((temporary, _)) = self.rename.take() {
            unfinished().retain(|path| **path != *temporary);
        }
    }
}

/// Writes a whole file.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut file = PendingFile::create(path)?;
    file.write_all(bytes.as_ref()).map_err(|cause| cannot_write(path, cause))?;
    file.commit()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        write(&path, "old").unwrap();
        let mut file = PendingFile::create(&path).unwrap();
        file.write_all(b"new").and_then(|()| file.flush()).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        drop(file);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

//! Finds and reads the files that a model names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, bail};

/// The largest binary file: a model, a buffer or an image.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(Error::new)?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
        bail!("it must be a plain file of at most {} MiB", MAX_FILE_BYTES >> 20);
    }
    fs::read(path).map_err(Error::new)
}

/// Some exporters do not escape their URIs.
pub fn find_uri(model: &Path, uri: &str) -> Result<PathBuf> {
    find(model, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy()).or_else(|_| find(model, uri))
}

/// Looks for `name` beside the file that names it, in any letter case, with either kind of slash. Models often keep
/// the folders of the machine that they were made on, so ever shorter tails of the path are tried.
pub fn find(beside: &Path, name: &str) -> Result<PathBuf> {
    let step = |folder: PathBuf, part: &&str| {
        let exact = folder.join(part);
        if exact.exists() {
            return Some(exact);
        }
        let names = fs::read_dir(folder.join(".")).ok()?.flatten().map(|entry| entry.file_name());
        let name = names.filter(|name| name.to_string_lossy().to_lowercase() == part.to_lowercase()).min()?;
        Some(folder.join(name))
    };
    let folder = beside.parent().unwrap_or(beside);
    let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !part.is_empty()).take(256).collect();
    let tails = (0..parts.len()).filter_map(|first| parts[first..].iter().try_fold(folder.to_path_buf(), step));
    let found = std::iter::once(folder.join(name)).chain(tails).find(|path| path.is_file());
    found.ok_or_else(|| Error::new("there is no such file"))
}

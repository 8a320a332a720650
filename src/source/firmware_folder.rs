//! Reads a user's firmware from a folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::chip::microcode::Firmware;
use crate::error::{Error, Result, bail};
use crate::text;

const MAX_SOURCE_BYTES: u64 = 1 << 20;
const MAX_FILES: usize = 256;

impl Firmware {
    /// Assembles each file `NAME.fw` of a folder as the routine `NAME`. The other routines are the built-in ones.
    pub fn load(folder: &Path) -> Result<Arc<Firmware>> {
        let mut firmware = Firmware::clone(&Firmware::built_in());
        let mut names = Vec::new();
        for path in sources_in(folder).map_err(|error| error.in_file(folder))? {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
            if names.contains(&name) {
                return Err(Error::new(format_args!("another file defines the routine `{name}` too")).in_file(&path));
            }
            let source = text::read_at_most(&path, MAX_SOURCE_BYTES)?;
            firmware.define(&name, &source).map_err(|error| error.in_file(&path))?;
            names.push(name);
        }
        Ok(Arc::new(firmware))
    }
}

fn sources_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir().map_err(Error::new)? {
        let entry = entry.map_err(Error::new)?;
        // Editors and macOS leave hidden files with the same ending.
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && entry.path().extension().is_some_and(|ending| ending.eq_ignore_ascii_case("fw")) {
            paths.push(entry.path());
        }
    }
    if !(1..=MAX_FILES).contains(&paths.len()) {
        bail!("a firmware folder must hold 1 to {MAX_FILES} files that end in .fw, not {}", paths.len());
    }
    paths.sort();
    Ok(paths)
}

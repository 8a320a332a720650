//! The set of routines that a chip runs: the built-in ones, or a user's over them.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::assembler::assemble;
use super::instruction::Routine;
use crate::error::{Error, Result, bail, nearest};
use crate::text;

const MAX_SOURCE_BYTES: u64 = 1 << 20;
const MAX_FILES: usize = 256;

macro_rules! sources {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../firmware/", $name, ".fw")))),*] };
}

// The most frequent first, since a call searches from the start.
const BUILT_IN: &[(&str, &str)] = sources!("draw", "draw_indexed", "clear", "swap", "copy", "mipmap", "patch", "reset");

/// The assembled routines of the command processor.
#[derive(Clone)]
pub struct Firmware {
    routines: Vec<Arc<Routine>>,
    fingerprint: u64,
}

impl Firmware {
    /// The firmware that is built into fillrate.
    pub fn built_in() -> Arc<Firmware> {
        static FIRMWARE: LazyLock<Arc<Firmware>> = LazyLock::new(|| {
            let mut firmware = Firmware { routines: Vec::new(), fingerprint: 0 };
            for (name, source) in BUILT_IN {
                firmware.define(name, source).expect("the built-in firmware assembles");
            }
            Arc::new(firmware)
        });
        FIRMWARE.clone()
    }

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

    /// A hash of the sources, to tell results of different firmware apart.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    pub(super) fn define(&mut self, name: &str, source: &str) -> Result<()> {
        let routine = Arc::new(assemble(name, source)?);
        match self.routines.iter_mut().find(|known| known.name == name) {
            Some(known) => *known = routine,
            None => self.routines.push(routine),
        }
        for part in [name].into_iter().chain(source.lines()) {
            self.fingerprint = xxh3_64_with_seed(part.as_bytes(), self.fingerprint);
        }
        Ok(())
    }

    pub(super) fn position(&self, name: &str) -> Result<usize> {
        self.routines.iter().position(|routine| routine.name == name).ok_or_else(|| {
            let nearest = nearest(name, self.names()).unwrap_or_default();
            Error::new(format_args!("there is no routine `{}`; the nearest is `{nearest}`", text::shorten(name)))
        })
    }

    pub(super) fn routine(&self, position: usize) -> &Routine {
        &self.routines[position]
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.routines.iter().map(|routine| routine.name.as_str())
    }
}

impl fmt::Debug for Firmware {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.names()).finish()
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

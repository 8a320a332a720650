//! Finds a chip description by a preset's name or a file's path.

use std::path::Path;

use crate::chip::config::{Chip, presets};
use crate::error::{Result, bail, nearest};
use crate::text;

const MAX_FILE_BYTES: u64 = 1 << 20;

impl Chip {
    /// The preset of this name, or else the chip file at this path.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Chip> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        if let Some(source) = presets::source(&name) {
            return Chip::from_toml(source);
        }
        if !path.exists() && path.extension().is_none() {
            if path.with_extension("toml").is_file() {
                bail!("there is no preset `{name}`; a chip file needs its whole name, `{name}.toml`");
            }
            let nearest = nearest(&name, presets::names()).unwrap_or_default();
            bail!("there is no preset or chip file `{name}`; the nearest preset is `{nearest}`");
        }
        Chip::from_toml(&text::read_at_most(path, MAX_FILE_BYTES)?).map_err(|error| error.in_file(path))
    }
}

//! Pictures as PNG files.

use std::path::Path;

use super::write;
use crate::error::Result;
use crate::source::picture::encode_png;

/// Writes RGB pixels, top row first.
pub fn write_png(path: &Path, width: u32, height: u32, rgb: &[u8]) -> Result<()> {
    write(path, encode_png(width, height, rgb).map_err(|error| error.in_file(path))?)
}

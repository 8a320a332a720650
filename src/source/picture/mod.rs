//! Picture files, as far as the chip's images can hold them.

mod bitmap;
#[cfg(feature = "pictures")]
mod other_formats;
mod png;

use std::fs::File;
use std::io::{BufRead, BufReader, Seek};
use std::path::Path;

pub use bitmap::Bitmap;

pub use self::png::encode_png;
#[cfg(not(feature = "pictures"))]
use super::absent::other_formats;
use crate::error::{Error, Result, bail};

pub fn read(path: &Path) -> Result<Bitmap> {
    // Opening a pipe could wait for ever.
    if !path.metadata().map_err(Error::new)?.is_file() {
        bail!("it is not a file");
    }
    let is_named_tga = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("tga"));
    decode(BufReader::new(File::open(path).map_err(Error::new)?), is_named_tga)
}

/// The first bytes decide the format, except for TGA, which has no signature.
pub fn decode(mut bytes: impl BufRead + Seek, is_named_tga: bool) -> Result<Bitmap> {
    if bytes.fill_buf().map_err(Error::new)?.starts_with(png::SIGNATURE) {
        png::decode(bytes)
    } else {
        other_formats::decode(bytes, is_named_tga)
    }
}

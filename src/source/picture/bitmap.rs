//! A decoded picture, and the two reasons why a file is not one.

use std::fmt::Display;

use crate::chip::command::MAX_IMAGE_SIDE;
use crate::error::{Error, Result, bail};

pub struct Bitmap {
    pub width: u32,
    pub height: u32,
    /// Four bytes a pixel, top row first.
    pub rgba: Vec<u8>,
}

/// Called before a picture is decoded, since a small file can state a huge size.
pub fn check_sides(width: u32, height: u32) -> Result<()> {
    if ![width, height].iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side)) {
        bail!("a picture's sides must be 1 to {MAX_IMAGE_SIDE} pixels");
    }
    Ok(())
}

pub fn broken(cause: impl Display) -> Error {
    Error::new(format_args!("it is not a whole PNG, JPEG, TGA or BMP picture ({cause})"))
}

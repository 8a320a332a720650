//! Picture files, as far as the chip's images can hold them.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek};
use std::path::Path;

use image::{DynamicImage, ImageError, ImageFormat, ImageReader, Limits};

use crate::chip::command::MAX_IMAGE_SIDE;
use crate::error::{Error, Result, bail};

pub fn read(path: &Path) -> Result<DynamicImage> {
    // Opening a pipe could wait for ever.
    if !path.metadata().map_err(Error::new)?.is_file() {
        bail!("it is not a file");
    }
    decode(BufReader::new(File::open(path).map_err(Error::new)?), ImageFormat::from_path(path).ok())
}

/// The first bytes decide the format. `named` is for TGA, which has no signature.
pub fn decode(bytes: impl BufRead + Seek, named: Option<ImageFormat>) -> Result<DynamicImage> {
    let mut reader = ImageReader::new(bytes);
    named.into_iter().for_each(|format| reader.set_format(format));
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_IMAGE_SIDE), Some(MAX_IMAGE_SIDE));
    reader.limits(limits);
    match reader.with_guessed_format().map_err(Error::new)?.decode() {
        Ok(picture) if picture.width() > 0 && picture.height() > 0 => Ok(picture),
        Ok(_) | Err(ImageError::Limits(_)) => bail!("a picture's sides must be 1 to {MAX_IMAGE_SIDE} pixels"),
        Err(cause) => bail!("it is not a whole PNG, JPEG, TGA or BMP picture ({cause})"),
    }
}

//! JPEG, TGA and BMP.

use std::io::{BufRead, Seek};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::bitmap::{Bitmap, broken, check_sides};
use crate::error::{Error, Result};

pub fn decode(bytes: impl BufRead + Seek, is_named_tga: bool) -> Result<Bitmap> {
    let mut reader = ImageReader::new(bytes);
    if is_named_tga {
        reader.set_format(ImageFormat::Tga);
    }
    let decoder = reader.with_guessed_format().map_err(Error::new)?.into_decoder().map_err(broken)?;
    let (width, height) = decoder.dimensions();
    check_sides(width, height)?;
    let rgba = DynamicImage::from_decoder(decoder).map_err(broken)?.into_rgba8().into_raw();
    Ok(Bitmap { width, height, rgba })
}

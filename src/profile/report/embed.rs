//! Pictures as data URLs of bounded size.

use base64::prelude::{BASE64_STANDARD, Engine};
use image::codecs::jpeg::JpegEncoder;
use image::{ImageBuffer, Rgb, imageops};

use crate::chip::Picture;
use crate::error::{Error, Result};

/// A picture is kept exact if its PNG is no larger.
const MOST_PNG_BYTES: usize = 400 << 10;

fn data_url(kind: &str, bytes: &[u8]) -> String {
    format!("data:image/{kind};base64,{}", BASE64_STANDARD.encode(bytes))
}

pub fn png(picture: &Picture) -> Result<String> {
    Ok(data_url("png", &picture.to_png()?))
}

/// A JPEG whose longer side is at most `side`.
pub fn jpeg(picture: &Picture, side: u32) -> Result<String> {
    let whole = ImageBuffer::<Rgb<u8>, _>::from_raw(picture.width, picture.height, picture.rgb.as_slice());
    let whole = whole.ok_or_else(|| Error::new("a picture has fewer pixels than its size says"))?;
    let longer = picture.width.max(picture.height).max(side);
    let [width, height] = [picture.width, picture.height].map(|length| (length * side / longer).max(1));
    let mut bytes = Vec::new();
    let small = imageops::thumbnail(&whole, width, height);
    JpegEncoder::new_with_quality(&mut bytes, 85).encode_image(&small).map_err(Error::new)?;
    Ok(data_url("jpeg", &bytes))
}

/// Exact where that is cheap, else a JPEG.
pub fn picture(picture: &Picture, side: u32) -> Result<String> {
    let exact = picture.to_png()?;
    if exact.len() <= MOST_PNG_BYTES { Ok(data_url("png", &exact)) } else { jpeg(picture, side) }
}

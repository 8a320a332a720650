//! PNG, which every build has. Going through the `image` crate would bring six more crates into the smallest one.

use std::io::{BufRead, Seek};

use png::{BitDepth, ColorType, Compression, Decoder, Encoder, Filter, Limits, Transformations};

use super::bitmap::{Bitmap, broken, check_sides};
use crate::error::{Error, Result};

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

pub fn decode(bytes: impl BufRead + Seek) -> Result<Bitmap> {
    let mut decoder = Decoder::new_with_limits(bytes, Limits { bytes: 512 << 20 });
    let (width, height) = decoder.read_header_info().map_err(broken)?.size();
    check_sides(width, height)?;
    // Palettes and samples of under 8 bits become whole bytes.
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(broken)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let layout = reader.next_frame(&mut samples).map_err(broken)?;
    if layout.bit_depth == BitDepth::Sixteen {
        let narrow = |&pair| ((u32::from(u16::from_be_bytes(pair)) + 128) / 257) as u8;
        samples = samples.as_chunks().0.iter().map(narrow).collect();
    }
    let rgba = match layout.color_type.samples() {
        1 => samples.iter().flat_map(|&grey| [grey, grey, grey, 255]).collect(),
        2 => samples.as_chunks().0.iter().flat_map(|&[grey, alpha]| [grey, grey, grey, alpha]).collect(),
        3 => samples.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect(),
        _ => samples,
    };
    Ok(Bitmap { width, height, rgba })
}

/// Encodes RGB pixels, top row first.
pub fn encode_png(width: u32, height: u32, rgb: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width, height);
    encoder.set_color(ColorType::Rgb);
    encoder.set_compression(Compression::Fast);
    encoder.set_filter(Filter::Adaptive);
    let mut writer = encoder.write_header().map_err(Error::new)?;
    writer.write_image_data(rgb).and_then(|()| writer.finish()).map_err(Error::new)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn every_colour_type_and_depth_decodes_as_in_the_image_crate() {
        use ColorType::*;
        let whole_bytes = [Grayscale, GrayscaleAlpha, Rgb, Rgba].map(|kind| [(kind, 8), (kind, 16)]);
        for &(kind, bits) in whole_bytes.as_flattened().iter().chain(&[(Grayscale, 2), (Indexed, 4), (Indexed, 8)]) {
            let noise = |count: usize| (0..count).map(|index| (index * 89 + 13) as u8).collect::<Vec<u8>>();
            let mut file = Vec::new();
            let mut encoder = Encoder::new(&mut file, 8, 5);
            encoder.set_color(kind);
            encoder.set_depth(BitDepth::from_u8(bits).unwrap());
            if kind == Indexed {
                encoder.set_palette(noise(3 << bits));
                encoder.set_trns(noise(9));
            }
            encoder.write_header().unwrap().write_image_data(&noise(5 * kind.samples() * usize::from(bits))).unwrap();
            let expected = image::load_from_memory(&file).unwrap().into_rgba8().into_raw();
            assert_eq!(decode(Cursor::new(&file)).unwrap().rgba, expected, "{kind:?} of {bits} bits");
            assert!(decode(Cursor::new(&file[..file.len() - 20])).is_err());
        }
    }
}

//! S3TC on the host. The chip only reads such textures, so compressing them and making their mipmaps happen here.

use texpresso::{Algorithm, Params};

use crate::chip::command::Format;

fn codec(format: Format) -> texpresso::Format {
    match format {
        Format::Dxt3 => texpresso::Format::Bc2,
        Format::Dxt5 => texpresso::Format::Bc3,
        _ => texpresso::Format::Bc1,
    }
}

/// Compresses one layer of RGBA bytes.
pub fn compress(format: Format, [width, height, _]: [u32; 3], rgba: &[u8]) -> Vec<u8> {
    let mut blocks = vec![0; format.bytes([width, height, 1]) as usize];
    let params = Params { algorithm: Algorithm::RangeFit, ..Params::default() };
    codec(format).compress(rgba, width as usize, height as usize, params, &mut blocks);
    blocks
}

pub fn decompress(format: Format, [width, height, _]: [u32; 3], blocks: &[u8]) -> Vec<u8> {
    let mut rgba = vec![0; 4 * width as usize * height as usize];
    codec(format).decompress(blocks, width as usize, height as usize, &mut rgba);
    if format == Format::Dxt1 {
        rgba.as_chunks_mut::<4>().0.iter_mut().for_each(|texel| texel[3] = 255);
    }
    rgba
}

/// The next mipmap level of RGBA bytes.
pub fn halve([width, height, _]: [u32; 3], rgba: &[u8]) -> Vec<u8> {
    let [width, height] = [width as usize, height as usize];
    let texel =
        |x: usize, y: usize, channel| u32::from(rgba[4 * (y.min(height - 1) * width + x.min(width - 1)) + channel]);
    let sum_of_four =
        |x, y, channel| (0..4).map(|corner| texel(2 * x + corner % 2, 2 * y + corner / 2, channel)).sum::<u32>();
    let places = (0..(height / 2).max(1)).flat_map(|y| (0..(width / 2).max(1)).map(move |x| (x, y)));
    places.flat_map(|(x, y)| [0, 1, 2, 3].map(|channel| ((sum_of_four(x, y, channel) + 2) / 4) as u8)).collect()
}

/// Copies the blocks of a rectangle at `corner` into those of an image that is `width` texels wide.
pub fn patch(format: Format, blocks: &mut [u8], width: u32, corner: [u32; 2], patch_width: u32, patch: &[u8]) {
    let row_bytes = |width| format.bytes([width, 1, 1]) as usize;
    let rows = blocks.chunks_exact_mut(row_bytes(width)).skip(corner[1] as usize / 4);
    for (row, new) in rows.zip(patch.chunks_exact(row_bytes(patch_width))) {
        row[row_bytes(corner[0])..][..new.len()].copy_from_slice(new);
    }
}

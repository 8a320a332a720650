//! How far apart two pictures are.

use std::path::Path;

use image::{Rgb, RgbImage};

use crate::error::{Result, bail};
use crate::source::picture::{self, Bitmap};

pub struct Difference {
    /// In dB, over all three channels; infinite for equal pictures.
    pub psnr: f64,
    /// Pixels in which a channel differs by more than the tolerance.
    pub pixels: u64,
    /// The largest difference in a channel.
    pub largest: u8,
    /// The first picture, dimmed, with differing pixels from dark red (slightly) to yellow (very).
    pub picture: RgbImage,
}

pub fn compare_files(paths: [&Path; 2], tolerance: u8) -> Result<Difference> {
    let [first, second] = paths.map(|path| picture::read(path).map_err(|error| error.in_file(path)));
    let (first, second) = (without_alpha(first?), without_alpha(second?));
    if first.dimensions() != second.dimensions() {
        let describe = |path: &Path, (width, height)| format!("{} is {width}x{height}", path.display());
        bail!(
            "the sizes differ: {}, and {}",
            describe(paths[0], first.dimensions()),
            describe(paths[1], second.dimensions())
        );
    }
    Ok(compare(first, &second, tolerance))
}

fn without_alpha(bitmap: Bitmap) -> RgbImage {
    let mut picture = RgbImage::new(bitmap.width, bitmap.height);
    for (pixel, &[red, green, blue, _]) in picture.pixels_mut().zip(bitmap.rgba.as_chunks().0) {
        *pixel = Rgb([red, green, blue]);
    }
    picture
}

fn compare(mut picture: RgbImage, other: &RgbImage, tolerance: u8) -> Difference {
    let mut squares = 0u64;
    let mut pixels = 0;
    let mut largest = 0;
    for (pixel, other) in picture.pixels_mut().zip(other.pixels()) {
        let errors = [0, 1, 2].map(|channel| pixel[channel].abs_diff(other[channel]));
        squares += errors.iter().map(|&error| u64::from(error).pow(2)).sum::<u64>();
        let error = errors[0].max(errors[1]).max(errors[2]);
        largest = largest.max(error);
        pixels += u64::from(error > tolerance);
        *pixel = match error > tolerance {
            true => Rgb([error.saturating_mul(8).saturating_add(128), error.saturating_sub(16).saturating_mul(4), 0]),
            false => Rgb([pixel[0] / 12 + pixel[1] / 6 + pixel[2] / 24; 3]),
        };
    }
    Difference { psnr: psnr(squares, picture.len() as u64), pixels, largest, picture }
}

/// The peak signal-to-noise ratio in decibels, from the sum of squared differences of so many channel values.
pub fn psnr(squares: u64, values: u64) -> f64 {
    10.0 * libm::log10(255.0 * 255.0 * values as f64 / squares as f64)
}

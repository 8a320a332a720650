//! `fillrate scene`, `fillrate diff`, and the chip's rendering techniques as seen through them.

mod catalogue;
mod fields;
mod formulas;
mod gallery;
mod materials;
mod models;
mod sampling;
mod scans;
mod truth;

use std::path::Path;

use image::RgbImage;

use crate::bench::Bench;

impl Bench {
    fn picture(&self, name: &str) -> RgbImage {
        load(&self.path(name))
    }

    /// The chip's first frame of a scene.
    fn render(&self, scene: &str) -> RgbImage {
        self.render_with(scene, "")
    }

    fn render_with(&self, scene: &str, run_flags: &str) -> RgbImage {
        self.succeed(format!("scene -o scene.frb {scene}").trim());
        self.succeed(format!("run scene.frb --untimed --out out {run_flags}").trim());
        self.picture("out/frame-0000.png")
    }

    fn reference(&self, scene: &str) -> RgbImage {
        self.succeed(format!("scene --reference true.png {scene}").trim());
        self.picture("true.png")
    }
}

fn load(path: &Path) -> RgbImage {
    image::open(path).unwrap().into_rgb8()
}

fn psnr(a: &RgbImage, b: &RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let squares: f64 = a.iter().zip(b.iter()).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / squares).log10()
}

/// The pixels in which some channel is off by more than `tolerance`.
fn differing(a: &RgbImage, b: &RgbImage, tolerance: u8) -> Vec<(u32, u32)> {
    let differs = |x, y| a[(x, y)].0.iter().zip(b[(x, y)].0).any(|(a, b)| a.abs_diff(b) > tolerance);
    a.enumerate_pixels().map(|(x, y, _)| (x, y)).filter(|&(x, y)| differs(x, y)).collect()
}

//! Ground truth: a Whitted ray tracer in floating point, which shares no arithmetic with the chip.

mod accelerator;
mod march;
mod ray;
mod ribbons;
mod sample;
mod shade;
mod surface;
mod tracer;
mod world;

use glam::DVec3;
use image::RgbImage;
use rayon::prelude::*;

pub use self::accelerator::Accelerator;
pub use self::ray::Tests;
use self::shade::Path;
pub(super) use self::tracer::Tracer;
pub(super) use self::world::World;
use super::Scene;

/// Traces the first frame with `side` × `side` rays a pixel.
pub fn trace(scene: &Scene, side: u32, accelerator: Accelerator) -> (RgbImage, Tests) {
    let world = World::new(scene, accelerator);
    let [width, height] = scene.options.size;
    let mut picture = RgbImage::new(width, height);
    let rows = picture.par_chunks_mut(3 * width as usize).enumerate().map(|(y, row)| {
        let tracer = Tracer::new(&world);
        for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
            let color = |number: u32| {
                // Each ray has a row and a column to itself, which serves near-level and near-upright edges.
                let place = |major: u32, minor: u32| (f64::from(major * side + minor) + 0.5) / f64::from(side * side);
                let (column, row) = (number % side, number / side);
                let across = (x as f64 + place(column, row)) / f64::from(width);
                let down = (y as f64 + place(row, side - 1 - column)) / f64::from(height);
                tracer.follow(&tracer.camera_ray(across, down), Path::CAMERA)
            };
            let mean = (0..side * side).map(color).sum::<DVec3>() / f64::from(side * side);
            *pixel = mean.to_array().map(|channel| (channel * 255.0).round() as u8);
        }
        tracer.tests()
    });
    let tests = rows.sum();
    (picture, tests)
}

//! Textures that come from formulas. The 2D ones repeat without a seam.

use std::f64::consts::TAU;

use glam::{DMat3, DVec2, DVec3, DVec4, dvec3};

use super::material::Image;
use crate::chip::command::ImageKind;

fn flat(side: u32, color: impl Fn(DVec2) -> DVec3) -> Image {
    Image::paint(ImageKind::Texture2d, [side, side, 1], |at| color(at.truncate()).extend(1.0))
}

fn solid(side: u32, color: impl Fn(DVec3) -> DVec3) -> Image {
    Image::paint(ImageKind::Texture3d, [side; 3], |at| color(at * 2.0 - 1.0).extend(1.0))
}

/// Eight squares a side.
pub fn checker(side: u32) -> Image {
    flat(side, |at| DVec3::splat(if (at * 8.0).floor().element_sum() % 2.0 == 0.0 { 0.25 } else { 1.0 }))
}

pub fn bricks(side: u32) -> Image {
    flat(side, |at| {
        let place = DVec2::new((at.x * 4.0 + (at.y * 8.0).floor() / 2.0) % 4.0, at.y * 8.0);
        let shade = 0.85 + 0.15 * libm::sin(place.floor().dot(DVec2::new(5.3, 2.9)));
        let is_mortar = place.fract().cmple(DVec2::new(0.0625, 0.125)).any();
        if is_mortar { dvec3(0.9, 0.88, 0.8) } else { dvec3(0.85, 0.38, 0.26) * shade }
    })
}

/// Smooth and irregular, from about −1 to 1.
fn ripple(at: DVec3) -> f64 {
    let waves = [dvec3(2.1, 0.7, -1.3), dvec3(-1.9, 3.7, 2.3), dvec3(4.3, -3.1, 5.9), dvec3(-8.3, 6.1, 4.7)];
    waves.iter().map(|wave| 1.3 * libm::sin(wave.dot(at) + wave.x) / wave.length()).sum()
}

pub fn marble(side: u32) -> Image {
    solid(side, |at| {
        let vein = libm::sin(4.0 * (at.x + at.y) + 3.0 * ripple(at)).abs().sqrt();
        dvec3(0.15, 0.3, 0.28).lerp(dvec3(0.98, 0.97, 0.92), vein)
    })
}

pub fn wood(side: u32) -> Image {
    solid(side, |at| {
        let ring = libm::sin(22.0 * (at.truncate() - 0.2).length() + 1.5 * ripple(at));
        dvec3(0.55, 0.3, 0.14).lerp(dvec3(0.95, 0.72, 0.42), 0.5 + 0.5 * ring)
    })
}

/// The rise of the knobs from trough to crest, as a share of the texture's side.
pub const KNOB_HEIGHT: f64 = 0.06;

/// Four by four knobs: the height from 0 to 1, and its gradient.
fn knobs(at: DVec2) -> (f64, DVec2) {
    let (sin_u, cos_u) = libm::sincos(4.0 * TAU * at.x);
    let (sin_v, cos_v) = libm::sincos(4.0 * TAU * at.y);
    ((1.0 - cos_u) * (1.0 - cos_v) / 4.0, DVec2::new(sin_u * (1.0 - cos_v), (1.0 - cos_u) * sin_v) * TAU)
}

pub fn height_map(side: u32) -> Image {
    flat(side, |at| DVec3::splat(knobs(at).0))
}

pub fn normal_map(side: u32) -> Image {
    flat(side, |at| (knobs(at).1 * -KNOB_HEIGHT).extend(1.0).normalize() * 0.5 + 0.5)
}

/// What a mirror sees along a unit direction: a clouded sky over brown hills.
pub fn sky(direction: DVec3) -> DVec3 {
    let above = dvec3(0.95, 0.95, 0.9).lerp(dvec3(0.15, 0.35, 0.85), direction.y.max(0.0).sqrt());
    let clouded = above.lerp(DVec3::ONE, (ripple(direction * dvec3(2.0, 4.0, 2.0)) * 1.5).clamp(0.0, 0.9));
    let ground = dvec3(0.5, 0.36, 0.2) * (1.0 + 0.7 * direction.y.min(0.0));
    ground.lerp(clouded, (0.5 + 12.0 * direction.y + ripple(direction * 2.0)).clamp(0.0, 1.0))
}

/// The sky as a mirrored ball shows it to a camera.
pub fn sphere_map(side: u32, eye_to_world: DMat3) -> Image {
    flat(side, |at| {
        let across = (at * 2.0 - 1.0).clamp_length_max(1.0);
        let normal = across.extend((1.0 - across.length_squared()).max(0.0).sqrt());
        sky(eye_to_world * DVec3::NEG_Z.reflect(normal))
    })
}

pub fn cube_map(side: u32) -> Image {
    Image::paint(ImageKind::Cube, [side, side, 6], |at| -> DVec4 {
        let (s, t) = (2.0 * at.x - 1.0, 2.0 * at.y - 1.0);
        let faces = [(1.0, -t, -s), (-1.0, -t, s), (s, 1.0, t), (s, -1.0, -t), (s, -t, 1.0), (-s, -t, -1.0)];
        sky(DVec3::from(faces[(at.z * 6.0) as usize]).normalize()).extend(1.0)
    })
}

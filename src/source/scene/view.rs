//! The camera and the lights of one frame, in the model's space.

use glam::dcamera::rh::view::look_to_mat4;
use glam::{DMat4, DVec3, DVec4, dvec3, dvec4};

use super::options::{Light, Options};

/// Keeps points at infinity, which shadow volumes have, just inside the far plane.
const FAR_MARGIN: f64 = 1.0 / 4096.0;

pub struct View {
    pub eye: DVec3,
    pub to_eye: DMat4,
    /// The tangents of half the field of view, across and up.
    pub spread: [f64; 2],
    pub near: f64,
    pub lights: Vec<Light>,
}

impl View {
    pub fn new(options: &Options, frame: u32) -> Self {
        let up = libm::tan(options.fov.to_radians() / 2.0);
        let across = up * f64::from(options.size[0]) / f64::from(options.size[1]);
        let radius = 1.04 + options.displace.unwrap_or(0.0) + if options.has_floor() { 0.3 } else { 0.0 };
        let framing = dvec3(0.5, 0.5, 1.0).normalize() * radius / libm::sin(libm::atan(up.min(across)));
        let progress = f64::from(frame) / f64::from((options.frame_count() - 1).max(1));
        let eye = options.camera_path.as_ref().map(|path| path.point(progress)).or(options.eye).unwrap_or(framing);
        // Turning the camera and the lights one way is turning the table the other.
        let turns = options.turntable.map_or(0.0, |frames| f64::from(frame) / f64::from(frames));
        let turn = DMat4::from_rotation_y(-turns * std::f64::consts::TAU);
        let eye = turn.transform_point3(eye);
        let target = turn.transform_point3(options.look_at.unwrap_or_default());
        let studio = [
            Light { position: dvec4(-0.5, 0.72, 0.48, 0.0).normalize(), color: dvec3(0.8, 0.78, 0.74) },
            Light { position: dvec4(0.9, 0.1, 0.45, 0.0).normalize(), color: dvec3(0.32, 0.34, 0.38) },
        ];
        let lights = if options.lights.is_empty() { &studio[..] } else { &options.lights };
        Self {
            eye,
            to_eye: look(eye, target),
            spread: [across, up],
            near: (0.05 * eye.length()).max(0.01),
            lights: lights.iter().map(|light| Light { position: turn * light.position, ..*light }).collect(),
        }
    }

    /// It has no far plane.
    pub fn projection(&self) -> DMat4 {
        let [across, up] = self.spread;
        let depth = dvec4(0.0, 0.0, FAR_MARGIN - 1.0, -1.0);
        DMat4::from_cols(DVec4::X / across, DVec4::Y / up, depth, DVec4::Z * (FAR_MARGIN - 2.0) * self.near)
    }

    /// The position of the light that casts the shadows.
    pub fn key_light(&self) -> DVec4 {
        self.lights[0].position
    }
}

/// The transform into the space of a camera that has y up, if it can.
pub fn look(eye: DVec3, target: DVec3) -> DMat4 {
    let forward = (target - eye).normalize_or(DVec3::NEG_Z);
    look_to_mat4(eye, forward, if forward.y.abs() > 0.999_999 { DVec3::NEG_Z } else { DVec3::Y })
}

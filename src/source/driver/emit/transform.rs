//! The registers of the matrices and clip planes.

use glam::{DMat4, DVec4};

use crate::chip::command::{Attribute, CLIP_PLANES, PlaneSet, registers as reg};
use crate::source::driver::instance::Driver;
use crate::source::driver::state::dirty::Space;
use crate::source::{clip_matrix, matrix, reals};

impl Driver {
    pub fn write_transforms(&mut self) {
        if self.inputs.space == Space::Window {
            let [_, _, width, height] = self.target_rect();
            // Scaled by w rather than divided, so that whole pixels stay exact.
            let area = width * height;
            let scale = DVec4::new(2.0 * height, 2.0 * width, 2.0 * area, 0.0);
            let to_clip = DMat4 { w_axis: DVec4::new(-area, -area, -area, area), ..DMat4::from_diagonal(scale) };
            return self.device.encoder.set(reg::TRANSFORM_CLIP, clip_matrix(to_clip));
        }
        let encoder = &mut self.device.encoder;
        let matrices = &self.gl.matrices;
        encoder.set(reg::TRANSFORM_CLIP, clip_matrix(matrices.projection.top * matrices.model_view.top));
        if self.inputs.eye_space {
            encoder.set(reg::TRANSFORM_EYE, matrix(matrices.model_view.top));
        }
        if self.inputs.attributes.has(Attribute::Normal) {
            encoder.set(reg::TRANSFORM_NORMAL, reals(self.gl.normal_matrix().transpose().to_cols_array()));
        }
    }

    pub fn write_clip_planes(&mut self) {
        let planes = if self.inputs.space == Space::Window { PlaneSet::empty() } else { self.gl.clip_planes_on() };
        self.device.encoder.set(reg::CLIP_PLANES_ON, planes);
        for index in (0..CLIP_PLANES).filter(|index| planes.bits() >> index & 1 != 0) {
            let plane = self.gl.transform.clip_planes[index];
            // Only the sign of the distance matters, so the plane's normal may as well have length 1.
            let length = Some(plane.truncate().length()).filter(|&length| length > 0.0).unwrap_or(1.0);
            self.device.encoder.set(reg::CLIP_PLANE.at(index), reals((plane / length).into()));
        }
    }
}

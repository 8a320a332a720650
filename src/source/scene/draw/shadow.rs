//! Four ways to cast shadows. Each draws what receives them without the first light, then with it where it reaches.

use glam::dcamera::rh::proj::opengl::{orthographic, perspective};
use glam::{DMat4, DVec3, DVec4};

use super::Slot;
use super::frame::{Frame, Pass};
use super::material::{SHADOW, to_unit_cube};
use crate::chip::command::{
    Buffers, Compare, DepthMode, RasterFlags, Slice, StencilOp, TexGen, UnitSet, Wrap, registers as reg,
};
use crate::error::Result;
use crate::source::scene::options::Shadows;
use crate::source::scene::view::look;
use crate::source::{clip_matrix, matrix, reals};

/// How far past the model's centre the light's camera sees, which takes in the floor.
const LIGHT_DEPTH: f64 = 8.0;
/// Pushes a shadow map's depths back, so that surfaces do not shadow themselves: by slope, and in 24-bit units.
const MAP_OFFSET: [f64; 2] = [2.5, 2048.0];

impl Frame<'_> {
    /// From the model's space to the clip space of a camera at the light that just holds the model.
    fn light_camera(&self) -> DMat4 {
        let light = self.view.key_light();
        let radius = self.scene.options.radius();
        if light.w == 0.0 {
            return orthographic(-radius, radius, -radius, radius, -radius, LIGHT_DEPTH)
                * look(DVec3::ZERO, -light.truncate());
        }
        let distance = light.truncate().length();
        let angle = 2.0 * libm::asin(radius / distance);
        perspective(angle, 1.0, distance - radius, distance + LIGHT_DEPTH) * look(light.truncate(), DVec3::ZERO)
    }

    /// Renders the model into the shadow texture, if the method has one: as depth, or as holes in alpha.
    pub fn draw_from_light(&mut self) {
        let texture = Slice::of(Slot::Shadow.handle());
        let (color, depth, buffers, pass) = match self.scene.options.shadows {
            Some(Shadows::Projected) => {
                (texture, Slice::NONE, Buffers::COLOR, Pass { depth: None, writes_color: true, ..Pass::UNSEEN })
            }
            Some(Shadows::Map) => {
                self.encoder.set(reg::POLYGON_OFFSET, reals(MAP_OFFSET));
                self.encoder.set(reg::TEXTURE_SHADOW_UNITS, UnitSet::from_bits_truncate(1 << SHADOW));
                self.encoder.set(reg::TEXTURE_DEPTH_MODE.at(SHADOW), DepthMode::Alpha);
                let pass = Pass { writes_depth: true, raster: Some(RasterFlags::OFFSET_FILL), ..Pass::UNSEEN };
                (Slice::NONE, texture, Buffers::DEPTH | Buffers::STENCIL, pass)
            }
            _ => return,
        };
        let camera = self.light_camera();
        self.encoder.set(reg::TARGET_COLOR, color);
        self.encoder.set(reg::TARGET_DEPTH, depth);
        self.encoder.set(reg::CLEAR_COLOR, reals([1.0; 4]));
        self.clear(buffers);
        self.encoder.set(reg::TRANSFORM_CLIP, clip_matrix(camera));
        self.draw_bare(self.model, pass);
        self.encoder.set(reg::TEXTURE_GENERATE.at(SHADOW), [TexGen::Eye; 4]);
        self.encoder.set(reg::TEXTURE_PLANES.at(SHADOW), matrix(to_unit_cube() * camera * self.view.to_eye.inverse()));
        self.encoder.set(reg::TEXTURE_WRAP.at(SHADOW), [Wrap::ClampToBorder; 3]);
        self.encoder.set(reg::TEXTURE_BORDER.at(SHADOW), reals([1.0; 4]));
    }

    pub fn draw_shadowed(&mut self, method: Shadows) -> Result<()> {
        let is_floor_only = matches!(method, Shadows::Planar | Shadows::Projected);
        let receivers = if is_floor_only { Vec::from_iter(self.floor) } else { self.everything() };
        self.draw_opaque(receivers.clone(), Pass { has_key_light: false, ..Pass::PLAIN });
        match method {
            Shadows::Planar => self.mark_flattened_model(),
            Shadows::Volumes => self.mark_volume()?,
            Shadows::Projected | Shadows::Map => {}
        }
        let lit = match method {
            Shadows::Planar | Shadows::Volumes => Pass::AGAIN.stencil(Compare::Equal, 0, StencilOp::Keep),
            Shadows::Projected | Shadows::Map => Pass { reads_shadow: true, blends: true, ..Pass::AGAIN },
        };
        self.draw_opaque(receivers, lit);
        if is_floor_only {
            self.draw_opaque([self.model], Pass::PLAIN);
        }
        Ok(())
    }

    /// Sets the stencil under the model, as the light projects it onto the floor.
    fn mark_flattened_model(&mut self) {
        let light = self.view.key_light();
        let floor = DVec4::new(0.0, 1.0, 0.0, -self.scene.floor_height());
        let slide = DMat4::from_cols(light * floor.x, light * floor.y, light * floor.z, light * floor.w);
        let flatten = DMat4::IDENTITY * floor.dot(light) - slide;
        self.encoder.set(reg::TRANSFORM_CLIP, clip_matrix(self.projection() * self.view.to_eye * flatten));
        self.draw_bare(
            self.model,
            Pass { depth: None, ..Pass::UNSEEN }.stencil(Compare::Always, 1, StencilOp::Replace),
        );
        self.set_camera();
    }
}

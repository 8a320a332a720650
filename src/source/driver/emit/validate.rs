//! Brings the chip's registers up to date before a draw.

use crate::chip::command::{Attribute, PolygonMode, Stream, TEXTURE_UNITS, TexGen, registers as reg};
use crate::source::driver::api::Outcome;
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::dirty::{Dirty, Space};
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::geometry::attribute::{AttributeSet, MATERIALS, Streams};
use crate::source::reals;

impl Driver {
    /// Writes the state that has changed. It is an error if nothing is to be drawn.
    pub fn validate(&mut self, space: Space) -> Outcome {
        self.gl.programmable.refuse()?;
        self.start_drawing()?;
        if std::mem::replace(&mut self.inputs.space, space) != space {
            self.dirty |= !(Dirty::TEXTURES | Dirty::FOG);
        }
        if self.dirty.is_empty() {
            return Ok(());
        }
        if self.dirty.contains(Dirty::TEXTURES) {
            self.write_textures()?;
            if self.gl.framebuffer(Role::Draw).is_some() {
                // Making a texture complete may have moved an attached level.
                self.write_targets();
            }
        }
        if self.dirty.intersects(!(Dirty::TRANSFORM | Dirty::FRAGMENT | Dirty::TEXTURES)) {
            self.find_inputs();
        }
        let dirty = std::mem::replace(&mut self.dirty, Dirty::empty());
        if dirty.contains(Dirty::RASTER) && space == Space::Object {
            self.doubt_viewport();
        }
        if dirty.contains(Dirty::FRAGMENT) {
            self.count_fragment_gaps();
        }
        let writers = [
            (Dirty::TRANSFORM, Self::write_transforms as fn(&mut Self)),
            (Dirty::LIGHTING, Self::write_lighting),
            (Dirty::CLIP, Self::write_clip_planes),
            (Dirty::RASTER, Self::write_raster),
            (Dirty::COORDINATES, Self::write_coordinates),
            (Dirty::FOG, Self::write_fog),
            (Dirty::FRAGMENT, Self::write_fragment),
        ];
        for (group, write) in writers {
            if dirty.contains(group) {
                write(self);
            }
        }
        Ok(())
    }

    fn find_inputs(&mut self) {
        let gl = &self.gl;
        let is_lit = gl.is_on(Capability::Lighting);
        let has_fog = gl.is_on(Capability::Fog);
        let mut attributes = AttributeSet::from_iter([Attribute::Position, Attribute::Color, Attribute::PointSize]);
        let mut eye_space = is_lit || has_fog || !gl.clip_planes_on().is_empty() || gl.point.is_attenuated();
        let mut needs_normal = is_lit;
        for unit in (0..TEXTURE_UNITS).filter(|&unit| self.inputs.units[unit].is_some()) {
            attributes.insert(Attribute::tex_coord(unit));
            for mode in gl.texturing.units[unit].generation.active_modes() {
                eye_space |= !matches!(mode, TexGen::Off | TexGen::Object);
                needs_normal |= matches!(mode, TexGen::Sphere | TexGen::Normal | TexGen::Reflection);
            }
        }
        attributes.set(Attribute::Normal, needs_normal);
        attributes.set(Attribute::Secondary, !is_lit && gl.is_on(Capability::ColorSum));
        attributes.set(Attribute::FogCoord, has_fog && gl.fog.uses_coordinate);
        attributes.set(Attribute::EdgeFlag, gl.polygon.modes != [PolygonMode::Fill; 2]);
        if is_lit {
            attributes = attributes | MATERIALS[0];
            if gl.lighting.two_sided {
                attributes = attributes | MATERIALS[1];
            }
        }
        if (eye_space, needs_normal) != (self.inputs.eye_space, self.inputs.attributes.has(Attribute::Normal)) {
            self.dirty |= Dirty::TRANSFORM;
        }
        self.inputs.attributes = attributes;
        self.inputs.eye_space = eye_space;
    }

    /// Points the attributes in `streams` at their buffers, and gives the others their current values.
    pub fn bind_streams(&mut self, streams: &Streams) {
        let encoder = &mut self.device.encoder;
        let inputs = &mut self.inputs;
        let mut streamed = AttributeSet::default();
        for &(attribute, stream) in streams.iter().filter(|(attribute, _)| inputs.attributes.has(*attribute)) {
            encoder.set(reg::STREAM.at(attribute as usize), stream);
            streamed.insert(attribute);
        }
        for attribute in inputs.streamed.without(streamed) {
            encoder.set(reg::STREAM.at(attribute as usize), Stream::NONE);
        }
        inputs.streamed = streamed;
        for attribute in inputs.attributes.without(streamed).without(inputs.fresh) {
            encoder.set(reg::VALUE.at(attribute as usize), reals(self.gl.current[attribute].map(f64::from)));
            inputs.fresh.insert(attribute);
        }
    }
}

//! The registers of lighting.

use crate::chip::command::{Attribute, ColorMaterial, VertexFlags, registers as reg};
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::dirty::Space;
use crate::source::driver::state::lighting::material;
use crate::source::reals;

impl Driver {
    pub fn write_lighting(&mut self) {
        let encoder = &mut self.device.encoder;
        let gl = &*self.gl;
        let model = &gl.lighting;
        let is_lit = gl.is_on(Capability::Lighting);
        let mut flags = VertexFlags::empty();
        if self.inputs.space == Space::Window {
            flags.set(
                VertexFlags::COLOR_SUM,
                if is_lit { model.separate_specular } else { gl.is_on(Capability::ColorSum) },
            );
            flags.set(VertexFlags::FOG_COORD, gl.is_on(Capability::Fog));
            return encoder.set(reg::VERTEX_FLAGS, flags);
        }
        flags.set(VertexFlags::NORMALIZE, gl.is_on(Capability::Normalize));
        flags.set(VertexFlags::FOG_COORD, self.inputs.attributes.has(Attribute::FogCoord));
        flags.set(VertexFlags::COLOR_SUM, self.inputs.attributes.has(Attribute::Secondary));
        if is_lit {
            flags |= VertexFlags::LIGHTING;
            flags.set(VertexFlags::TWO_SIDED, model.two_sided);
            flags.set(VertexFlags::LOCAL_VIEWER, model.local_viewer);
            flags.set(VertexFlags::SEPARATE_SPECULAR, model.separate_specular);
            // A bit for each material but the shininess: four of the front, then four of the back.
            let tracked = (0..8).map(|bit| u32::from(gl.tracked_materials().has(material(bit / 4, bit % 4))) << bit);
            encoder.set(reg::COLOR_MATERIAL, ColorMaterial::from_bits_truncate(tracked.sum()));
            encoder.set(reg::LIGHTING_AMBIENT, reals(model.ambient.into()));
            encoder.set(reg::LIGHTS_ON, gl.lights_on());
            for (index, light) in gl.lit_lights() {
                let position = match light.position.w {
                    0.0 => light.position.normalize_or_zero(),
                    w => light.position / w,
                };
                encoder.set(reg::LIGHT_POSITION.at(index), reals(position.into()));
                encoder.set(reg::LIGHT_AMBIENT.at(index), reals(light.ambient.into()));
                encoder.set(reg::LIGHT_DIFFUSE.at(index), reals(light.diffuse.into()));
                encoder.set(reg::LIGHT_SPECULAR.at(index), reals(light.specular.into()));
                encoder.set(reg::LIGHT_SPOT_DIRECTION.at(index), reals(light.spot_direction.into()));
                encoder.set(reg::LIGHT_SPOT.at(index), reals([light.spot_cosine, light.spot_exponent]));
                encoder.set(reg::LIGHT_ATTENUATION.at(index), reals(light.attenuation.into()));
            }
        }
        encoder.set(reg::VERTEX_FLAGS, flags);
    }
}

//! The registers of the texture units: images, combiners and coordinates.

use glam::{DMat4, DVec3};

use crate::chip::command::{
    Channels, CombineSource, DepthMode, Handle, TEXTURE_UNITS, TexGen, UnitSet, Wrap, registers as reg,
};
use crate::error::Result;
use crate::source::driver::instance::Driver;
use crate::source::driver::state::dirty::{Dirty, Space};
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::table::Key;
use crate::source::driver::state::texture::environment::arguments_of;
use crate::source::driver::state::texture::format::{Base, TexelFormat};
use crate::source::driver::state::texture::storage::Sampled;
use crate::source::driver::state::texture::target::Target;
use crate::source::{matrix, reals};

/// Mesa's limit.
const MAX_LOD_BIAS: f64 = 16.0;

impl Driver {
    pub fn write_coordinates(&mut self) {
        let encoder = &mut self.device.encoder;
        for (index, scale) in self.inputs.units.into_iter().enumerate() {
            let Some([s, t]) = scale else { continue };
            let generation = &self.gl.texturing.units[index].generation;
            let (modes, transform) = match self.inputs.space {
                Space::Object => (generation.active_modes(), self.gl.matrices.texture[index].top),
                Space::Window => ([TexGen::Off; 4], DMat4::IDENTITY),
            };
            encoder.set(reg::TEXTURE_GENERATE.at(index), modes);
            encoder.set(reg::TEXTURE_MATRIX.at(index), matrix(DMat4::from_scale(DVec3::new(s, t, 1.0)) * transform));
            if modes.iter().any(|mode| matches!(mode, TexGen::Object | TexGen::Eye)) {
                let plane = |row: usize| match modes[row] {
                    TexGen::Eye => generation.eye_planes[row],
                    _ => generation.object_planes[row],
                };
                let planes = DMat4::from_cols(plane(0), plane(1), plane(2), plane(3)).transpose();
                encoder.set(reg::TEXTURE_PLANES.at(index), matrix(planes));
            }
        }
    }

    /// `bases` has the base format of each unit that is on.
    pub fn write_combiners(&mut self, bases: [Option<Base>; TEXTURE_UNITS]) {
        for (index, base) in bases.into_iter().enumerate() {
            let Some(base) = base else { continue };
            let environment = &self.gl.texturing.units[index].environment;
            let mut combiners = environment.combiners(base);
            // As in Mesa, a unit that is off reads as 0.
            for (source, _) in combiners.iter_mut().flat_map(arguments_of) {
                let unit = (*source as usize).checked_sub(CombineSource::Texture0 as usize);
                if unit.is_some_and(|unit| bases[unit].is_none()) {
                    *source = CombineSource::Zero;
                }
            }
            self.device.encoder.set(reg::COMBINE_COLOR.at(index), combiners[0]);
            self.device.encoder.set(reg::COMBINE_ALPHA.at(index), combiners[1]);
            self.device.encoder.set(reg::COMBINE_CONSTANT.at(index), reals(environment.color));
        }
    }

    /// As in Mesa, an incomplete texture gives way to the next target that is enabled.
    fn choose_texture(&mut self, index: usize) -> Result<Option<(Key, Sampled)>> {
        let unit = &self.gl.texturing.units[index];
        for target in Target::ALL.into_iter().rev().filter(|&target| unit.enabled[target as usize]) {
            let key = self.objects.texture_of(unit, target, self.gl.group)?;
            let Some(mut sampled) = self.objects.textures[&key].prepare(&mut self.device)? else { continue };
            // The chip cannot read a level that it draws into, so it reads the texels as they are now.
            let levels = sampled.levels.map(|level| level + sampled.first_level);
            let framebuffer = self.gl.framebuffer(Role::Draw).map(|bound| &self.objects.framebuffers[bound]);
            if framebuffer.is_some_and(|framebuffer| framebuffer.has_level_of(&key, levels)) {
                let copy = sampled.duplicate(&mut self.device)?;
                sampled.handle = copy.handle;
                self.texture_copies.push(copy);
            }
            return Ok(Some((key, sampled)));
        }
        Ok(None)
    }

    pub fn write_textures(&mut self) -> Result<()> {
        let mut scales = [None; TEXTURE_UNITS];
        let mut bases = [None; TEXTURE_UNITS];
        self.texture_copies.clear();
        let mut shadows = UnitSet::empty();
        for index in 0..TEXTURE_UNITS {
            let Some((key, sampled)) = self.choose_texture(index)? else {
                if self.inputs.units[index].is_some() {
                    self.device.encoder.set(reg::TEXTURE_IMAGE.at(index), Handle::NONE);
                }
                continue;
            };
            let encoder = &mut self.device.encoder;
            let texture = &self.objects.textures[&key];
            let parameters = &texture.parameters;
            let bias = parameters.lod_bias + self.gl.texturing.units[index].environment.lod_bias;
            let [low, high] = [parameters.lod_range[0].max(0.0), parameters.lod_range[1]];
            encoder.set(reg::TEXTURE_IMAGE.at(index), sampled.handle);
            encoder.set(reg::TEXTURE_LEVELS.at(index), sampled.levels);
            encoder.set(reg::TEXTURE_FILTER.at(index), parameters.filters);
            // As in Mesa, the faces of a cube never wrap: any other mode would put seams between them.
            let wrap = if texture.target == Target::Cube { [Wrap::ClampToEdge; 3] } else { parameters.wrap };
            encoder.set(reg::TEXTURE_WRAP.at(index), wrap);
            encoder.set(
                reg::TEXTURE_LOD.at(index),
                reals([bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS), low.min(high), high.max(low)]),
            );
            encoder.set(reg::TEXTURE_ANISOTROPY.at(index), parameters.anisotropy);
            if parameters.wrap != [Wrap::Repeat; 3] {
                encoder.set(reg::TEXTURE_BORDER.at(index), reals(border_color(parameters.border, sampled.texel)));
            }
            bases[index] = Some(sampled.texel.base);
            if sampled.texel.base == Base::Depth {
                shadows.set(UnitSet::from_bits_truncate(1 << index), parameters.compares);
                encoder.set(reg::TEXTURE_COMPARE.at(index), parameters.compare);
                encoder.set(reg::TEXTURE_DEPTH_MODE.at(index), parameters.depth_mode);
                bases[index] = Some(match parameters.depth_mode {
                    DepthMode::Luminance => Base::Luminance,
                    DepthMode::Intensity => Base::Intensity,
                    DepthMode::Alpha => Base::Alpha,
                });
            }
            let scale = |side: u32| if texture.target == Target::Rectangle { 1.0 / f64::from(side) } else { 1.0 };
            scales[index] = Some([scale(sampled.size[0]), scale(sampled.size[1])]);
        }
        self.device.encoder.set(reg::TEXTURE_SHADOW_UNITS, shadows);
        self.write_combiners(bases);
        if std::mem::replace(&mut self.inputs.units, scales) != scales {
            self.dirty |= Dirty::COORDINATES;
        }
        Ok(())
    }
}

/// The border has only the channels that the texture has.
fn border_color([red, green, blue, alpha]: [f64; 4], texel: TexelFormat) -> [f64; 4] {
    let kept = |channel, value| if texel.channels().contains(channel) { value } else { 0.0 };
    match texel.base {
        Base::Alpha => [0.0, 0.0, 0.0, alpha],
        Base::Luminance => [red, red, red, 1.0],
        Base::LuminanceAlpha => [red, red, red, alpha],
        Base::Intensity | Base::Depth => [red; 4],
        Base::Rgb => [red, kept(Channels::GREEN, green), kept(Channels::BLUE, blue), 1.0],
        Base::Rgba => [red, green, blue, alpha],
    }
}

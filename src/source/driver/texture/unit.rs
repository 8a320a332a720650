//! The texture units, and which texture each gives the chip.

use super::coordinates::Generation;
use super::environment::Environment;
use super::format::Base;
use super::object::{Target, TextureKey};
use super::storage::Sampled;
use crate::chip::command::{DepthMode, Handle, TEXTURE_UNITS, UnitSet, Wrap, registers as reg};
use crate::error::Result;
use crate::source::driver::Driver;
use crate::source::driver::validate::Dirty;
use crate::source::reals;

/// Mesa's limit.
const MAX_LOD_BIAS: f64 = 16.0;

#[derive(Clone, Default)]
pub struct Unit {
    pub enabled: [bool; Target::ALL.len()],
    pub bound: [u32; Target::ALL.len()],
    pub environment: Environment,
    pub generation: Generation,
}

#[derive(Clone, Default)]
pub struct Texturing {
    pub active: usize,
    /// The last stands for all the units that only shaders can use.
    pub units: [Unit; TEXTURE_UNITS + 1],
}

impl Texturing {
    /// The active unit.
    pub fn unit(&mut self) -> &mut Unit {
        &mut self.units[self.active.min(TEXTURE_UNITS)]
    }

    /// The active unit's texture.
    pub fn bound(&self, target: Target) -> TextureKey {
        TextureKey { name: self.units[self.active.min(TEXTURE_UNITS)].bound[target as usize], target }
    }

    pub fn bound_keys(&self) -> impl Iterator<Item = TextureKey> {
        self.units
            .iter()
            .flat_map(|unit| Target::ALL.map(|target| TextureKey { name: unit.bound[target as usize], target }))
    }
}

impl Driver {
    /// As in Mesa, an incomplete texture gives way to the next target that is enabled.
    fn choose_texture(&mut self, index: usize) -> Result<Option<(TextureKey, Sampled)>> {
        let unit = &self.gl.texturing.units[index];
        for target in Target::ALL.into_iter().rev().filter(|&target| unit.enabled[target as usize]) {
            let key = TextureKey { name: unit.bound[target as usize], target };
            if let Some(sampled) = self.objects.textures.get(key).prepare(&mut self.device)? {
                return Ok(Some((key, sampled)));
            }
        }
        Ok(None)
    }

    pub fn write_textures(&mut self) -> Result<()> {
        let (mut scales, mut bases) = ([None; TEXTURE_UNITS], [None; TEXTURE_UNITS]);
        let mut shadows = UnitSet::empty();
        for index in 0..TEXTURE_UNITS {
            let Some((key, sampled)) = self.choose_texture(index)? else {
                if self.inputs.units[index].is_some() {
                    self.device.encoder.set(reg::TEXTURE_IMAGE.at(index), Handle::NONE);
                }
                continue;
            };
            let (encoder, parameters) = (&mut self.device.encoder, &self.objects.textures.get(key).parameters);
            let bias = parameters.lod_bias + self.gl.texturing.units[index].environment.lod_bias;
            let [low, high] = [parameters.lod_range[0].max(0.0), parameters.lod_range[1]];
            encoder.set(reg::TEXTURE_IMAGE.at(index), sampled.handle);
            encoder.set(reg::TEXTURE_LEVELS.at(index), sampled.levels);
            encoder.set(reg::TEXTURE_FILTER.at(index), parameters.filters);
            // As in Mesa, the faces of a cube never wrap: any other mode would put seams between them.
            let wrap = if key.target == Target::Cube { [Wrap::ClampToEdge; 3] } else { parameters.wrap };
            encoder.set(reg::TEXTURE_WRAP.at(index), wrap);
            encoder.set(
                reg::TEXTURE_LOD.at(index),
                reals([bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS), low.min(high), high.max(low)]),
            );
            encoder.set(reg::TEXTURE_ANISOTROPY.at(index), parameters.anisotropy);
            if parameters.wrap != [Wrap::Repeat; 3] {
                encoder.set(reg::TEXTURE_BORDER.at(index), reals(border_color(parameters.border, sampled.base)));
            }
            bases[index] = Some(sampled.base);
            if sampled.base == Base::Depth {
                shadows.set(UnitSet::from_bits_truncate(1 << index), parameters.compares);
                encoder.set(reg::TEXTURE_COMPARE.at(index), parameters.compare);
                encoder.set(reg::TEXTURE_DEPTH_MODE.at(index), parameters.depth_mode);
                bases[index] = Some(match parameters.depth_mode {
                    DepthMode::Luminance => Base::Luminance,
                    DepthMode::Intensity => Base::Intensity,
                    DepthMode::Alpha => Base::Alpha,
                });
            }
            let scale = |side: u32| if key.target == Target::Rectangle { 1.0 / f64::from(side) } else { 1.0 };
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
fn border_color([red, green, blue, alpha]: [f64; 4], base: Base) -> [f64; 4] {
    match base {
        Base::Alpha => [0.0, 0.0, 0.0, alpha],
        Base::Luminance => [red, red, red, 1.0],
        Base::LuminanceAlpha => [red, red, red, alpha],
        Base::Intensity | Base::Depth => [red; 4],
        Base::Rgb => [red, green, blue, 1.0],
        Base::Rgba => [red, green, blue, alpha],
    }
}

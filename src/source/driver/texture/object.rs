//! Texture objects: their names, targets and parameters.

use std::collections::BTreeMap;

use super::storage::{Image, Place, Sampled};
use crate::chip::command::{Compare, DepthMode, Filter, Filters, ImageKind, MipFilter, Wrap};
use crate::source::driver::arguments::Arguments;
use crate::source::driver::dispatch::{Entry, direct, listed, setter};
use crate::source::driver::enums::{either, position};
use crate::source::driver::validate::Dirty;
use crate::source::driver::{Outcome, Stop, assign, gl, require};

/// Mesa lets a program select this many units, though fixed function uses only the first eight.
const SELECTABLE_UNITS: usize = 192;

pub const CALLS: &[Entry] = &[
    listed("glActiveTexture", |d, a| {
        assign(&mut d.gl.texturing.active, position(a.unsigned(0), gl::TEXTURE0, SELECTABLE_UNITS)?)
    }),
    setter("glBindTexture", Dirty::TEXTURES, |d, a| {
        let (target, name) = (Target::from_enum(a.unsigned(0))?, a.unsigned(1));
        require(d.objects.textures.get(TextureKey { name, target }).target == target)?;
        assign(&mut d.gl.texturing.unit().bound[target as usize], name)
    }),
    direct("glDeleteTextures", |d, a| {
        for name in a.names(1) {
            d.objects.textures.named.remove(&name);
            let bindings = d.gl.texturing.units.iter_mut().flat_map(|unit| &mut unit.bound);
            bindings.filter(|bound| **bound == name).for_each(|bound| *bound = 0);
        }
        d.dirty |= Dirty::TEXTURES;
        Ok(())
    }),
    setter("glTexParameter*", Dirty::TEXTURES, |d, a| {
        let texture = d.objects.textures.get(d.gl.texturing.bound(Target::from_enum(a.unsigned(0))?));
        let mut parameters = texture.parameters.clone();
        parameters.set(a, texture.target)?;
        texture.set_parameters(parameters);
        Ok(())
    }),
];

/// In rising order of priority, for a unit that has several enabled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Line,
    Plane,
    /// A 2D texture whose coordinates count texels.
    Rectangle,
    Volume,
    Cube,
}

impl Target {
    pub const ALL: [Target; 5] = [Target::Line, Target::Plane, Target::Rectangle, Target::Volume, Target::Cube];

    pub fn from_enum(name: u32) -> Outcome<Self> {
        match name {
            gl::TEXTURE_1D => Ok(Target::Line),
            gl::TEXTURE_2D => Ok(Target::Plane),
            gl::TEXTURE_RECTANGLE => Ok(Target::Rectangle),
            gl::TEXTURE_3D => Ok(Target::Volume),
            gl::TEXTURE_CUBE_MAP => Ok(Target::Cube),
            _ => Err(Stop::Invalid),
        }
    }

    pub fn kind(self) -> ImageKind {
        match self {
            Target::Line => ImageKind::Texture1d,
            Target::Plane | Target::Rectangle => ImageKind::Texture2d,
            Target::Volume => ImageKind::Texture3d,
            Target::Cube => ImageKind::Cube,
        }
    }

    pub fn dimensions(self) -> usize {
        match self {
            Target::Line => 1,
            Target::Volume => 3,
            _ => 2,
        }
    }

    pub fn faces(self) -> u32 {
        if self == Target::Cube { 6 } else { 1 }
    }
}

#[derive(Clone)]
pub struct Parameters {
    pub filters: Filters,
    pub wrap: [Wrap; 3],
    pub border: [f64; 4],
    pub base_level: u32,
    pub max_level: u32,
    pub lod_bias: f64,
    pub lod_range: [f64; 2],
    pub anisotropy: u32,
    pub compares: bool,
    pub compare: Compare,
    pub depth_mode: DepthMode,
    pub generates_mipmaps: bool,
}

impl Parameters {
    fn new(target: Target) -> Self {
        let (minify, mipmap, wrap) = match target {
            Target::Rectangle => (Filter::Linear, MipFilter::Off, Wrap::ClampToEdge),
            _ => (Filter::Nearest, MipFilter::Linear, Wrap::Repeat),
        };
        Self {
            filters: Filters { magnify: Filter::Linear, minify, mipmap },
            wrap: [wrap; 3],
            border: [0.0; 4],
            base_level: 0,
            max_level: 1000,
            lod_bias: 0.0,
            lod_range: [-1000.0, 1000.0],
            anisotropy: 1,
            compares: false,
            compare: Compare::LessEqual,
            depth_mode: DepthMode::Luminance,
            generates_mipmaps: false,
        }
    }

    fn set(&mut self, arguments: &Arguments, target: Target) -> Outcome {
        let (number, name) = (arguments.real(2), arguments.unsigned(2));
        let level = || require(number > -0.5).map(|()| (number.round() as u32).min(1000));
        match arguments.unsigned(1) {
            gl::TEXTURE_MAG_FILTER => self.filters.magnify = arguments.choice(2)?,
            gl::TEXTURE_MIN_FILTER => {
                (self.filters.minify, self.filters.mipmap) = match position(name, gl::NEAREST_MIPMAP_NEAREST, 4) {
                    Ok(index) => (
                        [Filter::Nearest, Filter::Linear][index % 2],
                        [MipFilter::Nearest, MipFilter::Linear][index / 2],
                    ),
                    Err(_) => (arguments.choice(2)?, MipFilter::Off),
                };
            }
            gl::TEXTURE_WRAP_S => self.wrap[0] = arguments.choice(2)?,
            gl::TEXTURE_WRAP_T => self.wrap[1] = arguments.choice(2)?,
            gl::TEXTURE_WRAP_R => self.wrap[2] = arguments.choice(2)?,
            gl::TEXTURE_BORDER_COLOR => self.border = arguments.color(2),
            gl::TEXTURE_BASE_LEVEL => self.base_level = level()?,
            gl::TEXTURE_MAX_LEVEL => self.max_level = level()?,
            gl::TEXTURE_LOD_BIAS => self.lod_bias = number,
            gl::TEXTURE_MIN_LOD => self.lod_range[0] = number,
            gl::TEXTURE_MAX_LOD => self.lod_range[1] = number,
            gl::TEXTURE_MAX_ANISOTROPY if number >= 1.0 => self.anisotropy = (number as u32).min(16),
            gl::TEXTURE_COMPARE_MODE => self.compares = either(name, gl::COMPARE_R_TO_TEXTURE, gl::NONE)?,
            gl::TEXTURE_COMPARE_FUNC => self.compare = arguments.choice(2)?,
            gl::DEPTH_TEXTURE_MODE => self.depth_mode = arguments.choice(2)?,
            gl::GENERATE_MIPMAP => self.generates_mipmaps = arguments.flag(2),
            parameter @ gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_RGBA => {
                let own = (gl::RED..).skip((parameter - gl::TEXTURE_SWIZZLE_R) as usize % 4);
                if arguments.get(2).elements().zip(own).any(|(channel, own)| channel.integer() != i64::from(own)) {
                    return Err(Stop::Unsupported("swizzle"));
                }
            }
            _ => return Err(Stop::Invalid),
        }
        let clamps = self.wrap.iter().all(|wrap| matches!(wrap, Wrap::Clamp | Wrap::ClampToEdge | Wrap::ClampToBorder));
        require(
            target != Target::Rectangle || (clamps && self.base_level == 0 && self.filters.mipmap == MipFilter::Off),
        )
    }
}

pub struct Texture {
    pub target: Target,
    pub parameters: Parameters,
    pub(super) images: BTreeMap<Place, Image>,
    /// The number of levels, if glTexStorage has fixed them.
    pub(super) fixed_levels: Option<u32>,
    /// What the last draw found, until something changes. The inner `None` is an incomplete texture.
    pub(super) sampled: Option<Option<Sampled>>,
}

impl Texture {
    fn new(target: Target) -> Self {
        Self { target, parameters: Parameters::new(target), images: BTreeMap::new(), fixed_levels: None, sampled: None }
    }

    pub fn set_parameters(&mut self, parameters: Parameters) {
        let levels = |of: &Parameters| (of.base_level, of.max_level, of.filters.mipmap);
        if levels(&parameters) != levels(&self.parameters) {
            self.sampled = None;
        }
        self.parameters = parameters;
    }
}

/// Each target has its own texture 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TextureKey {
    pub name: u32,
    pub target: Target,
}

pub struct Textures {
    named: BTreeMap<u32, Texture>,
    defaults: [Texture; Target::ALL.len()],
}

impl Default for Textures {
    fn default() -> Self {
        Self { named: BTreeMap::new(), defaults: Target::ALL.map(Texture::new) }
    }
}

impl Textures {
    /// Makes the texture if the name is new.
    pub fn get(&mut self, key: TextureKey) -> &mut Texture {
        match key.name {
            0 => &mut self.defaults[key.target as usize],
            name => self.named.entry(name).or_insert_with(|| Texture::new(key.target)),
        }
    }
}

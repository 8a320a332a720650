//! How a texture is sampled.

use super::target::Target;
use crate::chip::command::{Compare, DepthMode, Filter, Filters, MipFilter, Wrap};
use crate::source::driver::api::{Arguments, Outcome, Stop, either, gl, position, require, unknown};

/// OpenGL's initial last level, which is past any real one.
const LAST_LEVEL: u32 = 1000;
const MAX_ANISOTROPY: u32 = 16;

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
    /// The x, y, width and height that glDrawTexOES shows.
    pub crop: [i32; 4],
}

impl Parameters {
    pub fn new(target: Target) -> Self {
        let (minify, mipmap, wrap) = match target {
            Target::Rectangle => (Filter::Linear, MipFilter::Off, Wrap::ClampToEdge),
            _ => (Filter::Nearest, MipFilter::Linear, Wrap::Repeat),
        };
        Self {
            filters: Filters { magnify: Filter::Linear, minify, mipmap },
            wrap: [wrap; 3],
            border: [0.0; 4],
            base_level: 0,
            max_level: LAST_LEVEL,
            lod_bias: 0.0,
            lod_range: [-1000.0, 1000.0],
            anisotropy: 1,
            compares: false,
            compare: Compare::LessEqual,
            depth_mode: DepthMode::Luminance,
            generates_mipmaps: false,
            crop: [0; 4],
        }
    }

    pub fn set(&mut self, arguments: &Arguments, target: Target) -> Outcome {
        let number = arguments.real(2);
        let name = arguments.unsigned(2);
        let level = || require(number > -0.5).map(|()| (number.round() as u32).min(LAST_LEVEL));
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
            gl::TEXTURE_MAX_ANISOTROPY if number >= 1.0 => self.anisotropy = (number as u32).min(MAX_ANISOTROPY),
            gl::TEXTURE_COMPARE_MODE => self.compares = either(name, gl::COMPARE_R_TO_TEXTURE, gl::NONE)?,
            gl::TEXTURE_COMPARE_FUNC => self.compare = arguments.choice(2)?,
            gl::DEPTH_TEXTURE_MODE if name == gl::RED => return Err(Stop::Unsupported("depth in red")),
            gl::DEPTH_TEXTURE_MODE => self.depth_mode = arguments.choice(2)?,
            gl::GENERATE_MIPMAP => self.generates_mipmaps = arguments.flag(2),
            parameter @ gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_RGBA => {
                let own = (gl::RED..).skip((parameter - gl::TEXTURE_SWIZZLE_R) as usize % 4);
                if arguments.get(2).elements().zip(own).any(|(channel, own)| channel.integer() != i64::from(own)) {
                    return Err(Stop::Unsupported("swizzle"));
                }
            }
            gl::TEXTURE_CROP_RECT_OES => {
                // As in Mesa, also the fixed-point call takes whole texels.
                let mut given = arguments.get(2).elements();
                self.crop = std::array::from_fn(|_| given.next().map_or(0, |number| number.integer() as i32));
            }
            gl::TEXTURE_COMPARE_FAIL_VALUE_ARB if number == 0.0 => {}
            // Hints, and what matters only to formats that are counted where they are given.
            gl::TEXTURE_PRIORITY
            | gl::TEXTURE_RESIDENT
            | gl::GENERATE_MIPMAP_HINT
            | gl::TEXTURE_STORAGE_HINT_APPLE
            | gl::TEXTURE_SRGB_DECODE_EXT => {}
            gl::TEXTURE_MAX_ANISOTROPY => return Err(Stop::Invalid),
            parameter => return Err(unknown(parameter)),
        }
        let clamps = self.wrap.iter().all(|wrap| matches!(wrap, Wrap::Clamp | Wrap::ClampToEdge | Wrap::ClampToBorder));
        require(
            target != Target::Rectangle || (clamps && self.base_level == 0 && self.filters.mipmap == MipFilter::Off),
        )
    }
}

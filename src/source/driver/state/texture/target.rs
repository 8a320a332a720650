//! The kinds of texture.

use crate::chip::command::ImageKind;
use crate::source::driver::api::{Outcome, Stop, gl, unknown};

/// In rising order of priority, for a unit that has several enabled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Texture1d,
    Texture2d,
    /// A 2D texture whose coordinates count texels.
    Rectangle,
    Texture3d,
    Cube,
}

impl Target {
    pub const ALL: [Target; 5] =
        [Target::Texture1d, Target::Texture2d, Target::Rectangle, Target::Texture3d, Target::Cube];

    pub fn from_enum(name: u32) -> Outcome<Self> {
        match name {
            gl::TEXTURE_1D => Ok(Target::Texture1d),
            gl::TEXTURE_2D => Ok(Target::Texture2d),
            gl::TEXTURE_RECTANGLE => Ok(Target::Rectangle),
            gl::TEXTURE_3D => Ok(Target::Texture3d),
            gl::TEXTURE_CUBE_MAP => Ok(Target::Cube),
            // These only ask whether a texture would fit, or name a face where the whole is meant.
            gl::PROXY_TEXTURE_1D
            | gl::PROXY_TEXTURE_2D
            | gl::PROXY_TEXTURE_3D
            | gl::PROXY_TEXTURE_RECTANGLE
            | gl::TEXTURE_CUBE_MAP_POSITIVE_X..=gl::PROXY_TEXTURE_CUBE_MAP => Err(Stop::Invalid),
            _ => Err(unknown(name)),
        }
    }

    pub fn kind(self) -> ImageKind {
        match self {
            Target::Texture1d => ImageKind::Texture1d,
            Target::Texture2d | Target::Rectangle => ImageKind::Texture2d,
            Target::Texture3d => ImageKind::Texture3d,
            Target::Cube => ImageKind::Cube,
        }
    }

    pub fn dimensions(self) -> usize {
        match self {
            Target::Texture1d => 1,
            Target::Texture3d => 3,
            _ => 2,
        }
    }

    pub fn faces(self) -> u32 {
        if self == Target::Cube { 6 } else { 1 }
    }
}

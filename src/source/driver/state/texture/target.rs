//! The kinds of texture.

use crate::chip::command::ImageKind;
use crate::source::driver::api::{Outcome, Stop, gl, unknown};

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

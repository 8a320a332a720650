//! OpenGL's enums as the chip's choices.

use super::gl;
use super::outcome::{Outcome, Stop, unknown};
use crate::chip::command::*;

pub trait FromEnum: Sized {
    fn from_enum(name: u32) -> Outcome<Self>;
}

impl super::arguments::Arguments<'_> {
    pub fn choice<T: FromEnum>(&self, index: usize) -> Outcome<T> {
        T::from_enum(self.unsigned(index))
    }
}

macro_rules! from_enum {
    ($($type:ident { $($name:ident $variant:ident),* $(,)? })*) => {$(
        impl FromEnum for $type {
            fn from_enum(name: u32) -> Outcome<Self> {
                match name {
                    $(gl::$name => Ok(Self::$variant),)*
                    _ => Err(unknown(name)),
                }
            }
        }
    )*};
}

/// For choices that are in OpenGL's own order.
macro_rules! from_run {
    ($($type:ident $first:ident),*) => {$(
        impl FromEnum for $type {
            fn from_enum(name: u32) -> Outcome<Self> {
                Ok(Self::ALL[position(name, gl::$first, Self::ALL.len())?])
            }
        }
    )*};
}

from_run!(Compare NEVER, LogicOp CLEAR, CombineOperand SRC_COLOR);

impl FromEnum for Topology {
    fn from_enum(name: u32) -> Outcome<Self> {
        match name {
            gl::LINES_ADJACENCY..=gl::TRIANGLE_STRIP_ADJACENCY => Err(Stop::Unsupported("adjacency")),
            _ => Ok(Self::ALL[position(name, gl::POINTS, Self::ALL.len())?]),
        }
    }
}

from_enum! {
    IndexType { UNSIGNED_BYTE U8, UNSIGNED_SHORT U16, UNSIGNED_INT U32 }
    PolygonMode { FILL Fill, LINE Line, POINT Point }
    FogMode { LINEAR Linear, EXP Exp, EXP2 Exp2 }
    Filter { NEAREST Nearest, LINEAR Linear }
    DepthMode { LUMINANCE Luminance, INTENSITY Intensity, ALPHA Alpha }
    TexGen { OBJECT_LINEAR Object, EYE_LINEAR Eye, SPHERE_MAP Sphere, NORMAL_MAP Normal, REFLECTION_MAP Reflection }
    BlendEquation { FUNC_ADD Add, FUNC_SUBTRACT Subtract, FUNC_REVERSE_SUBTRACT ReverseSubtract, MIN Min, MAX Max }
    StencilOp {
        KEEP Keep, ZERO Zero, REPLACE Replace, INCR Increment, DECR Decrement, INVERT Invert,
        INCR_WRAP IncrementWrap, DECR_WRAP DecrementWrap,
    }
    Wrap {
        REPEAT Repeat, MIRRORED_REPEAT MirroredRepeat, CLAMP Clamp, CLAMP_TO_EDGE ClampToEdge,
        CLAMP_TO_BORDER ClampToBorder, MIRROR_CLAMP_EXT MirrorClamp, MIRROR_CLAMP_TO_EDGE MirrorClampToEdge,
        MIRROR_CLAMP_TO_BORDER_EXT MirrorClampToBorder,
    }
    BlendFactor {
        ZERO Zero, ONE One, SRC_COLOR SrcColor, ONE_MINUS_SRC_COLOR OneMinusSrcColor, SRC_ALPHA SrcAlpha,
        ONE_MINUS_SRC_ALPHA OneMinusSrcAlpha, DST_ALPHA DstAlpha, ONE_MINUS_DST_ALPHA OneMinusDstAlpha,
        DST_COLOR DstColor, ONE_MINUS_DST_COLOR OneMinusDstColor, SRC_ALPHA_SATURATE SrcAlphaSaturate,
        CONSTANT_COLOR ConstantColor, ONE_MINUS_CONSTANT_COLOR OneMinusConstantColor,
        CONSTANT_ALPHA ConstantAlpha, ONE_MINUS_CONSTANT_ALPHA OneMinusConstantAlpha,
    }
    CombineOp {
        REPLACE Replace, MODULATE Modulate, ADD Add, ADD_SIGNED AddSigned, INTERPOLATE Interpolate,
        SUBTRACT Subtract, DOT3_RGB Dot3, DOT3_RGBA Dot3Alpha, DOT3_RGB_EXT Dot3, DOT3_RGBA_EXT Dot3Alpha,
        MODULATE_ADD_ATI ModulateAdd, MODULATE_SIGNED_ADD_ATI ModulateSignedAdd, MODULATE_SUBTRACT_ATI ModulateSubtract,
    }
    CombineSource {
        TEXTURE Texture, PREVIOUS Previous, PRIMARY_COLOR Primary, CONSTANT Constant, ZERO Zero, ONE One,
        TEXTURE0 Texture0, TEXTURE1 Texture1, TEXTURE2 Texture2, TEXTURE3 Texture3,
        TEXTURE4 Texture4, TEXTURE5 Texture5, TEXTURE6 Texture6, TEXTURE7 Texture7,
    }
}

/// Which of `count` consecutive enums `name` is.
pub fn position(name: u32, first: u32, count: usize) -> Outcome<usize> {
    let index = name.wrapping_sub(first) as usize;
    if index < count { Ok(index) } else { Err(Stop::Invalid) }
}

/// The faces that an enum names: 0 is the front and 1 the back.
pub fn faces(name: u32) -> Outcome<std::ops::Range<usize>> {
    match name {
        gl::FRONT => Ok(0..1),
        gl::BACK => Ok(1..2),
        gl::FRONT_AND_BACK => Ok(0..2),
        _ => Err(Stop::Invalid),
    }
}

/// Whether `name` is `yes`, given that it must be that or `no`.
pub fn either(name: u32, yes: u32, no: u32) -> Outcome<bool> {
    if name == yes || name == no { Ok(name == yes) } else { Err(unknown(name)) }
}

//! glEnable and glDisable.

use super::Context;
use crate::chip::command::{CLIP_PLANES, LIGHTS, LightSet, PlaneSet};
use crate::source::driver::dispatch::{Entry, listed};
use crate::source::driver::enums::position;
use crate::source::driver::geometry::evaluator::MAP_KINDS;
use crate::source::driver::texture::Target;
use crate::source::driver::validate::Dirty;
use crate::source::driver::{Driver, Outcome, Stop, gl, require};

pub const CALLS: &[Entry] = &[
    listed("glEnable", |d, a| d.enable(a.unsigned(0), true)),
    listed("glDisable", |d, a| d.enable(a.unsigned(0), false)),
];

/// A run of enums, each of which has a bit.
struct Run {
    first: u32,
    count: usize,
    /// The bit of glPushAttrib that saves it, besides `GL_ENABLE_BIT`.
    group: u32,
    dirty: Dirty,
}

macro_rules! capabilities {
    ($($name:ident $first:ident $([$count:expr])? $group:ident $($dirty:ident)*;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Capability { $($name),* }

        const RUNS: &[Run] = &[$(Run {
            first: gl::$first,
            count: 1 $(* $count)?,
            group: gl::$group,
            dirty: Dirty::empty()$(.union(Dirty::$dirty))*,
        }),*];
    };
}

capabilities! {
    Blend BLEND COLOR_BUFFER_BIT FRAGMENT;
    DepthTest DEPTH_TEST DEPTH_BUFFER_BIT FRAGMENT;
    AlphaTest ALPHA_TEST COLOR_BUFFER_BIT FRAGMENT;
    LogicOp COLOR_LOGIC_OP COLOR_BUFFER_BIT FRAGMENT;
    StencilTest STENCIL_TEST STENCIL_BUFFER_BIT FRAGMENT;
    StencilTwoSided STENCIL_TEST_TWO_SIDE_EXT STENCIL_BUFFER_BIT FRAGMENT;
    CullFace CULL_FACE POLYGON_BIT RASTER;
    OffsetFill POLYGON_OFFSET_FILL POLYGON_BIT RASTER;
    OffsetLine POLYGON_OFFSET_LINE POLYGON_BIT RASTER;
    OffsetPoint POLYGON_OFFSET_POINT POLYGON_BIT RASTER;
    PolygonStipple POLYGON_STIPPLE POLYGON_BIT RASTER;
    Scissor SCISSOR_TEST SCISSOR_BIT RASTER;
    LineSmooth LINE_SMOOTH LINE_BIT RASTER;
    LineStipple LINE_STIPPLE LINE_BIT RASTER;
    PointSmooth POINT_SMOOTH POINT_BIT RASTER;
    PointSprite POINT_SPRITE POINT_BIT RASTER;
    Lighting LIGHTING LIGHTING_BIT LIGHTING;
    Lights LIGHT0 [LIGHTS] LIGHTING_BIT LIGHTING;
    ColorMaterial COLOR_MATERIAL LIGHTING_BIT LIGHTING;
    Normalize NORMALIZE TRANSFORM_BIT LIGHTING TRANSFORM;
    RescaleNormal RESCALE_NORMAL TRANSFORM_BIT TRANSFORM;
    ClipPlanes CLIP_PLANE0 [CLIP_PLANES] TRANSFORM_BIT CLIP;
    Fog FOG FOG_BIT FOG LIGHTING;
    ColorSum COLOR_SUM FOG_BIT LIGHTING;
    AutoNormal AUTO_NORMAL EVAL_BIT;
    Maps1 MAP1_COLOR_4 [MAP_KINDS] EVAL_BIT;
    Maps2 MAP2_COLOR_4 [MAP_KINDS] EVAL_BIT;
}

/// What would change the picture, and the chip lacks.
const UNSUPPORTED: &[(u32, &str)] = &[
    (gl::DEPTH_CLAMP, "GL_DEPTH_CLAMP"),
    (gl::DEPTH_BOUNDS_TEST_EXT, "GL_DEPTH_BOUNDS_TEST_EXT"),
    (gl::PRIMITIVE_RESTART_FIXED_INDEX, "GL_PRIMITIVE_RESTART_FIXED_INDEX"),
    (gl::RASTERIZER_DISCARD, "GL_RASTERIZER_DISCARD"),
    (gl::TEXTURE_CUBE_MAP_SEAMLESS, "GL_TEXTURE_CUBE_MAP_SEAMLESS"),
    (gl::CLIP_DISTANCE6, "a seventh clip plane"),
    (gl::CLIP_DISTANCE7, "an eighth clip plane"),
    (gl::RASTER_POSITION_UNCLIPPED_IBM, "GL_RASTER_POSITION_UNCLIPPED_IBM"),
    (gl::VERTEX_BLEND_ARB, "GL_VERTEX_BLEND_ARB"),
    (gl::COLOR_TABLE, "GL_COLOR_TABLE"),
    (gl::POST_CONVOLUTION_COLOR_TABLE, "GL_POST_CONVOLUTION_COLOR_TABLE"),
    (gl::POST_COLOR_MATRIX_COLOR_TABLE, "GL_POST_COLOR_MATRIX_COLOR_TABLE"),
    (gl::CONVOLUTION_1D, "GL_CONVOLUTION_1D"),
    (gl::CONVOLUTION_2D, "GL_CONVOLUTION_2D"),
    (gl::SEPARABLE_2D, "GL_SEPARABLE_2D"),
];

/// The bits of each run.
#[derive(Clone, Default)]
pub struct Capabilities([u16; RUNS.len()]);

impl Capabilities {
    /// Takes from `saved` what the bits of glPushAttrib in `mask` cover.
    pub fn restore(&mut self, saved: &Self, mask: u32) {
        for (index, run) in RUNS.iter().enumerate() {
            if mask & (run.group | gl::ENABLE_BIT) != 0 {
                self.0[index] = saved.0[index];
            }
        }
    }
}

impl Context {
    pub fn is_on(&self, capability: Capability) -> bool {
        self.bits(capability) != 0
    }

    /// A bit for each light, plane or map.
    pub fn bits(&self, capability: Capability) -> u32 {
        self.capabilities.0[capability as usize].into()
    }

    pub fn lights_on(&self) -> LightSet {
        LightSet::from_bits_truncate(self.bits(Capability::Lights))
    }

    pub fn clip_planes_on(&self) -> PlaneSet {
        PlaneSet::from_bits_truncate(self.bits(Capability::ClipPlanes))
    }
}

impl Driver {
    fn enable(&mut self, name: u32, on: bool) -> Outcome {
        if let Ok(target) = Target::from_enum(name) {
            self.gl.texturing.unit().enabled[target as usize] = on;
            self.dirty |= Dirty::TEXTURES;
        } else if let Some((index, bit)) = find(name) {
            if name == gl::COLOR_MATERIAL {
                self.settle_color_material();
            }
            let bits = &mut self.gl.capabilities.0[index];
            require((*bits >> bit & 1 != 0) != on)?;
            *bits ^= 1 << bit;
            self.dirty |= RUNS[index].dirty;
        } else if let Ok(coordinate) = position(name, gl::TEXTURE_GEN_S, 4) {
            self.gl.texturing.unit().generation.enabled[coordinate] = on;
            self.dirty |= Dirty::COORDINATES;
        } else if let Some(&(_, detail)) = UNSUPPORTED.iter().find(|&&(known, _)| known == name && on) {
            return Err(Stop::Unsupported(detail));
        } else if !self.gl.programmable.enable(name, on, self.call_number) {
            // Mesa takes the client's arrays here too. What is left, such as dithering, changes nothing.
            self.gl.client.enable(name, on)?;
        }
        Ok(())
    }
}

fn find(name: u32) -> Option<(usize, usize)> {
    RUNS.iter().enumerate().find_map(|(index, run)| Some((index, position(name, run.first, run.count).ok()?)))
}

//! What glEnable switches on.

use super::dirty::Dirty;
use super::geometry::evaluator::MAP_KINDS;
use crate::chip::command::{CLIP_PLANES, LIGHTS};
use crate::source::driver::api::gl;

/// A run of enums, each of which has a bit.
pub struct Run {
    pub first: u32,
    pub count: usize,
    /// The bit of glPushAttrib that saves it, besides `GL_ENABLE_BIT`.
    group: u32,
    pub dirty: Dirty,
}

macro_rules! capabilities {
    ($($name:ident $first:ident $([$count:expr])? $group:ident $($dirty:ident)*;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Capability { $($name),* }

        pub const RUNS: &[Run] = &[$(Run {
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
    DepthClamp DEPTH_CLAMP TRANSFORM_BIT RASTER;
    Multisample MULTISAMPLE MULTISAMPLE_BIT RASTER FRAGMENT;
    AlphaToCoverage SAMPLE_ALPHA_TO_COVERAGE MULTISAMPLE_BIT FRAGMENT;
    AlphaToOne SAMPLE_ALPHA_TO_ONE MULTISAMPLE_BIT FRAGMENT;
    SampleCoverage SAMPLE_COVERAGE MULTISAMPLE_BIT FRAGMENT;
    AutoNormal AUTO_NORMAL EVAL_BIT;
    Maps1 MAP1_COLOR_4 [MAP_KINDS] EVAL_BIT;
    Maps2 MAP2_COLOR_4 [MAP_KINDS] EVAL_BIT;
}

/// The bits of each run.
#[derive(Clone)]
pub struct Capabilities(pub [u16; RUNS.len()]);

impl Default for Capabilities {
    fn default() -> Self {
        Self(std::array::from_fn(|index| u16::from(index == Capability::Multisample as usize)))
    }
}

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

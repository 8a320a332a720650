//! Temporal antialiasing: each frame samples another place in the pixels, and is blended into a history that is shown.
//!
//! The chip knows nothing of motion, so the history is never moved to follow the scene, and what moves leaves ghosts.

use glam::{DMat4, DVec2};

use super::frame::{Frame, Pass};
use super::{Slot, upload};
use crate::chip::command::{
    Attribute, Blend, BlendEquation, BlendFactor, Component, Format, ImageShape, PixelMode, Slice, Stream, Topology,
    registers as reg,
};
use crate::error::Result;
use crate::source::{Encoder, clip_matrix, reals};

/// In 16ths of a pixel. Each has a row and a column to itself.
const JITTERS: [[i8; 2]; 8] = [[1, -3], [-1, 3], [5, 1], [-3, -5], [-5, 5], [7, -7], [-7, -1], [3, 7]];
/// −log₂ √8. The jitters filter textures too, so mipmaps need only cover the share of a pixel that one stands for.
pub const LOD_BIAS: f64 = -1.5;
const CORNERS: [[i8; 2]; 4] = [[-1, -1], [1, -1], [-1, 1], [1, 1]];
const MIX: Blend = Blend {
    equation: BlendEquation::Add,
    source: BlendFactor::ConstantAlpha,
    destination: BlendFactor::OneMinusConstantAlpha,
};

pub fn create_history(encoder: &mut Encoder, [width, height]: [u32; 2]) -> Result<()> {
    upload::create_image(encoder, Slot::History.handle(), ImageShape::surface(Format::Rgba8, width, height));
    encoder.set(reg::DISPLAY_BACK, Slot::History.handle());
    let bytes = CORNERS.as_flattened().iter().map(|coordinate| coordinate.cast_unsigned());
    upload::buffer(encoder, Slot::Corners.handle(), bytes.len(), bytes)
}

/// Moves clip space by this frame's part of a pixel.
pub fn jitter(frame: u32, size: [u32; 2]) -> DMat4 {
    let pixels = DVec2::from(JITTERS[frame as usize % JITTERS.len()].map(f64::from)) / 16.0;
    DMat4::from_translation((2.0 * pixels / DVec2::from(size.map(f64::from))).extend(0.0))
}

impl Frame<'_> {
    /// The history is the plain mean until every jitter has had its turn. From then on old frames fade.
    pub fn blend_into_history(&mut self) {
        let share = 1.0 / f64::from((self.number + 1).min(JITTERS.len() as u32));
        let pass = Pass { depth: None, blends: true, ..Pass::PLAIN };
        self.set_pass(pass);
        self.set_material(None, pass);
        let encoder = &mut *self.encoder;
        encoder.set(reg::TARGET_COLOR, Slice::of(Slot::History.handle()));
        encoder.set(reg::TARGET_DEPTH, Slice::NONE);
        encoder.set(reg::BLEND_COLOR, MIX);
        encoder.set(reg::BLEND_CONSTANT, reals([share; 4]));
        encoder.set(reg::PIXELS_SOURCE, Slice::of(Slot::Color.handle()));
        encoder.set(reg::PIXELS_MODE, PixelMode::Color);
        encoder.set(reg::TRANSFORM_CLIP, clip_matrix(DMat4::IDENTITY));
        let corners =
            Stream { buffer: Slot::Corners.handle(), offset: 0, stride: 2, component: Component::I8, size: 2 };
        upload::bind(encoder, Attribute::Position, corners);
        encoder.draw(Topology::TriangleStrip, 0, CORNERS.len() as u32);
        encoder.set(reg::PIXELS_MODE, PixelMode::Off);
    }
}

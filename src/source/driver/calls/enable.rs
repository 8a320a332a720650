//! glEnable and glDisable.

use crate::source::driver::api::{Outcome, Stop, gl, position, require};
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::capability::RUNS;
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::texture::target::Target;

pub const CALLS: &[Entry] = &[
    listed("glEnable", |d, a| d.enable(a.unsigned(0), true)),
    listed("glDisable", |d, a| d.enable(a.unsigned(0), false)),
];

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

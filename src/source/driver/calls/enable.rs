//! glEnable and glDisable.

use crate::chip::command::TEXTURE_UNITS;
use crate::source::driver::api::{Outcome, Stop, gl, position, require};
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::capability::RUNS;
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::texture::target::Target;

pub const CALLS: &[Entry] = &[
    listed("glEnable", |d, a| d.enable(a.unsigned(0), true)),
    listed("glDisable", |d, a| d.enable(a.unsigned(0), false)),
];

/// What the chip lacks, and leaves the picture as Mesa draws it.
const HARMLESS: &[u32] = &[
    gl::DITHER,
    gl::POLYGON_SMOOTH,
    gl::INDEX_LOGIC_OP,
    gl::DEBUG_OUTPUT,
    gl::DEBUG_OUTPUT_SYNCHRONOUS,
    gl::VERTEX_PROGRAM_POINT_SIZE,
    gl::VERTEX_PROGRAM_TWO_SIDE,
];

impl Driver {
    fn enable(&mut self, name: u32, on: bool) -> Outcome {
        if let Ok(target) = Target::from_enum(name) {
            if on && self.gl.texturing.active >= TEXTURE_UNITS {
                return Err(Stop::Unsupported("more than eight texture units"));
            }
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
        } else if name == gl::TEXTURE_GEN_STR_OES {
            self.gl.texturing.unit().generation.enabled[..3].fill(on);
            self.dirty |= Dirty::COORDINATES;
        } else if on && matches!(name, gl::CLIP_DISTANCE6 | gl::CLIP_DISTANCE7) {
            return Err(Stop::Unsupported("more than six clip planes"));
        } else if !HARMLESS.contains(&name) && !self.gl.programmable.enable(name, on, self.call_number) {
            // Mesa takes the client's arrays here too.
            self.gl.client.enable(name, on)?;
        }
        Ok(())
    }
}

/// The run of capabilities that has this enum, and its bit there.
fn find(name: u32) -> Option<(usize, usize)> {
    RUNS.iter().enumerate().find_map(|(index, run)| Some((index, position(name, run.first, run.count).ok()?)))
}

//! An OpenGL 1.5 driver: recorded calls in, the chip's commands out.
//!
//! A call only changes the [`Context`] and marks a group of it [`Dirty`]; the next draw writes those groups to the
//! registers. Each module holds one topic: its state, its table of calls, and how that state becomes registers.
//! Where the specification leaves room, the driver does as Mesa does.

mod arguments;
mod budget;
mod device;
mod dispatch;
mod enums;
mod geometry;
mod gl;
mod ignored;
mod list;
mod pixel;
mod platform;
mod recording;
mod state;
#[cfg(test)]
mod tests;
mod texture;
mod validate;
mod window;

use std::collections::BTreeMap;

pub use recording::{Recording, Survey};

use crate::error::Error;
use device::Device;
use state::{Context, Objects};
use validate::{Dirty, Inputs};

/// What `fillrate record` offers a program, without the `GL_`.
pub const EXTENSIONS: &str = "ARB_depth_texture ARB_map_buffer_range ARB_multitexture ARB_occlusion_query \
    ARB_point_parameters ARB_point_sprite ARB_shadow ARB_texture_border_clamp ARB_texture_compression \
    ARB_texture_cube_map ARB_texture_env_add ARB_texture_env_combine ARB_texture_env_crossbar ARB_texture_env_dot3 \
    ARB_texture_mirrored_repeat ARB_texture_non_power_of_two ARB_texture_rectangle ARB_transpose_matrix \
    ARB_vertex_buffer_object ARB_window_pos EXT_abgr EXT_bgra EXT_blend_color EXT_blend_equation_separate \
    EXT_blend_func_separate EXT_blend_minmax EXT_blend_subtract EXT_compiled_vertex_array EXT_copy_texture \
    EXT_draw_range_elements EXT_fog_coord EXT_multi_draw_arrays EXT_packed_pixels EXT_point_parameters \
    EXT_rescale_normal EXT_secondary_color EXT_separate_specular_color EXT_shadow_funcs EXT_stencil_two_side \
    EXT_stencil_wrap EXT_subtexture EXT_texture EXT_texture3D EXT_texture_compression_s3tc EXT_texture_edge_clamp \
    EXT_texture_env_add EXT_texture_env_combine EXT_texture_env_dot3 EXT_texture_filter_anisotropic \
    EXT_texture_lod_bias EXT_texture_object EXT_vertex_array NV_blend_square NV_texgen_reflection \
    SGIS_generate_mipmap SGIS_texture_edge_clamp SGIS_texture_lod";

/// Why a call was not carried out.
enum Stop {
    /// An OpenGL error: the call has no effect.
    Invalid,
    /// The picture will lack it. The text follows the call's name in the list of such calls.
    Unsupported(&'static str),
    Fatal(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Fatal(error)
    }
}

type Outcome<T = ()> = Result<T, Stop>;

/// An OpenGL error unless `condition` holds.
fn require(condition: bool) -> Outcome {
    if condition { Ok(()) } else { Err(Stop::Invalid) }
}

/// For a call of several steps, which goes on after one that came to nothing.
fn past_errors(outcome: Outcome) -> Outcome {
    if matches!(outcome, Err(Stop::Invalid)) { Ok(()) } else { outcome }
}

/// The whole of a call that sets one thing.
fn assign<T>(place: &mut T, value: T) -> Outcome {
    *place = value;
    Ok(())
}

#[derive(Default)]
struct Driver {
    /// The current context, and the objects that it shares with others.
    gl: Box<Context>,
    objects: Objects,
    platform: platform::Platform,
    windows: window::Windows,
    device: Device,
    dirty: Dirty,
    inputs: Inputs,
    /// The number of the recorded call in progress.
    call_number: u64,
    /// How many display lists are being executed, one inside another.
    list_depth: u32,
    unsupported: BTreeMap<String, u64>,
    /// The warning about the first viewport that reached past its window.
    overhang: Option<String>,
}

//! An OpenGL 1.5 driver: recorded calls in, the chip's commands out.
//!
//! A call only changes the context and marks a group of it dirty; the next draw writes those groups to the
//! registers. Where the specification leaves room, the driver does as Mesa does. Each layer uses only those below it:
//!
//! | layer | job |
//! | --- | --- |
//! | `recording` | reads calls, and hands out commands |
//! | `dispatch`, `ignored` | finds a call's handler, and decides when it takes effect |
//! | `calls` | the handlers |
//! | `emit` | writes state to registers, and starts draws |
//! | `instance` | the `Driver`, which holds all that is below |
//! | `state` | contexts, objects and windows |
//! | `device` | the command buffer and video memory |
//! | `api` | OpenGL's enums, arguments and errors |

mod api;
mod calls;
mod device;
mod dispatch;
mod emit;
mod ignored;
mod instance;
mod recording;
mod state;
#[cfg(test)]
mod tests;

pub use recording::{Recording, Survey};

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

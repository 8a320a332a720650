//! What `fillrate record` tells a program of the chip.

use super::api::gl;
use crate::chip::command::{CLIP_PLANES, LIGHTS, MAX_IMAGE_DEPTH, MAX_IMAGE_SIDE, TEXTURE_UNITS};

/// Without the `GL_`.
pub const EXTENSIONS: &str = "ARB_depth_clamp ARB_depth_texture ARB_framebuffer_object ARB_map_buffer_range \
    ARB_multisample ARB_multitexture ARB_occlusion_query ARB_point_parameters ARB_point_sprite ARB_shadow \
    ARB_texture_border_clamp ARB_texture_compression ARB_texture_cube_map ARB_texture_env_add ARB_texture_env_combine \
    ARB_texture_env_crossbar ARB_texture_env_dot3 ARB_texture_mirrored_repeat ARB_texture_non_power_of_two \
    ARB_texture_rectangle ARB_transpose_matrix ARB_vertex_buffer_object ARB_window_pos EXT_abgr EXT_bgra \
    EXT_blend_color EXT_blend_equation_separate EXT_blend_func_separate EXT_blend_minmax EXT_blend_subtract \
    EXT_compiled_vertex_array EXT_copy_texture EXT_draw_range_elements EXT_fog_coord EXT_framebuffer_blit \
    EXT_framebuffer_multisample EXT_framebuffer_object EXT_multi_draw_arrays EXT_packed_depth_stencil \
    EXT_packed_pixels EXT_point_parameters EXT_rescale_normal EXT_secondary_color EXT_separate_specular_color \
    EXT_shadow_funcs EXT_stencil_two_side EXT_stencil_wrap EXT_subtexture EXT_texture EXT_texture3D \
    EXT_texture_compression_s3tc EXT_texture_edge_clamp EXT_texture_env_add EXT_texture_env_combine \
    EXT_texture_env_dot3 EXT_texture_filter_anisotropic EXT_texture_lod_bias EXT_texture_object EXT_vertex_array \
    NV_blend_square NV_depth_clamp NV_texgen_reflection SGIS_generate_mipmap SGIS_texture_edge_clamp \
    SGIS_texture_lod";

/// The same for OpenGL ES 1.1.
pub const ES_EXTENSIONS: &str = "EXT_blend_minmax EXT_multi_draw_arrays EXT_texture_compression_dxt1 \
    EXT_texture_filter_anisotropic EXT_texture_format_BGRA8888 EXT_texture_lod_bias OES_blend_equation_separate \
    OES_blend_func_separate OES_blend_subtract OES_byte_coordinates OES_compressed_ETC1_RGB8_texture \
    OES_compressed_paletted_texture OES_depth24 OES_draw_texture OES_element_index_uint OES_fbo_render_mipmap \
    OES_fixed_point OES_framebuffer_object OES_mapbuffer OES_packed_depth_stencil OES_point_size_array \
    OES_point_sprite OES_query_matrix OES_read_format OES_rgb8_rgba8 OES_single_precision OES_stencil8 \
    OES_stencil_wrap OES_texture_cube_map OES_texture_env_crossbar OES_texture_mirrored_repeat OES_texture_npot";

/// Limits that a program can ask for, and the chip's value of each.
pub const LIMITS: [(u32, u32); 10] = [
    (gl::MAX_CLIP_PLANES, CLIP_PLANES as u32),
    (gl::MAX_LIGHTS, LIGHTS as u32),
    (gl::MAX_TEXTURE_UNITS, TEXTURE_UNITS as u32),
    (gl::MAX_TEXTURE_SIZE, MAX_IMAGE_SIDE),
    (gl::MAX_3D_TEXTURE_SIZE, MAX_IMAGE_DEPTH),
    (gl::MAX_CUBE_MAP_TEXTURE_SIZE, MAX_IMAGE_SIDE),
    (gl::MAX_RECTANGLE_TEXTURE_SIZE, MAX_IMAGE_SIDE),
    (gl::MAX_RENDERBUFFER_SIZE, MAX_IMAGE_SIDE),
    (gl::MAX_VIEWPORT_DIMS, MAX_IMAGE_SIDE),
    (gl::MAX_SAMPLES, 8),
];

//! The state of an OpenGL context, in the groups that glPushAttrib saves.

use std::collections::BTreeMap;

use glam::DMat3;

use super::capability::{Capabilities, Capability};
use super::dirty::Dirty;
use super::fog::Fog;
use super::fragment::{Color, Depth, Stencil};
use super::framebuffer::Role;
use super::geometry::array::{ClientArrays, VertexArray};
use super::geometry::assembler::Assembler;
use super::geometry::attribute::{AttributeSet, Current};
use super::geometry::evaluator::{Evaluators, Grids};
use super::lighting::{Light, Lighting};
use super::list::Compiling;
use super::pixel::position::RasterPosition;
use super::pixel::store::PixelStore;
use super::pixel::transfer::{Conversion, PixelMaps, PixelTransfer};
use super::programmable::Programmable;
use super::raster::{Line, Point, Polygon, Scissor, Stipple, Viewport};
use super::table::{Key, Name};
use super::texture::parameters::Parameters;
use super::texture::unit::Texturing;
use super::transform::{Matrices, MatrixStack, Mode, Transform};
use super::visual::ConfigName;
use crate::chip::command::{LightSet, PlaneSet};
use crate::source::driver::api::{Outcome, Stop, gl};
use crate::source::driver::device::Share;

#[derive(Default)]
pub struct Context {
    /// Contexts of one group share their objects.
    pub group: u64,
    pub config: Option<ConfigName>,
    /// In CGL, what it draws to whenever it is current.
    pub drawable: Option<u64>,
    pub is_es: bool,
    pub was_current: bool,
    /// The framebuffer object for each role, or `None` for the drawable.
    pub framebuffers: [Option<Key>; 2],
    pub renderbuffer: Option<Key>,
    pub accumulation_clear: [f64; 4],
    pub pixel_maps: PixelMaps,
    pub capabilities: Capabilities,
    pub current: Current,
    pub assembler: Assembler,
    pub raster_position: RasterPosition,
    pub matrices: Matrices,
    pub transform: Transform,
    pub lighting: Lighting,
    pub fog: Fog,
    pub viewport: Viewport,
    pub scissor: Scissor,
    pub point: Point,
    pub line: Line,
    pub polygon: Polygon,
    pub stipple: Stipple,
    pub color: Color,
    pub depth: Depth,
    pub stencil: Stencil,
    /// The occlusion query in progress, or 0.
    pub query: u32,
    pub texturing: Texturing,
    pub evaluators: Evaluators,
    pub transfer: PixelTransfer,
    pub unpack: PixelStore,
    pub client: ClientArrays,
    /// The vertex array objects that are not bound.
    pub vertex_arrays: BTreeMap<u32, (VertexArray, Share)>,
    /// The buffers bound to targets that drawing does not read.
    pub other_buffers: BTreeMap<u32, Option<Key>>,
    pub stacks: Stacks,
    pub list_base: u32,
    pub compiling: Option<Compiling>,
    /// In selection and feedback mode nothing is drawn.
    pub is_selecting: bool,
    pub programmable: Programmable,
}

impl Context {
    pub fn name(&self, number: u32) -> Name {
        Name { group: self.group, number: number.into() }
    }

    /// The name in a call that binds. 0 names no object.
    pub fn name_to_bind(&self, number: u32) -> Option<Name> {
        (number != 0).then(|| self.name(number))
    }

    pub fn framebuffer(&self, role: Role) -> Option<&Key> {
        self.framebuffers[role as usize].as_ref()
    }

    pub fn conversion(&self) -> Conversion<'_> {
        Conversion { transfer: &self.transfer, maps: &self.pixel_maps }
    }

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

    /// The stack that the matrix calls change, and what a change to it makes dirty.
    pub fn matrix_stack(&mut self) -> Outcome<(&mut MatrixStack, Dirty)> {
        match self.transform.mode {
            Mode::ModelView => Ok((&mut self.matrices.model_view, Dirty::TRANSFORM)),
            Mode::Projection => Ok((&mut self.matrices.projection, Dirty::TRANSFORM)),
            Mode::Texture => {
                Ok((self.matrices.texture.get_mut(self.texturing.active).ok_or(Stop::Invalid)?, Dirty::COORDINATES))
            }
            Mode::Other => Err(Stop::Invalid),
        }
    }

    /// Takes normals to eye space, rescaled if that is on.
    pub fn normal_matrix(&self) -> DMat3 {
        let to_eye = DMat3::from_mat4(self.matrices.inverse_model_view()).transpose();
        let length = if self.is_on(Capability::Normalize) {
            // Any multiple will do, and this one suits the chip's numbers in a world of any size.
            to_eye.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max)
        } else if self.is_on(Capability::RescaleNormal) {
            to_eye.z_axis.length()
        } else {
            1.0
        };
        if length > 0.0 { to_eye / length } else { to_eye }
    }

    /// The materials that are the current colour, whatever their own values say.
    pub fn tracked_materials(&self) -> AttributeSet {
        if self.is_on(Capability::ColorMaterial) { self.lighting.tracked } else { AttributeSet::default() }
    }

    pub fn lit_lights(&self) -> impl Iterator<Item = (usize, &Light)> {
        self.lighting.lights.iter().enumerate().filter(|(index, _)| self.lights_on().bits() >> index & 1 != 0)
    }
}

#[derive(Default)]
pub struct Stacks {
    pub server: Vec<Saved>,
    pub client: Vec<(Option<PixelStore>, Option<ClientArrays>)>,
}

/// Declares the groups that are saved and restored whole.
macro_rules! groups {
    ($($bit:ident $field:ident: $type:ty,)*) => {
        pub struct Groups { $($field: Option<$type>),* }

        impl Groups {
            pub fn save(gl: &Context, mask: u32) -> Self {
                Self { $($field: (mask & gl::$bit != 0).then(|| gl.$field.to_owned())),* }
            }

            pub fn restore(self, gl: &mut Context) {
                $(if let Some(saved) = self.$field {
                    gl.$field = saved;
                })*
            }
        }
    };
}

groups! {
    CURRENT_BIT raster_position: RasterPosition,
    POINT_BIT point: Point,
    LINE_BIT line: Line,
    POLYGON_BIT polygon: Polygon,
    POLYGON_STIPPLE_BIT stipple: Stipple,
    PIXEL_MODE_BIT transfer: PixelTransfer,
    LIGHTING_BIT lighting: Lighting,
    FOG_BIT fog: Fog,
    DEPTH_BUFFER_BIT depth: Depth,
    STENCIL_BUFFER_BIT stencil: Stencil,
    VIEWPORT_BIT viewport: Viewport,
    TRANSFORM_BIT transform: Transform,
    COLOR_BUFFER_BIT color: Color,
    ACCUM_BUFFER_BIT accumulation_clear: [f64; 4],
    LIST_BIT list_base: u32,
    SCISSOR_BIT scissor: Scissor,
}

/// What one glPushAttrib holds.
pub struct Saved {
    pub mask: u32,
    pub groups: Groups,
    pub capabilities: Capabilities,
    pub current: Current,
    pub grids: Grids,
    pub texturing: Texturing,
    /// Those of the bound textures.
    pub parameters: Vec<(Key, Parameters)>,
    pub programmable: Programmable,
    /// The framebuffer object of each role, and its attachments that had the role.
    pub selected: [Option<(Key, u8)>; 2],
    pub _share: Share,
}

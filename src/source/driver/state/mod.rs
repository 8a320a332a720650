//! The state of an OpenGL context, in the groups that glPushAttrib saves.

pub mod capability;
pub mod fog;
pub mod fragment;
pub mod lighting;
pub mod programmable;
pub mod raster;
pub mod stack;
pub mod transform;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use capability::Capability;

use super::geometry::array::{ClientArrays, VertexArray};
use super::geometry::buffer::{Buffer, Mapping};
use super::geometry::evaluator::Evaluators;
use super::geometry::{Assembler, Current};
use super::list::{Compiling, List};
use super::pixel::position::RasterPosition;
use super::pixel::store::{PixelStore, Transfer};
use super::texture::{Textures, Texturing};

#[derive(Default)]
pub struct Context {
    /// Contexts of one group share their [`Objects`].
    pub group: u64,
    pub capabilities: capability::Capabilities,
    pub current: Current,
    pub assembler: Assembler,
    pub raster_position: RasterPosition,
    pub matrices: transform::Matrices,
    pub transform: transform::Transform,
    pub lighting: lighting::Lighting,
    pub fog: fog::Fog,
    pub viewport: raster::Viewport,
    pub scissor: raster::Scissor,
    pub point: raster::Point,
    pub line: raster::Line,
    pub polygon: raster::Polygon,
    pub stipple: raster::Stipple,
    pub color: fragment::Color,
    pub depth: fragment::Depth,
    pub stencil: fragment::Stencil,
    /// The occlusion query in progress, or 0.
    pub query: u32,
    pub texturing: Texturing,
    pub evaluators: Evaluators,
    pub transfer: Transfer,
    pub unpack: PixelStore,
    pub client: ClientArrays,
    /// The vertex array objects that are not bound.
    pub vertex_arrays: BTreeMap<u32, VertexArray>,
    /// The buffers bound to targets that drawing does not read.
    pub other_buffers: BTreeMap<u32, u32>,
    pub stacks: stack::Stacks,
    pub list_base: u32,
    pub compiling: Option<Compiling>,
    /// In selection and feedback mode nothing is drawn.
    pub is_selecting: bool,
    pub programmable: programmable::Programmable,
}

/// What contexts can share, by the program's own names.
#[derive(Default)]
pub struct Objects {
    pub textures: Textures,
    pub buffers: BTreeMap<u32, Buffer>,
    pub mappings: Vec<Mapping>,
    pub lists: BTreeMap<u32, Arc<List>>,
}

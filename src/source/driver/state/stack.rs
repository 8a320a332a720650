//! glPushAttrib and glPushClientAttrib.

use super::capability::Capabilities;
use super::{Context, fog, fragment, lighting, raster, transform};
use crate::chip::command::Attribute;
use crate::source::driver::dispatch::{Entry, direct, listed};
use crate::source::driver::geometry::array::ClientArrays;
use crate::source::driver::geometry::evaluator::Grids;
use crate::source::driver::geometry::{AttributeSet, Current, MATERIALS};
use crate::source::driver::pixel::position::RasterPosition;
use crate::source::driver::pixel::store::{PixelStore, Transfer};
use crate::source::driver::texture::{Parameters, TextureKey, Texturing};
use crate::source::driver::validate::Dirty;
use crate::source::driver::{Driver, Outcome, Stop, gl, require};

const STACK_DEPTH: usize = 16;

pub const CALLS: &[Entry] = &[
    listed("glPushAttrib", |d, a| d.push_attributes(a.unsigned(0))),
    listed("glPopAttrib", |d, _| d.pop_attributes()),
    direct("glPushClientAttrib", |d, a| {
        require(d.gl.stacks.client.len() < STACK_DEPTH)?;
        let wants = |bit| a.unsigned(0) & bit != 0;
        let unpack = wants(gl::CLIENT_PIXEL_STORE_BIT).then(|| d.gl.unpack.clone());
        d.gl.stacks.client.push((unpack, wants(gl::CLIENT_VERTEX_ARRAY_BIT).then(|| d.gl.client.clone())));
        Ok(())
    }),
    direct("glPopClientAttrib", |d, _| {
        let (unpack, client) = d.gl.stacks.client.pop().ok_or(Stop::Invalid)?;
        if let Some(unpack) = unpack {
            d.gl.unpack = unpack;
        }
        if let Some(client) = client {
            d.gl.bind_vertex_array(client.object);
            d.gl.client = client;
        }
        Ok(())
    }),
];

#[derive(Default)]
pub struct Stacks {
    server: Vec<Saved>,
    client: Vec<(Option<PixelStore>, Option<ClientArrays>)>,
}

/// Declares the groups that are saved and restored whole.
macro_rules! groups {
    ($($bit:ident $field:ident: $type:ty,)*) => {
        struct Groups { $($field: Option<$type>),* }

        impl Groups {
            fn save(gl: &Context, mask: u32) -> Self {
                Self { $($field: (mask & gl::$bit != 0).then(|| gl.$field.to_owned())),* }
            }

            fn restore(self, gl: &mut Context) {
                $(if let Some(saved) = self.$field {
                    gl.$field = saved;
                })*
            }
        }
    };
}

groups! {
    CURRENT_BIT raster_position: RasterPosition,
    POINT_BIT point: raster::Point,
    LINE_BIT line: raster::Line,
    POLYGON_BIT polygon: raster::Polygon,
    POLYGON_STIPPLE_BIT stipple: raster::Stipple,
    PIXEL_MODE_BIT transfer: Transfer,
    LIGHTING_BIT lighting: lighting::Lighting,
    FOG_BIT fog: fog::Fog,
    DEPTH_BUFFER_BIT depth: fragment::Depth,
    STENCIL_BUFFER_BIT stencil: fragment::Stencil,
    VIEWPORT_BIT viewport: raster::Viewport,
    TRANSFORM_BIT transform: transform::Transform,
    COLOR_BUFFER_BIT color: fragment::Color,
    LIST_BIT list_base: u32,
    SCISSOR_BIT scissor: raster::Scissor,
}

struct Saved {
    mask: u32,
    groups: Groups,
    capabilities: Capabilities,
    current: Current,
    grids: Grids,
    texturing: Texturing,
    /// Those of the bound textures.
    parameters: Vec<(TextureKey, Parameters)>,
}

impl Driver {
    fn push_attributes(&mut self, mask: u32) -> Outcome {
        require(self.gl.stacks.server.len() < STACK_DEPTH)?;
        self.settle_color_material();
        let gl = &mut self.gl;
        let mut keys: Vec<_> = gl.texturing.bound_keys().filter(|_| mask & gl::TEXTURE_BIT != 0).collect();
        keys.sort_unstable();
        keys.dedup();
        let saved = Saved {
            mask,
            groups: Groups::save(gl, mask),
            capabilities: gl.capabilities.clone(),
            current: gl.current.clone(),
            grids: gl.evaluators.grids,
            texturing: gl.texturing.clone(),
            parameters: keys.into_iter().map(|key| (key, self.objects.textures.get(key).parameters.clone())).collect(),
        };
        gl.stacks.server.push(saved);
        Ok(())
    }

    fn pop_attributes(&mut self) -> Outcome {
        let saved = self.gl.stacks.server.pop().ok_or(Stop::Invalid)?;
        self.settle_color_material();
        let (gl, mask) = (&mut self.gl, saved.mask);
        saved.groups.restore(gl);
        gl.capabilities.restore(&saved.capabilities, mask);
        for &attribute in Attribute::ALL {
            let bit = if (MATERIALS[0] | MATERIALS[1]).has(attribute) { gl::LIGHTING_BIT } else { gl::CURRENT_BIT };
            if mask & bit != 0 {
                gl.current[attribute as usize] = saved.current[attribute as usize];
            }
        }
        if mask & gl::EVAL_BIT != 0 {
            gl.evaluators.grids = saved.grids;
        }
        if mask & gl::TEXTURE_BIT != 0 {
            gl.texturing = saved.texturing;
        } else if mask & gl::ENABLE_BIT != 0 {
            for (unit, saved) in gl.texturing.units.iter_mut().zip(&saved.texturing.units) {
                (unit.enabled, unit.generation.enabled) = (saved.enabled, saved.generation.enabled);
            }
        }
        for (key, parameters) in saved.parameters {
            self.objects.textures.get(key).set_parameters(parameters);
        }
        self.inputs.fresh = AttributeSet::default();
        self.dirty = Dirty::all();
        self.write_targets();
        Ok(())
    }
}

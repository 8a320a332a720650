//! The passes of one frame.

use glam::DMat4;

use super::upload::Geometry;
use super::{Slot, temporal};
use crate::chip::command::{
    Blend, BlendEquation, BlendFactor, Buffers, Channels, Compare, LightSet, PixelFlags, RasterFlags, Slice, StencilOp,
    StencilTest, registers as reg,
};
use crate::error::Result;
use crate::source::scene::Scene;
use crate::source::scene::material::{Alpha, Material};
use crate::source::scene::options::{Antialias, Operation, Order, Shading};
use crate::source::scene::view::View;
use crate::source::{Encoder, reals};

const OVER: Blend =
    Blend { equation: BlendEquation::Add, source: BlendFactor::SrcAlpha, destination: BlendFactor::OneMinusSrcAlpha };

/// The state that the draws of one pass share.
#[derive(Clone, Copy)]
pub struct Pass {
    pub depth: Option<Compare>,
    pub writes_depth: bool,
    pub stencil: Option<(StencilTest, [StencilOp; 3])>,
    pub writes_color: bool,
    pub blends: bool,
    /// Whether the first light is on.
    pub has_key_light: bool,
    /// Whether alpha comes from the shadow texture.
    pub reads_shadow: bool,
    /// In place of the culling that materials ask for.
    pub raster: Option<RasterFlags>,
}

impl Pass {
    pub const PLAIN: Pass = Pass {
        depth: Some(Compare::Less),
        writes_depth: true,
        stencil: None,
        writes_color: true,
        blends: false,
        has_key_light: true,
        reads_shadow: false,
        raster: None,
    };
    /// Over the very pixels that an earlier pass left.
    pub const AGAIN: Pass = Pass { depth: Some(Compare::Equal), writes_depth: false, ..Pass::PLAIN };
    pub const UNSEEN: Pass =
        Pass { writes_depth: false, writes_color: false, raster: Some(RasterFlags::empty()), ..Pass::PLAIN };

    /// Draws only where `reference FUNC stencil` holds, and applies `on_pass` where depth passes too.
    pub fn stencil(self, func: Compare, reference: u32, on_pass: StencilOp) -> Pass {
        let test = StencilTest { func, reference, mask: 0xff };
        Pass { stencil: Some((test, [StencilOp::Keep, StencilOp::Keep, on_pass])), ..self }
    }
}

pub struct Frame<'a> {
    pub scene: &'a Scene,
    pub number: u32,
    pub view: View,
    /// Whether the view differs from the last frame's.
    pub has_moved: bool,
    pub encoder: &'a mut Encoder,
    pub model: &'a Geometry,
    pub operand: Option<&'a Geometry>,
    pub floor: Option<&'a Geometry>,
}

impl<'a> Frame<'a> {
    pub fn draw(mut self) -> Result<()> {
        let options = &self.scene.options;
        self.draw_from_light();
        self.encoder.set(reg::TARGET_COLOR, Slice::of(Slot::Color.handle()));
        self.encoder.set(reg::TARGET_DEPTH, Slice::of(Slot::Depth.handle()));
        self.encoder.set(reg::CLEAR_COLOR, reals(options.background.extend(1.0).to_array()));
        self.clear(if options.no_depth_test { Buffers::COLOR } else { Buffers::all() });
        self.set_camera();
        self.set_surroundings();
        match (options.shadows, options.csg.map(|csg| csg.operation).zip(self.operand)) {
            (Some(method), _) => self.draw_shadowed(method)?,
            (_, Some((operation @ (Operation::Intersection | Operation::Difference), operand))) => {
                self.draw_csg(operation, operand)?;
                self.draw_opaque(self.floor, Pass::PLAIN);
            }
            _ => self.draw_opaque(self.everything(), Pass::PLAIN),
        }
        self.draw_strokes();
        if !options.no_depth_test {
            self.draw_see_through();
        }
        if options.antialias == Some(Antialias::Temporal) {
            self.blend_into_history();
        }
        self.encoder.swap();
        Ok(())
    }

    fn draw_see_through(&mut self) {
        let pass = Pass { writes_depth: false, ..Pass::PLAIN };
        let blends = |material: &Material| material.alpha == Alpha::Blend;
        if self.scene.options.order == Order::BackToFront {
            return self.draw_parts(self.model, pass, blends);
        }
        // Far sides first is the right order for a convex shape, and the best guess for others.
        let only = |cull| Pass { raster: Some(cull), ..pass };
        self.draw_parts(self.model, only(RasterFlags::CULL_FRONT), |material| blends(material) && material.two_sided);
        self.draw_parts(self.model, only(RasterFlags::CULL_BACK), blends);
    }

    /// The floor lies behind the rest.
    pub fn everything(&self) -> Vec<&'a Geometry> {
        let mut all: Vec<_> = self.floor.into_iter().chain(self.operand).chain([self.model]).collect();
        if self.scene.options.order == Order::FrontToBack {
            all.reverse();
        }
        all
    }

    pub fn clear(&mut self, buffers: Buffers) {
        self.encoder.set(reg::COLOR_WRITE, Channels::all());
        self.encoder.clear(buffers);
    }

    pub fn projection(&self) -> DMat4 {
        match self.scene.options.antialias {
            Some(Antialias::Temporal) => {
                temporal::jitter(self.number, self.scene.options.size) * self.view.projection()
            }
            _ => self.view.projection(),
        }
    }

    pub fn set_camera(&mut self) {
        self.encoder.set_transforms(self.view.to_eye, self.projection());
    }

    /// Without a depth test the order is all that counts, so see-through parts keep their place in it.
    pub fn draw_opaque(&mut self, all: impl IntoIterator<Item = &'a Geometry>, pass: Pass) {
        let is_painter = self.scene.options.no_depth_test;
        for geometry in all {
            self.draw_parts(geometry, pass, |material| is_painter || material.alpha != Alpha::Blend);
        }
    }

    pub fn draw_parts(&mut self, geometry: &Geometry, pass: Pass, is_wanted: impl Fn(&Material) -> bool) {
        for part in &geometry.parts {
            let material = &self.scene.palette.materials[part.material as usize];
            if is_wanted(material) {
                let cull = if material.two_sided { RasterFlags::empty() } else { RasterFlags::CULL_BACK };
                let blends = pass.blends || material.alpha == Alpha::Blend;
                self.set_pass(Pass { raster: pass.raster.or(Some(cull)), blends, ..pass });
                self.set_material(Some((material, geometry)), pass);
                geometry.draw(self.encoder, self.scene, part.triangles.clone());
            }
        }
    }

    /// Draws every triangle, with no light or texture.
    pub fn draw_bare(&mut self, geometry: &Geometry, pass: Pass) {
        self.set_pass(pass);
        self.set_material(None, pass);
        geometry.draw(self.encoder, self.scene, 0..geometry.parts.last().map_or(0, |part| part.triangles.end));
    }

    pub fn set_pass(&mut self, pass: Pass) {
        let options = &self.scene.options;
        let encoder = &mut *self.encoder;
        let mut flags = PixelFlags::empty();
        if let Some(func) = pass.depth.filter(|_| !options.no_depth_test) {
            flags |= PixelFlags::DEPTH_TEST;
            flags.set(PixelFlags::DEPTH_WRITE, pass.writes_depth);
            encoder.set(reg::DEPTH_FUNC, func);
        }
        if let Some((test, ops)) = pass.stencil {
            flags |= PixelFlags::STENCIL_TEST;
            encoder.set(reg::STENCIL_TEST, test);
            encoder.set(reg::STENCIL_OPS, ops);
        }
        if pass.blends {
            flags |= PixelFlags::BLEND;
            encoder.set(reg::BLEND_COLOR, OVER);
        }
        encoder.set(reg::PIXEL_FLAGS, flags);
        encoder.set(reg::COLOR_WRITE, if pass.writes_color { Channels::all() } else { Channels::empty() });
        let mut raster = pass.raster.unwrap_or_default();
        raster.set(RasterFlags::FLAT, options.shading == Shading::Flat);
        encoder.set(reg::RASTER_FLAGS, raster);
        let lights = (1 << self.view.lights.len()) - 1 - u32::from(!pass.has_key_light);
        encoder.set(reg::LIGHTS_ON, LightSet::from_bits_truncate(lights));
    }
}

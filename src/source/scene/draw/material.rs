//! Lights, materials and textures as registers.

use glam::{DMat3, DMat4, DVec3, DVec4};

use super::frame::{Frame, Pass};
use super::upload::{self, Geometry, STROKE_STRIDE, bind};
use super::{Slot, temporal};
use crate::chip::command::{
    Attribute, Bump, ColorMaterial, Combine, CombineOp, CombineOperand, CombineSource, Compare, Component, Handle,
    ImageKind, RasterFlags, Stream, TexGen, Topology, VertexFlags, Wrap, registers as reg,
};
use crate::source::scene::build::FLOOR_REACH;
use crate::source::scene::geometry::{POINT_PIXELS, StrokeKind};
use crate::source::scene::material::{Alpha, Material};
use crate::source::scene::options::{Antialias, Environment, Highlights, Shading};
use crate::source::scene::procedural;
use crate::source::{matrix, real, reals};

// The texture units, in the order in which they combine.
const BASE: usize = 0;
const RELIEF: usize = 1;
const LIGHT_MAP: usize = 2;
const MIRROR: usize = 3;
pub const SHADOW: usize = 4;
const GLOW: usize = 5;

impl Frame<'_> {
    /// Sets what all materials share in this frame: the lights, and the maps that belong to no material.
    pub fn set_surroundings(&mut self) {
        let options = &self.scene.options;
        let encoder = &mut *self.encoder;
        encoder.set(reg::LIGHTING_AMBIENT, reals([options.ambient; 3]));
        for (number, light) in self.view.lights.iter().enumerate() {
            encoder.set(reg::LIGHT_POSITION.at(number), reals((self.view.to_eye * light.position).to_array()));
            encoder.set(reg::LIGHT_DIFFUSE.at(number), reals(light.color.to_array()));
            encoder.set(reg::LIGHT_SPECULAR.at(number), reals(light.color.to_array()));
        }
        if options.light_map {
            let across = 0.5 / FLOOR_REACH;
            let planes = [DVec4::new(across, 0.0, 0.0, 0.5), DVec4::new(0.0, 0.0, across, 0.5), DVec4::ZERO, DVec4::W];
            encoder.set(reg::TEXTURE_GENERATE.at(LIGHT_MAP), [TexGen::Object; 4]);
            encoder.set(
                reg::TEXTURE_PLANES.at(LIGHT_MAP),
                matrix(DMat4::from_cols_array_2d(&planes.map(Into::into)).transpose()),
            );
            encoder.set(reg::TEXTURE_WRAP.at(LIGHT_MAP), [Wrap::ClampToEdge; 3]);
            encoder.set(reg::COMBINE_COLOR.at(LIGHT_MAP), Combine { shift: 1, ..Combine::MODULATE });
        }
        let Some(share) = options.reflect else { return };
        let eye_to_world = DMat3::from_mat4(self.view.to_eye).transpose();
        if options.environment == Environment::Cube {
            encoder.set(
                reg::TEXTURE_GENERATE.at(MIRROR),
                [TexGen::Reflection, TexGen::Reflection, TexGen::Reflection, TexGen::Off],
            );
            encoder.set(reg::TEXTURE_MATRIX.at(MIRROR), matrix(DMat4::from_mat3(eye_to_world)));
        } else if self.has_moved {
            let map = procedural::sphere_map(options.texture_size, eye_to_world);
            upload::image(encoder, Slot::Environment.handle(), &map, Some(options.filter));
            encoder.set(reg::TEXTURE_GENERATE.at(MIRROR), [TexGen::Sphere, TexGen::Sphere, TexGen::Off, TexGen::Off]);
        }
        encoder.set(reg::COMBINE_COLOR.at(MIRROR), Combine { op: CombineOp::Interpolate, ..Combine::MODULATE });
        encoder.set(reg::COMBINE_CONSTANT.at(MIRROR), reals([share; 4]));
        self.set_sampling(MIRROR, [Wrap::ClampToEdge; 2]);
    }

    /// With no material, switches off all that a pass without colour does not need.
    pub fn set_material(&mut self, dressed: Option<(&Material, &Geometry)>, pass: Pass) {
        let bare = Material { color: DVec4::ZERO, is_lit: false, ..Material::PLAIN };
        let material = dressed.map_or(&bare, |(material, _)| material);
        let is_baked =
            self.scene.options.light_map && dressed.is_some_and(|(_, geometry)| geometry.slot == Slot::Floor);
        let is_lit = material.is_lit && !is_baked;
        let relief = material.relief.filter(|_| is_lit);
        let is_solid =
            material.texture.is_some_and(|map| self.scene.palette.images[map.image].kind == ImageKind::Texture3d);
        for (attribute, source, is_needed) in [
            (Attribute::Normal, Attribute::Normal, is_lit || material.reflect > 0.0),
            (Attribute::Color, Attribute::Color, material.vertex_colors),
            (Attribute::Tangent, Attribute::Tangent, relief.is_some()),
            (Attribute::tex_coord(BASE), Attribute::TexCoord0, material.texture.is_some() && !is_solid),
            (Attribute::tex_coord(RELIEF), Attribute::TexCoord0, relief.is_some()),
            (Attribute::tex_coord(GLOW), Attribute::TexCoord0, material.glow.is_some()),
        ] {
            let stream = dressed.filter(|_| is_needed).map_or(Stream::NONE, |(_, geometry)| geometry.stream(source));
            bind(self.encoder, attribute, stream);
        }
        if is_lit {
            self.set_lighting(material, pass);
        } else {
            self.encoder.set(reg::VERTEX_FLAGS, VertexFlags::empty());
            self.encoder.set(reg::VALUE.at(Attribute::Color as usize), reals(material.color.to_array()));
        }
        let relief_map = relief.map(|relief| relief.map);
        let glow_map = material.glow.map(|glow| glow.map);
        for (unit, map) in [(BASE, material.texture), (RELIEF, relief_map), (GLOW, glow_map)] {
            self.encoder.set(reg::TEXTURE_IMAGE.at(unit), map.map_or(Handle::NONE, |map| Slot::Images.nth(map.image)));
            if let Some(map) = map {
                self.set_sampling(unit, map.wrap);
            }
        }
        let encoder = &mut *self.encoder;
        for (unit, slot, is_on) in [
            (LIGHT_MAP, Slot::LightMap, is_baked),
            (MIRROR, Slot::Environment, material.reflect > 0.0),
            (SHADOW, Slot::Shadow, pass.reads_shadow),
        ] {
            encoder.set(reg::TEXTURE_IMAGE.at(unit), if is_on { slot.handle() } else { Handle::NONE });
        }
        encoder.set(reg::TEXTURE_GENERATE.at(BASE), [if is_solid { TexGen::Object } else { TexGen::Off }; 4]);
        if is_solid {
            encoder.set(reg::TEXTURE_PLANES.at(BASE), matrix(to_unit_cube()));
        }
        encoder.set(reg::BUMP, relief.map_or(Bump::Off, |relief| relief.kind));
        if let Some(relief) = relief {
            encoder.set(reg::BUMP_UNIT, RELIEF as u32);
            encoder.set(reg::BUMP_SCALE, real(relief.scale));
            encoder.set(reg::COMBINE_COLOR.at(RELIEF), Combine::KEEP);
            encoder.set(reg::COMBINE_ALPHA.at(RELIEF), Combine::KEEP);
        }
        if let Some(glow) = material.glow {
            let add = Combine { op: CombineOp::ModulateAdd, operand_c: CombineOperand::Color, ..Combine::MODULATE };
            encoder.set(reg::COMBINE_COLOR.at(GLOW), add);
            encoder.set(reg::COMBINE_ALPHA.at(GLOW), Combine::KEEP);
            encoder.set(reg::COMBINE_CONSTANT.at(GLOW), reals(glow.color.extend(1.0).to_array()));
        }
        // A pass that reads the shadow has other use for alpha; the holes are already in the depth buffer.
        if let (Alpha::Mask(least), false) = (material.alpha, pass.reads_shadow) {
            encoder.set(reg::ALPHA_FUNC, Compare::GreaterEqual);
            encoder.set(reg::ALPHA_REFERENCE, real(least));
        } else {
            encoder.set(reg::ALPHA_FUNC, Compare::Always);
        }
        if pass.reads_shadow {
            encoder.set(reg::COMBINE_COLOR.at(SHADOW), Combine::KEEP);
            encoder.set(reg::COMBINE_ALPHA.at(SHADOW), Combine { source_a: CombineSource::Texture, ..Combine::KEEP });
        }
    }

    fn set_lighting(&mut self, material: &Material, pass: Pass) {
        use Attribute::*;
        let options = &self.scene.options;
        let encoder = &mut *self.encoder;
        let two_sided = material.two_sided || pass.raster == Some(RasterFlags::CULL_FRONT);
        let mut flags =
            VertexFlags::LIGHTING | VertexFlags::NORMALIZE | VertexFlags::LOCAL_VIEWER | VertexFlags::SEPARATE_SPECULAR;
        flags.set(VertexFlags::TWO_SIDED, two_sided);
        flags.set(VertexFlags::PER_PIXEL, options.shading == Shading::Phong);
        flags.set(VertexFlags::PHONG_HIGHLIGHTS, options.highlights == Highlights::Phong);
        encoder.set(reg::VERTEX_FLAGS, flags);
        let body = ColorMaterial::FRONT_AMBIENT
            | ColorMaterial::FRONT_DIFFUSE
            | ColorMaterial::BACK_AMBIENT
            | ColorMaterial::BACK_DIFFUSE;
        encoder.set(reg::COLOR_MATERIAL, if material.vertex_colors { body } else { ColorMaterial::empty() });
        for (sides, value) in [
            ([FrontEmission, BackEmission], material.emission.extend(1.0)),
            ([FrontAmbient, BackAmbient], material.color),
            ([FrontDiffuse, BackDiffuse], material.color),
            ([FrontSpecular, BackSpecular], material.specular.extend(1.0)),
            ([FrontShininess, BackShininess], DVec4::new(material.shininess, 0.0, 0.0, 1.0)),
        ] {
            for &side in &sides[..1 + usize::from(two_sided)] {
                encoder.set(reg::VALUE.at(side as usize), reals(value.to_array()));
            }
        }
    }

    fn set_sampling(&mut self, unit: usize, [s, t]: [Wrap; 2]) {
        let filter = self.scene.options.filter;
        self.encoder.set(reg::TEXTURE_WRAP.at(unit), [s, t, Wrap::Repeat]);
        self.encoder.set(reg::TEXTURE_FILTER.at(unit), filter.filters);
        self.encoder.set(reg::TEXTURE_ANISOTROPY.at(unit), filter.anisotropy);
        if self.scene.options.antialias == Some(Antialias::Temporal) {
            let [_, least, most] = self.encoder.get(reg::TEXTURE_LOD.at(unit));
            self.encoder.set(reg::TEXTURE_LOD.at(unit), [real(temporal::LOD_BIAS), least, most]);
        }
    }

    pub fn draw_strokes(&mut self) {
        let mut first = 0;
        let scale =
            if let Some(Antialias::Supersample(side)) = self.scene.options.antialias { side.into() } else { 1.0 };
        for stroke in &self.scene.model.strokes {
            self.set_pass(Pass { depth: Some(Compare::LessEqual), ..Pass::PLAIN });
            self.set_material(None, Pass::PLAIN);
            if stroke.points.is_empty() {
                continue;
            }
            let buffer = Slot::Strokes.handle();
            let position = Stream { buffer, offset: 0, stride: STROKE_STRIDE, component: Component::F32, size: 3 };
            bind(self.encoder, Attribute::Position, position);
            bind(
                self.encoder,
                Attribute::Color,
                Stream { offset: 12, component: Component::Unorm8, size: 4, ..position },
            );
            self.encoder.set(reg::POINT_SIZE, real(POINT_PIXELS * scale));
            self.encoder.set(reg::LINE_WIDTH, real(scale));
            let topology = match stroke.kind {
                StrokeKind::Points => Topology::Points,
                StrokeKind::Lines => Topology::Lines,
                StrokeKind::LineStrip => Topology::LineStrip,
            };
            self.encoder.draw(topology, first, stroke.points.len() as u32);
            first += stroke.points.len() as u32;
        }
    }
}

/// From −1 to 1 on every axis, to 0 to 1.
pub fn to_unit_cube() -> DMat4 {
    DMat4::from_translation(DVec3::splat(0.5)) * DMat4::from_scale(DVec3::splat(0.5))
}

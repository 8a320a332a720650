//! State with which a draw cannot do what it seems meant to.

use super::{Doubts, Mistake};
use crate::chip::command::{
    Attribute, Blend, Compare, Component, Format, LIGHTS, MipFilter, PixelFlags, REGISTERS, RasterFlags, RegisterId,
    TEXTURE_UNITS, TexGen, Topology, VertexFlags, registers as reg,
};
use crate::source::Encoder;

/// The vertices at the end of a draw that make no point, line or polygon.
fn spare_vertices(topology: Topology, count: i64) -> i64 {
    use Topology::*;
    let (least, step) = match topology {
        Points => (1, 1),
        Lines => (2, 2),
        LineLoop | LineStrip => (2, 1),
        Triangles => (3, 3),
        TriangleStrip | TriangleFan | Polygon => (3, 1),
        Quads => (4, 4),
        QuadStrip => (4, 2),
    };
    if count < least { count } else { count % step }
}

fn is_as_at_reset(encoder: &Encoder, register: RegisterId) -> bool {
    REGISTERS.by_id(register).is_some_and(|it| encoder.cells(it) == &REGISTERS.defaults[it.cells.clone()])
}

/// Whether the trace has given the attribute neither a stream nor a value.
fn is_unset(encoder: &Encoder, attribute: Attribute) -> bool {
    !encoder.get(reg::STREAM.at(attribute as usize)).buffer.is_some()
        && is_as_at_reset(encoder, reg::VALUE.at(attribute as usize).id)
}

impl Doubts {
    pub(super) fn check_vertices(&mut self, topology: Topology, count: i64, encoder: &Encoder) {
        if count == 0 {
            self.add(Mistake::SpareVertices, "this draw has no vertices; it takes TOPOLOGY FIRST COUNT");
        } else if let spare @ 1.. = spare_vertices(topology, count) {
            let name = topology.name();
            let sentence = format_args!("this draw of {name} has {count} vertices, with {spare} left over at the end");
            self.add(Mistake::SpareVertices, sentence);
        }
        let [position, color] =
            [Attribute::Position, Attribute::Color].map(|it| encoder.get(reg::STREAM.at(it as usize)));
        if count > 1 && !position.buffer.is_some() {
            self.add(Mistake::OnePoint, "all the vertices are one point, since `position.stream` is not set");
        } else if count > 1 && position.stride == 0 {
            self.add(Mistake::OnePoint, "all the vertices are one point: a stride of 0 does not mean tightly packed");
        }
        if color.buffer.is_some() && color.component == Component::U8 {
            self.add(Mistake::ColorOutOfRange, "`u8` colours are not scaled to run from 0 to 1; `unorm8` ones are");
        }
    }

    pub(super) fn note_draw(&mut self, encoder: &Encoder, is_patch: bool) {
        self.check_targets(encoder);
        self.check_depth(encoder);
        self.check_lights(encoder);
        self.check_blending(encoder);
        for unit in 0..TEXTURE_UNITS {
            self.check_texture(encoder, unit, is_patch);
        }
        let target = encoder.get(reg::TARGET_COLOR);
        self.images.fill(target.image, target.level);
        self.drawn_to = Some(target.image);
        self.wiped_at = None;
    }

    fn check_targets(&mut self, encoder: &Encoder) {
        let flags = encoder.get(reg::PIXEL_FLAGS);
        let [color, depth] = [reg::TARGET_COLOR, reg::TARGET_DEPTH].map(|register| encoder.get(register));
        let [color_shape, depth_shape] = [color, depth].map(|target| self.images.shape(target.image));
        if flags.contains(PixelFlags::DEPTH_TEST) && depth_shape.is_none() {
            self.add(Mistake::MissingBuffer, "there is no depth buffer, so the depth test always passes");
        }
        let has_stencil = depth_shape.is_some_and(|shape| shape.format == Format::Depth24Stencil8);
        if flags.contains(PixelFlags::STENCIL_TEST) && !has_stencil {
            self.add(Mistake::MissingBuffer, "there is no stencil buffer, so the stencil test always passes");
        }
        if let (Some(color_shape), Some(depth_shape)) = (color_shape, depth_shape)
            && depth.level == 0
            && (0..2).any(|axis| color_shape.size[axis].unbounded_shr(color.level) > depth_shape.size[axis])
        {
            self.add(Mistake::UnequalTargets, "`target.depth` is smaller than `target.color`, and so is what is drawn");
        }
    }

    fn check_depth(&mut self, encoder: &Encoder) {
        let flags = encoder.get(reg::PIXEL_FLAGS);
        let target = encoder.get(reg::TARGET_DEPTH);
        let wants_nearer = flags.contains(PixelFlags::DEPTH_TEST)
            && target.image.is_some()
            && matches!(encoder.get(reg::DEPTH_FUNC), Compare::Less | Compare::LessEqual);
        if wants_nearer && self.images.is_empty(target.image) {
            let sentence = "the depth buffer was never cleared, so it holds 0 and the depth test fails; add `clear`";
            self.add(Mistake::UnclearedDepth, sentence);
        } else if flags.contains(PixelFlags::DEPTH_WRITE) {
            self.images.fill(target.image, target.level);
            self.disproved.insert(Mistake::UnwrittenDepth);
        } else if wants_nearer {
            let sentence = "depth is tested but never written, so nothing is hidden; enable `depth_write` too";
            self.suspect(Mistake::UnwrittenDepth, sentence);
        }
    }

    fn check_lights(&mut self, encoder: &Encoder) {
        let lights = encoder.get(reg::LIGHTS_ON);
        if !encoder.get(reg::VERTEX_FLAGS).contains(VertexFlags::LIGHTING) {
            if !lights.is_empty() {
                self.suspect(Mistake::NoLighting, "a light is on, but `lighting` is never enabled");
            }
            return;
        }
        self.disproved.insert(Mistake::NoLighting);
        let has_color = |light: usize| {
            let colors = [reg::LIGHT_AMBIENT, reg::LIGHT_DIFFUSE, reg::LIGHT_SPECULAR];
            colors.into_iter().flat_map(|color| encoder.get(color.at(light))).any(|channel| channel != 0)
        };
        let shines = (0..LIGHTS).any(|light| lights.bits() >> light & 1 == 1 && has_color(light));
        if shines || !is_as_at_reset(encoder, reg::LIGHTING_AMBIENT.id) || !is_unset(encoder, Attribute::FrontEmission)
        {
            self.disproved.insert(Mistake::NoLight);
        } else {
            self.suspect(Mistake::NoLight, "no light shines; enable `light0`, the only one that has a colour at reset");
        }
    }

    fn check_blending(&mut self, encoder: &Encoder) {
        let has_factors = [reg::BLEND_COLOR, reg::BLEND_ALPHA].into_iter().any(|it| encoder.get(it) != Blend::REPLACE);
        match (encoder.get(reg::PIXEL_FLAGS).contains(PixelFlags::BLEND), has_factors) {
            (true, true) => self.disproved.extend([Mistake::NoFactors, Mistake::NoBlending]),
            (true, false) => self.suspect(Mistake::NoFactors, "`blend` does nothing until `blend.color` has factors"),
            (false, true) => self.suspect(Mistake::NoBlending, "blend factors are set, but `blend` is never enabled"),
            (false, false) => {}
        }
    }

    /// A patch makes coordinates for the first unit.
    fn check_texture(&mut self, encoder: &Encoder, unit: usize, is_patch: bool) {
        let image = encoder.get(reg::TEXTURE_IMAGE.at(unit));
        if !image.is_some() {
            return;
        }
        let [_, last_level] = encoder.get(reg::TEXTURE_LEVELS.at(unit));
        let reads_mipmaps = encoder.get(reg::TEXTURE_FILTER.at(unit)).mipmap != MipFilter::Off && last_level > 0;
        if self.images.is_empty(image) {
            self.add(Mistake::EmptyTexture, format_args!("`texture{unit}.image` was never written, so it is black"));
        } else if reads_mipmaps && self.images.lacks_mipmaps(image) {
            let sentence = format_args!("the smaller levels of `texture{unit}.image` are black; `mipmap` builds them");
            self.add(Mistake::EmptyTexture, sentence);
        }
        let has_coordinates = !is_unset(encoder, Attribute::tex_coord(unit))
            || encoder.get(reg::TEXTURE_GENERATE.at(unit)) != [TexGen::Off; 4]
            || encoder.get(reg::RASTER_FLAGS).contains(RasterFlags::POINT_SPRITE)
            || (is_patch && unit == 0);
        if !has_coordinates {
            let sentence = format_args!("`texture{unit}` shows one texel, since the vertices have no `texcoord{unit}`");
            self.add(Mistake::NoTextureCoordinates, sentence);
        }
    }
}

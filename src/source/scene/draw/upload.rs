//! Puts vertices, indices and images into the chip's memory, and draws from there.

use std::ops::Range;

use glam::DVec3;

use super::Slot;
use crate::chip::command::routine::PATCH_BYTES;
use crate::chip::command::{
    Attribute, Command, Component, Format, Handle, ImageKind, ImageShape, IndexType, Indices, MAX_BUFFER_BYTES,
    MipFilter, Stream, Topology, registers as reg, routine,
};
use crate::error::{Result, bail};
use crate::source::scene::build::FLOOR_REACH;
use crate::source::scene::geometry::{Attributes, Model, Triangle};
use crate::source::scene::material::{Image, Material};
use crate::source::scene::options::{Environment, Shadows, TextureFilter};
use crate::source::scene::reference::{Accelerator, Tracer, World};
use crate::source::scene::{Scene, procedural};
use crate::source::{Encoder, reals};

/// The most bytes in one command.
const CHUNK: usize = 1 << 20;
pub const STROKE_STRIDE: u32 = 16;

/// A run of triangles of one material.
pub struct Part {
    pub material: u32,
    pub triangles: Range<u32>,
}

/// A model in the chip's memory.
pub struct Geometry {
    pub slot: Slot,
    pub parts: Vec<Part>,
    /// Interleaved, and only those that the materials need.
    streams: Vec<(Attribute, Stream)>,
    index_type: IndexType,
    is_patches: bool,
}

impl Geometry {
    pub fn upload(encoder: &mut Encoder, scene: &Scene, slot: Slot, model: &Model) -> Result<Self> {
        let index_type = if model.vertices.len() <= 1 << 16 { IndexType::U16 } else { IndexType::U32 };
        let is_patches = slot == Slot::Model && !scene.patches.is_empty();
        let mut geometry = Self { slot, parts: parts(&model.triangles), streams: Vec::new(), index_type, is_patches };
        if is_patches {
            let numbers = scene.patches.iter().flatten().flatten().flat_map(DVec3::to_array);
            let bytes = numbers.flat_map(|number| ((number * 65536.0).round() as i32).to_le_bytes());
            buffer(encoder, Slot::Patches.handle(), PATCH_BYTES * scene.patches.len(), bytes)?;
            buffer(encoder, Slot::PatchWork.handle(), routine::patch_work_bytes(scene.options.detail) as usize, [])?;
            return Ok(geometry);
        }
        geometry.upload_vertices(encoder, scene, model)?;
        if slot != Slot::Model || !scene.options.is_sorted() {
            geometry.upload_order(encoder, &model.triangles)?;
        }
        Ok(geometry)
    }

    fn upload_vertices(&mut self, encoder: &mut Encoder, scene: &Scene, model: &Model) -> Result<()> {
        let any = |test: fn(&Material) -> bool| {
            self.parts.iter().any(|part| test(&scene.palette.materials[part.material as usize]))
        };
        let has_tangents = any(|material| material.relief.is_some());
        let has_colors = any(|material| material.vertex_colors);
        let has_uvs = has_tangents
            || any(|material| material.texture.is_some() || material.glow.is_some())
            || scene.displacement.is_some();
        let fields = [
            (Attribute::Position, Component::F32, 3, true),
            (Attribute::Normal, Component::F32, 3, true),
            (Attribute::TexCoord0, Component::F32, 2, has_uvs),
            (Attribute::Tangent, Component::Snorm16, 4, has_tangents),
            (Attribute::Color, Component::Unorm8, 4, has_colors),
        ];
        let mut stride = 0;
        for (attribute, component, size, _) in fields.into_iter().filter(|&(.., is_needed)| is_needed) {
            self.streams
                .push((attribute, Stream { buffer: self.slot.handle(), offset: stride, stride, component, size }));
            stride += size * component.bytes() as u32;
        }
        self.streams.iter_mut().for_each(|(_, stream)| stream.stride = stride);
        let tangents = if has_tangents { model.tangents() } else { Vec::new() };
        let bytes = model.vertices.iter().enumerate().flat_map(|(number, vertex)| {
            let Attributes { normal, uv, color } = vertex.attributes;
            let floats = [vertex.position, normal].into_iter().flat_map(|vector| vector.to_array());
            let floats = floats.chain(uv.to_array().into_iter().filter(|_| has_uvs)).flat_map(f32::to_le_bytes);
            let tangent = tangents.get(number).into_iter().flat_map(|tangent| tangent.to_array());
            let tangent = tangent.flat_map(|number| ((number * 32767.0).round() as i16).to_le_bytes());
            floats.chain(tangent).chain(color.into_iter().filter(|_| has_colors))
        });
        buffer(encoder, self.slot.handle(), stride as usize * model.vertices.len(), bytes)
    }

    pub fn upload_order(&mut self, encoder: &mut Encoder, triangles: &[Triangle]) -> Result<()> {
        self.parts = parts(triangles);
        let width = self.index_type.bytes();
        let indices = triangles.iter().flat_map(|triangle| triangle.vertices);
        let bytes = indices.flat_map(|index| index.to_le_bytes().into_iter().take(width));
        buffer(encoder, self.slot.nth(1), 3 * width * triangles.len(), bytes)
    }

    pub fn stream(&self, attribute: Attribute) -> Stream {
        self.streams.iter().find(|(known, _)| *known == attribute).map_or(Stream::NONE, |(_, stream)| *stream)
    }

    /// Patches are one part, and are always drawn whole.
    pub fn draw(&self, encoder: &mut Encoder, scene: &Scene, triangles: Range<u32>) {
        let displacement = scene.displacement.filter(|_| self.slot == Slot::Model);
        if let Some((map, height)) = displacement {
            encoder.set(reg::DISPLACE_IMAGE, Slot::Images.nth(map.image));
            encoder.set(reg::DISPLACE_AMOUNT, reals([height, 0.0]));
            [Attribute::Normal, Attribute::TexCoord0]
                .into_iter()
                .for_each(|needed| bind(encoder, needed, self.stream(needed)));
        }
        if self.is_patches {
            for patch in 0..scene.patches.len() {
                let [controls, work] = [Slot::Patches, Slot::PatchWork].map(|slot| slot as i64);
                encoder
                    .call(routine::PATCH, &[controls, (patch * PATCH_BYTES) as i64, work, scene.options.detail.into()]);
            }
            // The firmware has changed these behind the encoder's back.
            for attribute in [Attribute::Position, Attribute::Normal, Attribute::TexCoord0] {
                encoder.force(reg::STREAM.at(attribute as usize), Stream::NONE);
            }
            encoder.force(reg::INDICES, encoder.get(reg::INDICES));
        } else if !triangles.is_empty() {
            bind(encoder, Attribute::Position, self.stream(Attribute::Position));
            encoder.set(reg::INDICES, Indices { buffer: self.slot.nth(1), offset: 0, index_type: self.index_type });
            encoder.draw_indexed(Topology::Triangles, 3 * triangles.start, 3 * triangles.len() as u32);
        }
        encoder.set(reg::DISPLACE_IMAGE, Handle::NONE);
    }
}

fn parts(triangles: &[Triangle]) -> Vec<Part> {
    let mut end = 0;
    let part = |run: &[Triangle]| {
        end += run.len() as u32;
        Part { material: run[0].material, triangles: end - run.len() as u32..end }
    };
    triangles.chunk_by(|a, b| a.material == b.material).map(part).collect()
}

pub fn bind(encoder: &mut Encoder, attribute: Attribute, stream: Stream) {
    encoder.set(reg::STREAM.at(attribute as usize), stream);
}

/// Makes a buffer of `length` bytes that starts with `bytes`.
pub fn buffer(encoder: &mut Encoder, handle: Handle, length: usize, bytes: impl IntoIterator<Item = u8>) -> Result<()> {
    if length > MAX_BUFFER_BYTES as usize {
        bail!("the scene needs a buffer of {length} bytes, past the limit of {} MiB", MAX_BUFFER_BYTES >> 20);
    }
    if length > 0 {
        encoder.push(Command::CreateBuffer { handle, bytes: length as u32, placement: None });
    }
    let mut bytes = bytes.into_iter().peekable();
    for offset in (0..length as u32).step_by(CHUNK) {
        if bytes.peek().is_some() {
            let mut data = Vec::with_capacity(CHUNK.min(length - offset as usize));
            data.extend(bytes.by_ref().take(CHUNK));
            encoder.push(Command::WriteBuffer { handle, offset, data });
        }
    }
    Ok(())
}

pub fn create_image(encoder: &mut Encoder, handle: Handle, shape: ImageShape) {
    encoder.push(Command::CreateImage { handle, shape, placement: None });
}

/// Sends the first level; the chip's firmware makes any others that the filter needs.
pub fn image(encoder: &mut Encoder, handle: Handle, image: &Image, filter: Option<TextureFilter>) {
    let format = if image.is_grey() && image.is_opaque() { Format::Luminance8 } else { Format::Rgba8 };
    let mut shape = ImageShape { kind: image.kind, format, size: image.size, levels: 1, samples: 1 };
    if image.kind == ImageKind::Texture2d && filter.is_some_and(|filter| filter.has_ripmaps) {
        shape.kind = ImageKind::Ripmap;
    }
    if filter.is_some_and(|filter| filter.filters.mipmap != MipFilter::Off) {
        shape.levels = shape.full_levels();
    }
    create_image(encoder, handle, shape);
    let [width, height, _] = image.size;
    let rows = CHUNK as u32 / (4 * width);
    for (layer, texels) in (0..).zip(image.texels.chunks((width * height) as usize)) {
        for (y, texels) in (0..).step_by(rows as usize).zip(texels.chunks((rows * width) as usize)) {
            let data = texels.iter().flat_map(|texel| &texel[..format.block_bytes()]).copied().collect();
            let size = [width, texels.len() as u32 / width, 1];
            encoder.push(Command::WriteImage { handle, level: 0, origin: [0, y, layer], size, data });
        }
    }
    if shape.kind == ImageKind::Ripmap {
        encoder.call(routine::RIPMAP, &[handle.0.into()]);
    } else if shape.levels > 1 {
        encoder.call(routine::MIPMAP, &[handle.0.into(), 0, (shape.levels - 1).into()]);
    }
}

/// Every image that stays the same from frame to frame.
pub fn images(encoder: &mut Encoder, scene: &Scene) {
    let options = &scene.options;
    let filter = Some(options.filter);
    for (number, texture) in scene.palette.images.iter().enumerate() {
        image(encoder, Slot::Images.nth(number), texture, filter);
    }
    if options.reflect.is_some() && options.environment == Environment::Cube {
        image(encoder, Slot::Environment.handle(), &procedural::cube_map(options.texture_size / 2), filter);
    }
    if options.light_map {
        image(encoder, Slot::LightMap.handle(), &bake_light_map(scene), None);
    }
    let format = match options.shadows {
        Some(Shadows::Projected) => Format::Rgba8,
        Some(Shadows::Map) => Format::Depth24Stencil8,
        _ => return,
    };
    let shape = ImageShape::surface(format, options.shadow_size, options.shadow_size);
    create_image(encoder, Slot::Shadow.handle(), ImageShape { kind: ImageKind::Texture2d, ..shape });
}

/// Half the light that falls on the floor, from four rays a texel. The combiner doubles it.
fn bake_light_map(scene: &Scene) -> Image {
    let world = World::new(scene, Accelerator::Bvh);
    let tracer = Tracer::new(&world);
    let side = scene.options.texture_size;
    let height = scene.floor_height();
    Image::paint(ImageKind::Texture2d, [side, side, 1], |at| {
        let light = |(x, z): (f64, f64)| {
            let place = (at.truncate() + glam::dvec2(x, z) / f64::from(8 * side) - 0.5) * 2.0 * FLOOR_REACH;
            tracer.light(DVec3::new(place.x, height, place.y), DVec3::Y, DVec3::Y, 1.0).0
        };
        ([(-3.0, -1.0), (1.0, -3.0), (3.0, 1.0), (-1.0, 3.0)].map(light).iter().sum::<DVec3>() / 8.0).extend(1.0)
    })
}

/// The points of all strokes, one after another, each with its colour.
pub fn strokes(encoder: &mut Encoder, scene: &Scene) -> Result<()> {
    let points = scene.model.strokes.iter().flat_map(|stroke| &stroke.points);
    let count = points.clone().count();
    let bytes = points
        .flat_map(|(point, color)| point.as_vec3().to_array().into_iter().flat_map(f32::to_le_bytes).chain(*color));
    buffer(encoder, Slot::Strokes.handle(), count * STROKE_STRIDE as usize, bytes)
}

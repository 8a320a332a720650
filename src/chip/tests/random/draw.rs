//! Random draws that use every kind of state.

use super::Random;
use crate::chip::command::registers as reg;
use crate::chip::command::*;
use crate::chip::tests::Canvas;
use crate::source::{real, reals};

impl Random {
    pub(super) fn draw(&mut self, canvas: &mut Canvas, textures: &[Handle]) {
        self.set_state(canvas);
        self.bind_textures(canvas, textures);
        self.draw_vertices(canvas);
    }

    fn set_state(&mut self, canvas: &mut Canvas) {
        let usually =
            if self.one_in(4) { PixelFlags::empty() } else { PixelFlags::DEPTH_TEST | PixelFlags::DEPTH_WRITE };
        canvas.set(reg::PIXEL_FLAGS, PixelFlags::from_bits_truncate(self.bits(4)) | usually);
        canvas.set(reg::RASTER_FLAGS, RasterFlags::from_bits_truncate(self.bits(6)));
        canvas.set(reg::VERTEX_FLAGS, VertexFlags::from_bits_truncate(self.bits(4)));
        canvas.set(reg::LIGHTS_ON, LightSet::L0);
        canvas.set(reg::DEPTH_FUNC, if self.one_in(3) { self.pick(Compare::ALL) } else { Compare::Less });
        canvas.set(
            reg::STENCIL_TEST,
            StencilTest { func: self.pick(Compare::ALL), reference: self.below(3), mask: 0xff },
        );
        canvas.set(
            reg::STENCIL_OPS,
            [0; 3].map(|_| if self.one_in(2) { StencilOp::Keep } else { self.pick(StencilOp::ALL) }),
        );
        canvas.set(reg::ALPHA_FUNC, self.pick(&[Compare::Always, Compare::Always, Compare::Greater]));
        canvas.set(reg::ALPHA_REFERENCE, real(0.3));
        for register in [reg::BLEND_COLOR, reg::BLEND_ALPHA] {
            let equation = if self.one_in(2) { BlendEquation::Add } else { self.pick(BlendEquation::ALL) };
            let (source, destination) = (self.pick(BlendFactor::ALL), self.pick(BlendFactor::ALL));
            canvas.set(register, Blend { equation, source, destination });
        }
        canvas.set(reg::BLEND_CONSTANT, reals(self.vectors(1, 0.0, 1.0)[0]));
        canvas.set(reg::FOG_RANGE, reals([self.between(-3.0, 1.0), self.between(0.0, 4.0)]));
        canvas.set(reg::LOGIC_OP, LogicOp::Xor);
        canvas.set(reg::COLOR_WRITE, Channels::from_bits_truncate(!self.bits(10)));
        canvas.set(reg::FOG_MODE, self.pick(FogMode::ALL));
        canvas.set(reg::POLYGON_MODE, [PolygonMode::Fill, self.pick(PolygonMode::ALL)]);
        canvas.set(reg::LINE_STIPPLE, [0x5a3f, 2]);
        canvas.set(reg::LINE_WIDTH, real(self.between(0.5, 4.0)));
        canvas.set(reg::POINT_SIZE, real(self.between(0.5, 9.0)));
        canvas.set(reg::QUERY, self.below(3));
    }

    fn bind_textures(&mut self, canvas: &mut Canvas, textures: &[Handle]) {
        for unit in 0..2 {
            canvas.set(reg::TEXTURE_IMAGE.at(unit), if self.one_in(2) { self.pick(textures) } else { Handle::NONE });
            if self.one_in(7) {
                let unusual = self.unusual_texture(canvas);
                canvas.set(reg::TEXTURE_IMAGE.at(unit), unusual);
            }
            let filters = Filters {
                magnify: self.pick(Filter::ALL),
                minify: self.pick(Filter::ALL),
                mipmap: self.pick(MipFilter::ALL),
            };
            canvas.set(reg::TEXTURE_FILTER.at(unit), filters);
            canvas.set(reg::TEXTURE_WRAP.at(unit), [0; 3].map(|_| self.pick(Wrap::ALL)));
            canvas.set(reg::TEXTURE_ANISOTROPY.at(unit), self.pick(&[1, 1, 4]));
        }
    }

    fn unusual_texture(&mut self, canvas: &mut Canvas) -> Handle {
        let (kind, size) = self.pick(&[
            (ImageKind::Texture3d, [4, 6, 3]),
            (ImageKind::Cube, [4, 4, 6]),
            (ImageKind::Texture1d, [8, 1, 1]),
            (ImageKind::Ripmap, [8, 4, 1]),
            (ImageKind::Ripmap, [3, 10, 1]),
        ]);
        let shape = ImageShape { kind, format: Format::Rgba8, size, levels: 2, samples: 1 };
        let is_ripmap = kind == ImageKind::Ripmap;
        let handle = canvas.image(if is_ripmap { ImageShape { levels: shape.full_levels(), ..shape } } else { shape });
        let data = self.bytes(Format::Rgba8.bytes(size));
        canvas.push(Command::WriteImage { handle, level: 0, origin: [0; 3], size, data });
        if is_ripmap {
            canvas.call(routine::RIPMAP, &[handle.0.into()]);
        }
        handle
    }

    fn draw_vertices(&mut self, canvas: &mut Canvas) {
        let count = 3 + self.below(5) as usize;
        let mut positions: Vec<[f64; 4]> = self.vectors(count, -1.5, 1.5);
        for [.., w] in &mut positions {
            let may_be_behind_the_eye = self.one_in(12);
            *w = w.abs() + if may_be_behind_the_eye { -1.0 } else { 0.6 };
        }
        let buffer = canvas.attribute(Attribute::Position, &positions);
        canvas.attribute::<4>(Attribute::Color, &self.vectors(count, 0.1, 1.2));
        canvas.attribute::<3>(Attribute::Normal, &self.vectors(count, -1.0, 1.0));
        canvas.attribute::<3>(Attribute::TexCoord0, &self.vectors(count, -2.0, 3.0));
        if self.one_in(3) {
            canvas.attribute::<1>(Attribute::PointSize, &self.vectors(count, 0.5, 9.0));
        } else {
            canvas.force(reg::STREAM.at(Attribute::PointSize as usize), Stream::NONE);
        }
        let topology = self.pick(Topology::ALL);
        canvas.draw(topology, 0, count as u32);
        if self.one_in(3) {
            // The draw before must still see the old vertex, and its buffer must outlive its handle.
            canvas.push(Command::WriteBuffer {
                handle: buffer,
                offset: 32,
                data: self.between(-1.0, 1.0).to_le_bytes().into(),
            });
            let indices = canvas.buffer((0..9).map(|_| self.below(count as u32) as u8).collect());
            canvas.force(reg::INDICES, Indices { buffer: indices, offset: 0, index_type: IndexType::U8 });
            canvas.draw_indexed(topology, 0, 9);
            canvas.push(Command::Destroy { handle: buffer });
        }
    }
}

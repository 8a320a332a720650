//! Random scenes that use every kind of job and every hazard.

use super::Random;
use crate::chip::command::registers as reg;
use crate::chip::command::*;
use crate::chip::tests::{COLOR, Canvas, DEPTH};
use crate::source::{real, reals};

impl Random {
    /// Three frames; later ones draw on what the earlier ones left.
    pub fn scene(&mut self) -> Vec<Numbered> {
        let formats = [
            self.pick(&[Format::Rgba8, Format::Rgba8, Format::Rgb565]),
            self.pick(&[Format::Depth24Stencil8, Format::Depth24Stencil8, Format::Depth16]),
        ];
        let mut canvas =
            Canvas::with_formats(30 + self.below(30), 20 + self.below(30), formats, self.pick(&[1, 1, 1, 4]));
        let textures = [
            Format::Rgba8,
            self.pick(&[Format::Rgb565, Format::Luminance8, Format::Rgbx8]),
            Format::Dxt5,
            Format::Depth24Stencil8,
        ]
        .map(|format| {
            let size = [16, self.pick(&[16, 12])];
            canvas.texture(format, size, 3, self.bytes(format.bytes([size[0], size[1], 1])))
        });
        canvas.clear_all();
        for frame in 0..3 {
            for _ in 0..10 {
                match self.below(4) {
                    0 => self.other_work(&mut canvas, &textures),
                    _ => self.draw(&mut canvas, &textures),
                }
            }
            if self.one_in(3) {
                self.opaque_layers(&mut canvas);
            }
            if frame < 2 {
                canvas.swap();
            }
        }
        canvas.finish()
    }

    /// What deferred mode can hold back, and hierarchical Z can drop.
    fn opaque_layers(&mut self, canvas: &mut Canvas) {
        canvas.set(reg::PIXEL_FLAGS, PixelFlags::DEPTH_TEST | PixelFlags::DEPTH_WRITE);
        canvas.set(reg::RASTER_FLAGS, RasterFlags::empty());
        canvas.set(reg::DEPTH_FUNC, Compare::Less);
        canvas.set(reg::ALPHA_FUNC, Compare::Always);
        canvas.set(reg::COLOR_WRITE, Channels::all());
        canvas.set(reg::QUERY, 0);
        canvas.force(reg::STREAM.at(Attribute::PointSize as usize), Stream::NONE);
        if self.one_in(2) {
            canvas.clear_all();
        }
        for _ in 0..3 {
            canvas.attribute::<4>(Attribute::Color, &self.vectors(12, 0.1, 1.2));
            canvas.attribute::<3>(Attribute::Normal, &self.vectors(12, -1.0, 1.0));
            canvas.attribute::<3>(Attribute::TexCoord0, &self.vectors(12, -2.0, 3.0));
            let positions: Vec<_> = self.vectors(12, -2.0, 2.0).iter().map(|&[x, y, z]| [x, y, z / 2.0]).collect();
            canvas.attribute(Attribute::Position, &positions);
            canvas.draw(Topology::Triangles, 0, 12);
        }
    }

    fn other_work(&mut self, canvas: &mut Canvas, textures: &[Handle; 4]) {
        let rect = Rect {
            x: self.below(8) as i32,
            y: self.below(8) as i32,
            width: 1 + self.below(40),
            height: 1 + self.below(40),
        };
        match self.below(9) {
            0 => {
                canvas.set(reg::CLEAR_DEPTH, real(self.pick(&[1.0, 1.0, 0.4])));
                canvas.set(reg::CLEAR_COLOR, reals(self.vectors(1, 0.0, 1.0)[0]));
                canvas.clear(Buffers::from_bits_truncate(self.below(8)));
            }
            1 => canvas.push(Command::WriteImage {
                handle: textures[0],
                level: 0,
                origin: [2, 1, 0],
                size: [9, 9, 1],
                data: self.bytes(9 * 9 * 4),
            }),
            2 | 5 => {
                let (from, to) = self.pick(&[
                    (COLOR, textures[0]),
                    (textures[2], COLOR),
                    (DEPTH, textures[3]),
                    (textures[3], DEPTH),
                ]);
                canvas.force(reg::BLIT_SOURCE, Slice::of(from));
                canvas.force(reg::BLIT_TARGET, Slice::of(to));
                canvas.force(reg::BLIT_RECT, rect);
                canvas.set(reg::BLIT_STRETCH, reals(self.vectors(1, -2.0, 3.0)[0]));
                canvas.set(reg::BLIT_WRITE, Channels::from_bits_truncate(!self.bits(6)));
                canvas.set(reg::BLIT_BUFFERS, Buffers::from_bits_truncate(!self.bits(4)));
                canvas.set(reg::BLIT_TABLE, if self.one_in(4) { textures[2] } else { Handle::NONE });
                canvas.call(
                    routine::BLIT,
                    &[self.pick(&[BlitFilter::Copy, BlitFilter::Nearest, BlitFilter::Linear]).to_cell()],
                );
            }
            3 => canvas.call(routine::MIPMAP, &[textures[self.below(2) as usize].0.into(), 0, 2]),
            4 => canvas.set(reg::SCISSOR, rect),
            6 => self.accumulate(canvas, rect),
            7 => self.blend_into_history(canvas, textures[0]),
            _ => {
                canvas.set(reg::TARGET_COLOR, Slice::of(textures[0]));
                canvas.set(reg::TARGET_DEPTH, Slice::of(self.pick(&[DEPTH, textures[3], Handle::NONE])));
                self.draw(canvas, &[textures[1], textures[2]]);
                canvas.set(reg::TARGET_COLOR, Slice::of(COLOR));
                canvas.set(reg::TARGET_DEPTH, Slice::of(DEPTH));
            }
        }
    }

    fn accumulate(&mut self, canvas: &mut Canvas, rect: Rect) {
        let kind = ImageKind::Texture3d;
        let format = Format::Accumulation;
        let buffer = canvas.image(ImageShape { kind, format, size: [33, 21, 2], levels: 1, samples: 1 });
        canvas.force(reg::BLIT_RECT, rect);
        for _ in 0..2 {
            canvas.force(reg::BLIT_SOURCE, Slice::of(COLOR));
            canvas.force(reg::BLIT_TARGET, Slice::of(buffer));
            canvas.set(reg::ACCUMULATE_FACTORS, reals([self.pick(&[0.0, 1.0, -0.5]), self.pick(&[0.0, 0.4, 0.9])]));
            canvas.set(reg::ACCUMULATE_BIAS, reals(self.vectors(1, -0.1, 0.3)[0]));
            canvas.call(routine::ACCUMULATE, &[]);
        }
        canvas.force(reg::BLIT_SOURCE, Slice::of(buffer));
        canvas.force(reg::BLIT_TARGET, Slice::of(COLOR));
        canvas.call(routine::BLIT, &[BlitFilter::Return.to_cell()]);
    }

    /// As temporal antialiasing does: a share of the window's picture is laid over an image that keeps the rest.
    fn blend_into_history(&mut self, canvas: &mut Canvas, history: Handle) {
        let (source, destination) = (BlendFactor::ConstantAlpha, BlendFactor::OneMinusConstantAlpha);
        canvas.set(reg::PIXEL_FLAGS, PixelFlags::BLEND);
        canvas.set(reg::RASTER_FLAGS, RasterFlags::empty());
        canvas.set(reg::BLEND_COLOR, Blend { equation: BlendEquation::Add, source, destination });
        canvas.set(reg::BLEND_CONSTANT, reals([1.0 / f64::from(1 + self.below(8)); 4]));
        (0..2).for_each(|unit| canvas.set(reg::TEXTURE_IMAGE.at(unit), Handle::NONE));
        canvas.set(reg::TARGET_COLOR, Slice::of(history));
        canvas.set(reg::TARGET_DEPTH, Slice::NONE);
        canvas.set(reg::PIXELS_SOURCE, Slice::of(COLOR));
        canvas.set(reg::PIXELS_MODE, PixelMode::Color);
        canvas.cover(0.5);
        canvas.set(reg::PIXELS_MODE, PixelMode::Off);
        canvas.set(reg::TARGET_COLOR, Slice::of(COLOR));
        canvas.set(reg::TARGET_DEPTH, Slice::of(DEPTH));
    }
}

//! Seeded random chips, and random scenes that use every kind of state and every hazard.

use proptest::prelude::{ProptestConfig, prop::test_runner::RngSeed};

use super::{COLOR, Canvas, DEPTH};
use crate::chip::command::registers as reg;
use crate::chip::command::*;
use crate::chip::config::{Chip, KEYS};
use crate::source::{real, reals};

pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    // A seed has no simpler form to shrink to.
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        max_shrink_iters: 0,
        max_global_rejects: 10 * cases,
        failure_persistence: None,
        ..Default::default()
    }
}

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = xxhash_rust::xxh3::xxh3_64(&self.0.to_le_bytes());
        (self.0 % u64::from(bound)) as u32
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.below(1 << 30)) / f64::from(1 << 30)
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last as u32 + 1) as usize));
    }

    fn bytes(&mut self, count: u64) -> Vec<u8> {
        (0..count).map(|_| self.below(256) as u8).collect()
    }

    fn vectors<const N: usize>(&mut self, count: usize, low: f64, high: f64) -> Vec<[f64; N]> {
        (0..count).map(|_| std::array::from_fn(|_| self.between(low, high))).collect()
    }

    /// Every key that may not change pixels gets a value of its own. A new key is covered with no change here.
    pub fn chip(&mut self) -> Chip {
        const NUMBERS: &str = "0 0.3 1 1 2 2 3 4 7 8 16 32 64 256 1024 4096 4x4 6x10 32x8 256x256";
        let mut chip = Chip::default();
        let is_timing =
            |name: &str| !["precision.", "energy.", "memory.capacity"].iter().any(|it| name.starts_with(it));
        for key in KEYS.iter().filter(|key| is_timing(key.name)) {
            let expected = (key.expected)();
            let is_time = ["latency", "cycles", "passes"].iter().any(|word| key.name.ends_with(word))
                || key.doc.contains("ransfer times");
            let values = match expected.strip_prefix("one of ") {
                Some(names) => names,
                None if expected == "true or false" => "true false",
                None if key.name.ends_with("mhz") => "50 120 166.5",
                None if key.name == "pixel.pipes" => "1 1 1 2 3 4 16",
                None if key.name == "host.primitive_bytes" => "0 0 0 16 160",
                None if key.name == "memory.request_cycles" => "0 0 0 3",
                None if is_time => "0 0 1 2 5 19",
                None => NUMBERS,
            };
            let values: Vec<_> = values.split([' ', ',']).collect();
            // The keys so far may rule out every value but the default.
            let changed = std::iter::repeat_n(chip.clone(), 200).find_map(|mut tried| {
                (tried.set(key.name, self.pick(&values)).is_ok() && tried.check().is_ok()).then_some(tried)
            });
            chip = changed.unwrap_or(chip);
        }
        if self.one_in(3) {
            chip.set("fifo.depth", "1").unwrap();
        }
        chip
    }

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
                data: self.bytes(324),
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
        let (kind, format) = (ImageKind::Texture3d, Format::Accumulation);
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

    /// Each bit is set one time in `count`.
    fn bits(&mut self, count: u32) -> u32 {
        (0..16).map(|bit| u32::from(self.one_in(count)) << bit).sum()
    }

    fn draw(&mut self, canvas: &mut Canvas, textures: &[Handle]) {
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
        let count = 3 + self.below(5) as usize;
        let mut positions: Vec<[f64; 4]> = self.vectors(count, -1.5, 1.5);
        positions
            .iter_mut()
            .for_each(|position| position[3] = position[3].abs() + if self.one_in(12) { -1.0 } else { 0.6 });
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

//! Scenes that are built in code, for what a text trace cannot easily say.

use super::untimed;
use crate::chip::Picture;
use crate::chip::command::{
    Attribute, Buffers, Command, Component, Format, Handle, ImageKind, ImageShape, Numbered, Slice, Stream, Topology,
    registers as reg,
};
use crate::chip::config::Chip;
use crate::source::{Encoder, reals};

/// The two images that every canvas starts with.
pub const COLOR: Handle = Handle(1);
pub const DEPTH: Handle = Handle(2);

/// A window, and commands that draw into it.
pub struct Canvas {
    encoder: Encoder,
    size: [f64; 2],
    next_handle: u32,
}

impl std::ops::Deref for Canvas {
    type Target = Encoder;
    fn deref(&self) -> &Encoder {
        &self.encoder
    }
}

impl std::ops::DerefMut for Canvas {
    fn deref_mut(&mut self) -> &mut Encoder {
        &mut self.encoder
    }
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        Self::with_formats(width, height, [Format::Rgba8, Format::Depth24Stencil8], 1)
    }

    pub fn with_formats(width: u32, height: u32, formats: [Format; 2], samples: u32) -> Self {
        let mut canvas = Self { encoder: Encoder::default(), size: [width.into(), height.into()], next_handle: 1 };
        for format in formats {
            canvas.image(ImageShape { samples, ..ImageShape::surface(format, width, height) });
        }
        canvas.set(reg::TARGET_COLOR, Slice::of(COLOR));
        canvas.set(reg::TARGET_DEPTH, Slice::of(DEPTH));
        canvas
    }

    fn handle(&mut self) -> Handle {
        self.next_handle += 1;
        Handle(self.next_handle - 1)
    }

    pub fn image(&mut self, shape: ImageShape) -> Handle {
        let handle = self.handle();
        self.push(Command::CreateImage { handle, shape, placement: None });
        handle
    }

    pub fn texture(&mut self, format: Format, [width, height]: [u32; 2], levels: u32, data: Vec<u8>) -> Handle {
        let size = [width, height, 1];
        let handle = self.image(ImageShape { kind: ImageKind::Texture2d, format, size, levels, samples: 1 });
        self.push(Command::WriteImage { handle, level: 0, origin: [0; 3], size, data });
        handle
    }

    pub fn buffer(&mut self, data: Vec<u8>) -> Handle {
        let handle = self.handle();
        self.push(Command::CreateBuffer { handle, bytes: data.len() as u32, placement: None });
        self.push(Command::WriteBuffer { handle, offset: 0, data });
        handle
    }

    pub fn attribute<const N: usize>(&mut self, attribute: Attribute, values: &[[f64; N]]) -> Handle {
        let buffer = self.buffer(values.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect());
        let stream = Stream { buffer, offset: 0, stride: 8 * N as u32, component: Component::F64, size: N as u32 };
        self.set(reg::STREAM.at(attribute as usize), stream);
        buffer
    }

    pub fn color(&mut self, color: [f64; 4]) {
        self.set(reg::VALUE.at(Attribute::Color as usize), reals(color));
    }

    /// Sets the positions from window x, y and depth.
    pub fn positions(&mut self, points: &[[f64; 3]]) {
        let [width, height] = self.size;
        let device: Vec<_> =
            points.iter().map(|&[x, y, z]| [2.0 * x / width - 1.0, 2.0 * y / height - 1.0, 2.0 * z - 1.0]).collect();
        self.attribute(Attribute::Position, &device);
    }

    pub fn shape(&mut self, topology: Topology, points: &[[f64; 3]]) {
        self.positions(points);
        self.draw(topology, 0, points.len() as u32);
    }

    /// Covers the window with one triangle, so that every quad is whole.
    pub fn cover(&mut self, depth: f64) {
        let [width, height] = self.size;
        self.shape(Topology::Triangles, &[[0.0, 0.0, depth], [2.0 * width, 0.0, depth], [0.0, 2.0 * height, depth]]);
    }

    pub fn clear_all(&mut self) {
        self.clear(Buffers::all());
    }

    pub fn finish(mut self) -> Vec<Numbered> {
        self.swap();
        (0..)
            .zip(std::iter::from_fn(|| self.pop()))
            .map(|(number, command)| Numbered { number, line: None, command })
            .collect()
    }

    pub fn picture(self) -> Picture {
        untimed(&Chip::default(), &self.finish()).pop().unwrap().picture
    }
}

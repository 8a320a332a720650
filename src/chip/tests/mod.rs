//! Tests of the chip as a whole, through commands alone.
#![allow(clippy::float_arithmetic, reason = "the references are in floating point")]

mod bounds;
mod coverage;
mod faults;
mod known_results;
mod mechanisms;
mod physics;
mod pipes;
mod pixels;
mod random;
mod rules;
mod timing;
mod units;

pub use random::Random;

use super::{Counts, Frame, Gpu, Picture, StageCounts};
use crate::chip::command::{
    Attribute, Buffers, Command, Component, Format, Handle, ImageKind, ImageShape, Numbered, Slice, Stream, Topology,
    registers as reg,
};
use crate::chip::config::Chip;
use crate::chip::microcode::Firmware;
use crate::source::trace::text::Reader;
use crate::source::{Encoder, Source, reals};

const COLOR: Handle = Handle(1);
const DEPTH: Handle = Handle(2);

/// A chip from a preset's name and `KEY=VALUE` words.
fn chip(description: &str) -> Chip {
    let mut words = description.split_whitespace();
    let mut chip = Chip::load(words.next().unwrap()).unwrap();
    for (key, value) in words.map(|word| word.split_once('=').unwrap()) {
        chip.set(key, value).unwrap();
    }
    chip
}

fn gpu(chip: &Chip) -> Gpu {
    Gpu::new(chip, Firmware::built_in()).unwrap()
}

fn frames(mut gpu: Gpu, commands: &[Numbered]) -> Vec<Frame> {
    commands.iter().filter_map(|command| gpu.execute(command.clone()).unwrap()).collect()
}

fn untimed(chip: &Chip, commands: &[Numbered]) -> Vec<Frame> {
    let mut gpu = gpu(chip);
    gpu.set_timed(false);
    frames(gpu, commands)
}

/// The counts of the last frame.
fn counts(description: &str, commands: &[Numbered]) -> Counts {
    frames(gpu(&chip(description)), commands).pop().unwrap().counts
}

/// The commands of a text trace, without its first line.
fn script(text: &str) -> Vec<Numbered> {
    let mut reader = Reader::from_text(&format!("fillrate 1\n{text}")).unwrap();
    std::iter::from_fn(|| reader.next_command().unwrap()).collect()
}

/// A square window whose coordinates are pixels, then `text` and a swap.
fn window(side: u32, text: &str) -> Vec<Numbered> {
    script(&format!("window {side}x{side}\northo 0 {side} 0 {side}\n{text}\nswap\n"))
}

/// A draw of these vertices, this many times over.
fn repeated(kind: &str, vertices: &str, count: usize) -> String {
    format!("begin {kind}\n{}end\n", format!("{vertices}\n").repeat(count))
}

const BLEND: &str = "enable blend\nset blend.color add src_alpha one_minus_src_alpha\n";
/// One triangle over any window of up to 512×512.
const COVER: &str = "begin triangles\n0 0 0\n1024 0 0\n0 1024 0\nend\n";
/// Everything before the rasterizer at its fastest.
const FAST_FRONT: &str = "host.rate=4096 command.rate=4096 vertex.rate=16 vertex.index_rate=16 clip.rate=16 setup.rate=16 \
    setup.cull_rate=16 setup.gradient_cycles=0 memory.direct_vertices=true";

fn bits(description: &str, counts: &Counts, kind: &str) -> u64 {
    let all = super::storage_bits(&chip(description), counts.demands);
    all.iter().filter(|(name, _)| kind == "all" || *name == kind).map(|(_, bits)| bits).sum()
}

impl Counts {
    fn stage(&self, name: &str) -> &StageCounts {
        self.stages.iter().find(|stage| stage.name == name).unwrap()
    }

    fn traffic(&self) -> u64 {
        self.counters.iter().filter(|counter| counter.unit.starts_with("traffic_")).map(|counter| counter.value).sum()
    }
}

impl Picture {
    /// Counted from the bottom left, as the chip does.
    fn at(&self, x: u32, y: u32) -> [u8; 3] {
        self.rgb.as_chunks().0[((self.height - 1 - y) * self.width + x) as usize]
    }
}

#[track_caller]
fn assert_near(actual: u64, expected: f64, share: f64) {
    assert!((actual as f64 / expected - 1.0).abs() <= share, "{actual} is not within {share} of {expected}");
}

/// A window, and commands that draw into it.
struct Canvas {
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
    fn new(width: u32, height: u32) -> Self {
        Self::with_formats(width, height, [Format::Rgba8, Format::Depth24Stencil8], 1)
    }

    fn with_formats(width: u32, height: u32, formats: [Format; 2], samples: u32) -> Self {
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

    fn image(&mut self, shape: ImageShape) -> Handle {
        let handle = self.handle();
        self.push(Command::CreateImage { handle, shape, placement: None });
        handle
    }

    fn texture(&mut self, format: Format, [width, height]: [u32; 2], levels: u32, data: Vec<u8>) -> Handle {
        let size = [width, height, 1];
        let handle = self.image(ImageShape { kind: ImageKind::Texture2d, format, size, levels, samples: 1 });
        self.push(Command::WriteImage { handle, level: 0, origin: [0; 3], size, data });
        handle
    }

    fn buffer(&mut self, data: Vec<u8>) -> Handle {
        let handle = self.handle();
        self.push(Command::CreateBuffer { handle, bytes: data.len() as u32, placement: None });
        self.push(Command::WriteBuffer { handle, offset: 0, data });
        handle
    }

    fn attribute<const N: usize>(&mut self, attribute: Attribute, values: &[[f64; N]]) -> Handle {
        let buffer = self.buffer(values.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect());
        let stream = Stream { buffer, offset: 0, stride: 8 * N as u32, component: Component::F64, size: N as u32 };
        self.set(reg::STREAM.at(attribute as usize), stream);
        buffer
    }

    fn color(&mut self, color: [f64; 4]) {
        self.set(reg::VALUE.at(Attribute::Color as usize), reals(color));
    }

    /// Sets the positions from window x, y and depth.
    fn positions(&mut self, points: &[[f64; 3]]) {
        let [width, height] = self.size;
        let device: Vec<_> =
            points.iter().map(|&[x, y, z]| [2.0 * x / width - 1.0, 2.0 * y / height - 1.0, 2.0 * z - 1.0]).collect();
        self.attribute(Attribute::Position, &device);
    }

    fn shape(&mut self, topology: Topology, points: &[[f64; 3]]) {
        self.positions(points);
        self.draw(topology, 0, points.len() as u32);
    }

    /// Covers the window with one triangle, so that every quad is whole.
    fn cover(&mut self, depth: f64) {
        let [width, height] = self.size;
        self.shape(Topology::Triangles, &[[0.0, 0.0, depth], [2.0 * width, 0.0, depth], [0.0, 2.0 * height, depth]]);
    }

    fn clear_all(&mut self) {
        self.clear(Buffers::all());
    }

    fn finish(mut self) -> Vec<Numbered> {
        self.swap();
        (0..)
            .zip(std::iter::from_fn(|| self.pop()))
            .map(|(number, command)| Numbered { number, line: None, command })
            .collect()
    }

    fn picture(self) -> Picture {
        untimed(&Chip::default(), &self.finish()).pop().unwrap().picture
    }
}

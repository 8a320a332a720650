//! Tests of the chip as a whole, through commands alone.
#![allow(clippy::float_arithmetic, reason = "the references are in floating point")]

mod bounds;
mod canvas;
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

use canvas::{COLOR, Canvas, DEPTH};
pub use random::Random;

use super::{Activity, Counts, Frame, Gpu, Picture, StageCounts};
use crate::chip::command::{
    Attribute, Command, Format, Handle, ImageKind, ImageShape, Numbered, Slice, Topology, registers as reg,
};
use crate::chip::config::Chip;
use crate::chip::microcode::Firmware;
use crate::source::trace::text::Reader;
use crate::source::{Source, reals};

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

/// The last depth buffer: each pixel's depth above its eight bits of stencil, from the top row.
fn depth_stencil(chip: &Chip, commands: &[Numbered]) -> Vec<u32> {
    let mut gpu = gpu(chip);
    for command in commands {
        gpu.execute(command.clone()).unwrap();
    }
    gpu.depth_stencil().unwrap().values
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

/// The storage of one kind, or of `all`, that a chip needs for the frame of `counts`.
fn bits(description: &str, counts: &Counts, kind: &str) -> u64 {
    let all = super::storage_bits(&chip(description), counts.demands);
    all.iter().filter(|(name, _)| kind == "all" || *name == kind).map(|(_, bits)| bits).sum()
}

impl Counts {
    fn stage(&self, name: &str) -> &StageCounts {
        self.stages.iter().find(|stage| stage.name == name).unwrap()
    }

    fn cycles_of(&self, stage: &str, activity: Activity) -> u64 {
        self.stage(stage).cycles[activity as usize]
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

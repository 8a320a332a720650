//! Short OpenGL programs, replayed on the chip. The expected colours follow from the specification's formulas.

/// Records calls written as in C, with `= result` where that matters.
macro_rules! calls {
    ($program:expr; $($name:ident($($argument:expr),*) $(= $result:expr)?;)*) => {{$(
        $program.writer.call(stringify!($name), &[$($argument.into()),*], None$(.or(Some($result.into())))?);
    )*}};
}

/// A program in a window of [`SIDE`] pixels, whose coordinates count pixels.
macro_rules! program {
    ($($calls:tt)*) => {{
        let mut program = $crate::source::driver::tests::Program::with_window();
        calls!(program; $($calls)*);
        program
    }};
}

mod drawables;
mod embedded;
mod enums;
mod framebuffers;
mod gaps;
mod geometry;
mod layers;
mod pixels;
mod platform;
mod robustness;
mod state;
mod textures;
mod visuals;

use std::io::Cursor;

use self::enums::*;
use super::api::gl::*;
use super::{Options, Recording};
use crate::chip::command::{Command, Format};
use crate::chip::config::Chip;
use crate::chip::microcode::Firmware;
use crate::chip::{Gpu, Picture};
use crate::error::Result;
use crate::source::apitrace::writer::Writer;
use crate::source::{Caveats, Source};

const SIDE: i32 = 8;

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

struct Program {
    writer: Writer,
    options: Options,
}

fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// Counted from the bottom left.
fn pixel(picture: &Picture, x: u32, y: u32) -> &[u8] {
    &picture.rgb[3 * ((picture.height - 1 - y) * picture.width + x) as usize..][..3]
}

impl Program {
    fn new(version: u64) -> Self {
        Self { writer: Writer::new(version), options: Options::default() }
    }

    fn with_window() -> Self {
        let mut program = Self::new(6);
        calls!(program; glXCreateContext(1, 1, (), 1) = 100; glXMakeCurrent(1, 50, 100) = 1;);
        program.tell_size(SIDE, SIDE);
        program.count_pixels();
        program
    }

    fn count_pixels(&mut self) {
        calls!(self; glMatrixMode(PROJECTION); glOrtho(0, SIDE, 0, SIDE, 1, -1); glMatrixMode(MODELVIEW););
    }

    fn tell_size(&mut self, width: i32, height: i32) {
        let number = self.writer.enter("glViewport", &[0, 0, width, height].map(Into::into), true);
        self.writer.leave(number, None);
    }

    fn recording(&self) -> Recording {
        // fuzz/seed.sh collects these programs.
        if let Some(folder) = std::env::var_os("FUZZ_CORPUS").filter(|_| self.writer.bytes.len() < 16_384) {
            let name = format!("{:016x}", xxhash_rust::xxh3::xxh3_64(&self.writer.bytes));
            std::fs::write(std::path::Path::new(&folder).join(name), &self.writer.bytes).unwrap();
        }
        Recording::new(Cursor::new(self.writer.snappy(1 << 16))).unwrap().with_options(self.options)
    }

    fn commands(&self) -> Result<Vec<Command>> {
        let mut recording = self.recording();
        std::iter::from_fn(|| recording.next_command().transpose()).map(|next| Ok(next?.command)).collect()
    }

    fn unsupported(&self) -> Vec<(String, u64)> {
        self.caveats().unsupported
    }

    /// Checks that one thing is counted as left out, and that its description has `words`.
    #[track_caller]
    fn lacks(&self, words: &str) {
        let unsupported = self.unsupported();
        assert!(matches!(&unsupported[..], [(what, _)] if what.contains(words)), "{unsupported:?}");
    }

    fn caveats(&self) -> Caveats {
        let mut recording = self.recording();
        while recording.next_command().unwrap().is_some() {}
        recording.caveats()
    }

    /// The colour buffer at the end.
    fn picture(&self) -> Picture {
        let mut gpu = Gpu::new(&Chip::default(), Firmware::built_in()).unwrap();
        gpu.set_timed(false);
        let mut recording = self.recording();
        while let Some(numbered) = recording.next_command().unwrap() {
            gpu.execute(numbered).map_err(|fault| fault.error).unwrap();
        }
        gpu.settle().map_err(|fault| fault.error).unwrap();
        gpu.color().unwrap()
    }

    /// Checks pixels, counted from the bottom left, to within 1.
    #[track_caller]
    fn shows(&self, expected: &[(u32, u32, [u8; 3])]) {
        let picture = self.picture();
        for &(x, y, color) in expected {
            let found = pixel(&picture, x, y);
            assert!(found.iter().zip(color).all(|(a, b)| a.abs_diff(b) <= 1), "({x}, {y}) is {found:?}, not {color:?}");
        }
    }

    /// Covers the window, and checks its colour.
    #[track_caller]
    fn fills_with(&mut self, color: [u8; 3]) {
        calls!(self; glRecti(0, 0, SIDE, SIDE););
        self.shows(&[(3, 3, color)]);
    }
}

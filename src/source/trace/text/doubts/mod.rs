//! Ordinary mistakes in a trace that someone wrote by hand. Each is allowed, and usually gives a black frame.

use std::collections::{BTreeMap, BTreeSet};

use super::words::Words;
use crate::chip::command::{
    Buffers, Command, Compare, Handle, ImageKind, PixelFlags, Scalar, Topology, registers as reg, routine,
};
use crate::source::{Caveats, Encoder};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Mistake {
    NearBeyondFar,
    UnclearedDepth,
    SpareVertices,
}

#[derive(Default)]
pub struct Doubts {
    /// The depth buffers that still hold the zeros that they were made with.
    uncleared: BTreeSet<Handle>,
    /// The first of each kind.
    found: BTreeMap<Mistake, String>,
}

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

impl Doubts {
    pub fn caveats(&self) -> Caveats {
        Caveats { doubts: self.found.values().cloned().collect(), ..Caveats::default() }
    }

    fn add(&mut self, mistake: Mistake, line: u32, sentence: std::fmt::Arguments) {
        self.found.entry(mistake).or_insert_with(|| format!("line {line}: {sentence}"));
    }

    /// `words` are those after `perspective`.
    pub fn note_perspective(&mut self, mut words: Words) {
        if let Ok([_, near, far]) = words.floats()
            && near > far
        {
            let order = "`perspective` takes DEGREES NEAR FAR [ASPECT], where gluPerspective has the aspect second";
            self.add(
                Mistake::NearBeyondFar,
                words.line.number,
                format_args!("near ({near}) lies beyond far ({far}); {order}"),
            );
        }
    }

    /// `encoder` has the registers as the command's statement leaves them.
    pub fn note(&mut self, command: &Command, line: u32, encoder: &Encoder) {
        match command {
            Command::CreateImage { handle, shape, .. }
                if shape.kind == ImageKind::Surface && shape.format.is_depth() =>
            {
                self.uncleared.insert(*handle);
            }
            Command::CreateImage { handle, .. } | Command::WriteImage { handle, .. } => {
                _ = self.uncleared.remove(handle)
            }
            Command::Call { routine, arguments } => self.note_call(routine, arguments, line, encoder),
            _ => {}
        }
    }

    fn note_call(&mut self, name: &str, arguments: &[i64], line: u32, encoder: &Encoder) {
        match (name, arguments) {
            (routine::CLEAR, &[buffers]) if Buffers::from_cell(buffers).contains(Buffers::DEPTH) => {
                self.uncleared.remove(&encoder.get(reg::TARGET_DEPTH).image);
            }
            (routine::DRAW | routine::DRAW_INDEXED, &[topology, _, count]) if Topology::KIND.accepts(topology) => {
                let topology = Topology::from_cell(topology);
                if let spare @ 1.. = spare_vertices(topology, count) {
                    let sentence = format_args!(
                        "this draw of {} has {count} vertices, with {spare} left over at the end",
                        topology.name()
                    );
                    self.add(Mistake::SpareVertices, line, sentence);
                }
                self.note_draw(line, encoder);
            }
            (routine::PATCH, _) => self.note_draw(line, encoder),
            (routine::CLEAR | routine::SWAP | routine::RESET | routine::MIPMAP | routine::RIPMAP, _) => {}
            // A copy, or a routine of the user's, may fill any buffer.
            _ => self.uncleared.clear(),
        }
    }

    fn note_draw(&mut self, line: u32, encoder: &Encoder) {
        let flags = encoder.get(reg::PIXEL_FLAGS);
        let target = encoder.get(reg::TARGET_DEPTH).image;
        let wants_nearer = matches!(encoder.get(reg::DEPTH_FUNC), Compare::Less | Compare::LessEqual);
        if flags.contains(PixelFlags::DEPTH_TEST) && wants_nearer && self.uncleared.contains(&target) {
            let sentence =
                format_args!("the depth buffer was never cleared, so it holds 0 and the depth test fails; add `clear`");
            self.add(Mistake::UnclearedDepth, line, sentence);
        } else if flags.contains(PixelFlags::DEPTH_WRITE) {
            self.uncleared.remove(&target);
        }
    }
}

//! Ordinary mistakes in a trace that someone wrote by hand. Each is allowed, and gives a black or a wrong frame.
//!
//! Programs do many of these things on purpose. So a trace with no helper, as `convert` writes them, is told of few.

mod draws;
mod images;
mod numbers;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use self::images::Images;
use crate::chip::command::{
    Buffers, Command, Handle, ImageKind, RasterFlags, Scalar, Topology, registers as reg, routine,
};
use crate::source::{Caveats, Encoder};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mistake {
    PerspectiveOrder,
    RotateOrder,
    ColorOutOfRange,
    SpotInDegrees,
    ViewportWithoutSize,
    SpareVertices,
    OnePoint,
    UnequalTargets,
    MissingBuffer,
    UnclearedDepth,
    UnwrittenDepth,
    EmptyTexture,
    NoTextureCoordinates,
    NoLight,
    NoLighting,
    NoFactors,
    NoBlending,
    ClearedAway,
    TextureShown,
}

#[derive(Default)]
pub struct Doubts {
    has_helpers: bool,
    /// Whether a routine of the user's has run, which may have changed any register and any image.
    has_lost_track: bool,
    /// Of the statement in hand.
    line: u32,
    images: Images,
    /// The colour target of the frame's latest draw, and the line of a clear that has wiped it since.
    drawn_to: Option<Handle>,
    wiped_at: Option<u32>,
    /// The first of each kind.
    found: BTreeMap<Mistake, String>,
    /// State that has no effect without other state. It is a mistake only if no draw has had both by the frame's end.
    suspected: BTreeMap<Mistake, String>,
    disproved: BTreeSet<Mistake>,
}

impl Doubts {
    pub fn caveats(&self) -> Caveats {
        let is_told = |mistake| self.has_helpers || matches!(mistake, Mistake::SpareVertices | Mistake::UnclearedDepth);
        let told = self.found.iter().filter(|&(&mistake, _)| is_told(mistake)).map(|(_, sentence)| sentence.clone());
        Caveats { doubts: told.collect(), ..Caveats::default() }
    }

    fn add(&mut self, mistake: Mistake, sentence: impl Display) {
        self.found.entry(mistake).or_insert_with(|| format!("line {}: {sentence}", self.line));
    }

    fn suspect(&mut self, mistake: Mistake, sentence: &str) {
        self.suspected.entry(mistake).or_insert_with(|| format!("line {}: {sentence}", self.line));
    }

    pub fn note_helper(&mut self) {
        self.has_helpers = true;
    }

    /// `encoder` has the registers as the command's statement leaves them.
    pub fn note(&mut self, command: &Command, line: u32, encoder: &Encoder) {
        self.line = line;
        match command {
            Command::CreateImage { handle, shape, .. } => self.images.create(*handle, *shape),
            Command::WriteImage { handle, level, .. } => self.images.fill(*handle, *level),
            Command::Destroy { handle } | Command::CreateBuffer { handle, .. } => self.images.destroy(*handle),
            _ if self.has_lost_track => {}
            Command::Set { register, cells } => self.note_numbers(*register, cells),
            Command::Call { routine, arguments } => self.note_call(routine, arguments, encoder),
            Command::WriteBuffer { .. } => {}
        }
    }

    fn note_call(&mut self, name: &str, arguments: &[i64], encoder: &Encoder) {
        match (name, arguments) {
            (routine::CLEAR, &[buffers]) => self.note_clear(Buffers::from_cell(buffers), encoder),
            (routine::DRAW | routine::DRAW_INDEXED, &[topology, _, count]) if Topology::KIND.accepts(topology) => {
                self.check_vertices(Topology::from_cell(topology), count, encoder);
                self.note_draw(encoder, false);
            }
            (routine::PATCH, _) => self.note_draw(encoder, true),
            (routine::MIPMAP | routine::RIPMAP, &[image, ..]) => self.images.build_levels(Handle(image as u32)),
            (routine::COPY, _) => {
                let target = encoder.get(reg::BLIT_TARGET);
                self.images.fill(target.image, target.level);
                self.disproved.insert(Mistake::UnwrittenDepth);
                self.drawn_to = None;
                self.wiped_at = None;
            }
            (routine::SWAP, _) => self.note_swap(encoder),
            (routine::RESET, _) => {}
            _ => self.has_lost_track = true,
        }
    }

    fn note_clear(&mut self, buffers: Buffers, encoder: &Encoder) {
        if buffers.contains(Buffers::COLOR) {
            let target = encoder.get(reg::TARGET_COLOR);
            self.images.fill(target.image, target.level);
            let is_whole = !encoder.get(reg::RASTER_FLAGS).contains(RasterFlags::SCISSOR)
                && encoder.get(reg::COLOR_WRITE).is_all();
            if is_whole && self.drawn_to == Some(target.image) {
                self.wiped_at = Some(self.line);
            }
        }
        if buffers.contains(Buffers::DEPTH) {
            let target = encoder.get(reg::TARGET_DEPTH);
            self.images.fill(target.image, target.level);
            // Such a clear gives the test something to work on.
            if encoder.get(reg::CLEAR_DEPTH) != 1 {
                self.disproved.insert(Mistake::UnwrittenDepth);
            }
        }
    }

    fn note_swap(&mut self, encoder: &Encoder) {
        let target = self.images.shape(encoder.get(reg::TARGET_COLOR).image);
        if !encoder.get(reg::DISPLAY_BACK).is_some() && target.is_some_and(|shape| shape.kind != ImageKind::Surface) {
            self.add(Mistake::TextureShown, "this shows a texture; to go back, `set target.color window`");
        }
        for (mistake, sentence) in std::mem::take(&mut self.suspected) {
            if !self.disproved.contains(&mistake) {
                self.found.entry(mistake).or_insert(sentence);
            }
        }
        self.drawn_to = None;
        if let Some(line) = self.wiped_at.take() {
            self.add(Mistake::ClearedAway, format_args!("the `clear` of line {line} has wiped out the frame's draws"));
        }
    }
}

//! The quad: 2×2 pixels with a mask of their samples, which is what the pixel stages work on.

use std::hint::cold_path;
use std::rc::Rc;

use fixed::types::U32F0;

use super::Primitive;

/// A quad's place, and the samples of it that are covered.
#[derive(Debug, Clone, Copy, Default)]
pub struct Coverage {
    pub x: u16,
    pub y: u16,
    pub mask: u32,
}

impl Coverage {
    /// Those that have a sample in the mask, from the bottom left of the target.
    pub fn pixels(self) -> impl Iterator<Item = (u32, u32)> {
        let lanes = (0..4).filter(move |lane| lanes_of(self.mask) >> lane & 1 == 1);
        lanes.map(move |lane| (u32::from(self.x) + lane % 2, u32::from(self.y) + lane / 2))
    }

    #[inline(always)]
    pub fn quad(self) -> Quad {
        let mut quad = Quad::default();
        self.place(&mut quad);
        quad
    }

    /// Makes a used quad this one, but for its entry.
    #[inline(always)]
    pub(super) fn place(self, quad: &mut Quad) {
        quad.x = self.x;
        quad.y = self.y;
        quad.mask = self.mask;
        quad.covered = lanes_of(self.mask) as u8;
        quad.depth_lanes = [0; 2];
        quad.color = Default::default();
        quad.primitive = None;
    }
}

/// A primitive's place in the table of those in flight. Above it is a serial number, since places are used again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry(pub u32);

impl Entry {
    /// Enough for two banks of the largest table.
    const INDEX_BITS: u32 = 13;
    pub const BITS: u32 = Self::INDEX_BITS + u16::BITS;

    pub fn new(index: usize, serial: u16) -> Self {
        Self(u32::from(serial) << Self::INDEX_BITS | index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize % (1 << Self::INDEX_BITS)
    }

    pub fn serial(self) -> u16 {
        (self.0 >> Self::INDEX_BITS) as u16
    }
}

/// 2×2 pixels. Lanes are numbered as in [`crate::chip::number::lanes`].
#[derive(Clone, Default)]
pub struct Quad {
    pub entry: Entry,
    /// The position of lane 0; both are even.
    pub x: u16,
    pub y: u16,
    /// The samples that are still alive: four bits, one a lane, for each sample.
    pub mask: u32,
    /// The lanes that the rasterizer covered.
    pub covered: u8,
    /// In lockstep, the lanes whose depth the framebuffer stage reads, and those that it writes.
    pub depth_lanes: [u8; 2],
    /// From the fragment stage on.
    pub color: [Rgba8; 4],
    /// The depth or stencil that the fragment stage took from `pixels.source`.
    pub replacement: [U32F0; 4],
    /// Only for taps, which may look at a quad when its entry has long been reused.
    pub primitive: Option<Rc<Primitive>>,
}

/// A colour as four bytes, red in the lowest. A blit of depths has a stored depth word here.
#[derive(Clone, Copy, Default)]
pub struct Rgba8(pub i32);

/// Multiplying a mask of lanes by this repeats it for every sample.
pub const ALL_SAMPLES: u32 = 0x1111_1111;

/// The lanes that have any sample in `mask`.
#[inline(always)]
pub fn lanes_of(mask: u32) -> u32 {
    if mask <= 0xf {
        return mask;
    }
    cold_path();
    let halves = mask | mask >> 16;
    let quarters = halves | halves >> 8;
    (quarters | quarters >> 4) & 0xf
}

/// The number of lanes in a mask of four bits. The baseline x86-64 has no instruction for it.
#[inline(always)]
pub fn lane_count(lanes: u32) -> u32 {
    const COUNTS: &[u8; 16] = &[0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
    COUNTS[lanes as usize % 16].into()
}

impl Quad {
    #[inline(always)]
    pub fn position(&self) -> (i32, i32) {
        (self.x.into(), self.y.into())
    }

    #[inline(always)]
    pub fn lane_position(&self, lane: usize) -> (i32, i32) {
        (i32::from(self.x) + (lane & 1) as i32, i32::from(self.y) + (lane >> 1) as i32)
    }

    #[inline(always)]
    pub fn live_lanes(&self) -> u32 {
        lanes_of(self.mask)
    }

    #[inline(always)]
    pub fn keep_lanes(&mut self, lanes: u32) {
        self.mask &= lanes * ALL_SAMPLES;
    }
}

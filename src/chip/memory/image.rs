//! Reads and writes the pixels of one level of an image.

use super::texel::{decode, depth};
use super::{Layout, Slot, s3tc};
use crate::chip::command::{Format, ImageShape, Rect};
use crate::chip::number::lanes::{Lanes, Simd, lanes};

/// One level of an image, from some layer on: where its bytes are in the store, and where the chip has them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct View {
    pub slot: Slot,
    pub format: Format,
    pub width: u32,
    pub height: u32,
    pub layers: u32,
    pub samples: u32,
    /// In the store, each sample has a plane of its own, as a layer does.
    pub offset: usize,
    pub plane_bytes: usize,
    pub pitch: usize,
    pub layout: Layout,
}

/// The bytes of a row and of a plane in the store. Both sides are padded to even, so that every quad is whole.
pub(super) fn strides(shape: &ImageShape, level: u32) -> (u64, u64) {
    let [width, height, _] = shape.level_size(level).map(|side| side.next_multiple_of(2));
    (shape.format.bytes([width, 1, 1]), shape.format.bytes([width, height, 1]))
}

impl View {
    pub fn rect(&self) -> Rect {
        Rect::of_size(self.width, self.height)
    }

    /// The same level from `layer` on.
    pub fn at_layer(mut self, layer: u32) -> View {
        self.layers -= layer;
        self.offset += self.plane_bytes * layer as usize;
        self.layout.base = self.layout.base.wrapping_add(self.layout.layer_bytes.wrapping_mul(layer));
        self
    }

    /// Whether both are the same slice of the same image.
    pub fn is(&self, other: &View) -> bool {
        (self.slot, self.offset) == (other.slot, other.offset)
    }

    /// Whether `other` is one of this view's layers.
    pub fn includes(&self, other: &View) -> bool {
        self.slot == other.slot
            && (self.offset..self.offset + self.plane_bytes * self.layers as usize).contains(&other.offset)
    }

    /// Where block (x, y) of a layer or sample starts in the image's bytes.
    #[inline(always)]
    pub fn position(&self, x: i32, y: i32, plane: u32) -> usize {
        self.offset
            + self.plane_bytes * plane as usize
            + self.pitch * y as usize
            + self.format.block_bytes() * x as usize
    }

    /// A pixel as stored. The format is not compressed.
    #[inline(always)]
    pub fn raw(&self, bytes: &[u8], x: i32, y: i32, plane: u32) -> i32 {
        let at = self.position(x, y, plane);
        match self.format.block_bytes() {
            4 => word::<4>(bytes, at),
            2 => word::<2>(bytes, at),
            _ => word::<1>(bytes, at),
        }
    }

    /// A pixel as an rgba8 word.
    #[inline(always)]
    pub fn color(&self, bytes: &[u8], x: i32, y: i32, plane: u32) -> i32 {
        if self.format.is_compressed() {
            let block = &bytes[self.position(x >> 2, y >> 2, plane)..];
            s3tc::texel(self.format, block, (4 * (y & 3) + (x & 3)) as u32)
        } else {
            decode(self.format, self.raw(bytes, x, y, plane))
        }
    }

    /// The mean of a pixel's samples, channel by channel.
    #[inline(always)]
    pub fn resolved(&self, bytes: &[u8], x: i32, y: i32, layer: u32) -> [u8; 4] {
        if self.samples == 1 {
            return self.color(bytes, x, y, layer).to_le_bytes();
        }
        let mut sums = [self.samples / 2; 4];
        for sample in 0..self.samples {
            let channels = self.color(bytes, x, y, sample).to_le_bytes();
            sums = std::array::from_fn(|index| sums[index] + u32::from(channels[index]));
        }
        sums.map(|sum| (sum / self.samples) as u8)
    }

    /// A pixel of a depth format: 24 bits of depth above 8 of stencil.
    pub fn depth_stencil(&self, bytes: &[u8], x: i32, y: i32, plane: u32) -> i32 {
        let raw = self.raw(bytes, x, y, plane);
        if self.format == Format::Depth16 { depth(self.format, raw) << 8 } else { raw }
    }

    /// The quad whose lane 0 is at (x, y). `WORDS` promises pixels of four bytes.
    #[inline(always)]
    pub fn quad<'a, S: Simd, const WORDS: bool>(
        &self,
        simd: S,
        bytes: &'a mut [u8],
        (x, y): (i32, i32),
        plane: u32,
    ) -> StoredQuad<'a> {
        let pixel_bytes = if WORDS { 4 } else { self.format.block_bytes() };
        let at = self.offset + self.plane_bytes * plane as usize + self.pitch * y as usize + pixel_bytes * x as usize;
        let (low, high) = bytes[at..].split_at_mut(self.pitch);
        // The host does not foresee a walk by tiles. The tile to the right is the likely next.
        simd.prefetch(low, 64);
        simd.prefetch(high, 64);
        StoredQuad([&mut low[..2 * pixel_bytes], &mut high[..2 * pixel_bytes]])
    }

    /// Sets the bits of `mask` in every sample of `rect` to those of `raw`.
    pub fn fill(&self, bytes: &mut [u8], rect: Rect, raw: i32, mask: i32) {
        match self.format.block_bytes() {
            4 => self.fill_pixels::<4>(bytes, rect, raw, mask),
            2 => self.fill_pixels::<2>(bytes, rect, raw, mask),
            _ => self.fill_pixels::<1>(bytes, rect, raw, mask),
        }
    }

    fn fill_pixels<const N: usize>(&self, bytes: &mut [u8], rect: Rect, raw: i32, mask: i32) {
        let fill = |pixel: &mut [u8; N]| {
            let filled = word::<N>(pixel, 0) & !mask | raw & mask;
            pixel.copy_from_slice(&filled.to_le_bytes()[..N]);
        };
        for sample in 0..self.samples {
            let corner = self.position(rect.x, rect.y, sample);
            for start in (0..rect.height as usize).map(|row| corner + row * self.pitch) {
                // A timed clear comes in rows of eight pixels, which then need no loop.
                let (eights, rest) = bytes[start..][..rect.width as usize * N].as_chunks_mut().0.as_chunks_mut::<8>();
                eights.iter_mut().for_each(|eight| eight.iter_mut().for_each(fill));
                rest.iter_mut().for_each(fill);
            }
        }
    }

    /// The rows of each layer and sample in turn, without their padding.
    pub fn rows<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let rows = self.height.div_ceil(self.format.block_side());
        let length = self.format.bytes([self.width, 1, 1]);
        let row = move |at: u32| &bytes[self.position(0, (at % rows) as i32, at / rows)..][..length as usize];
        (0..self.layers * self.samples * rows).map(row)
    }
}

/// The bytes of a quad's two rows.
pub struct StoredQuad<'a>([&'a mut [u8]; 2]);

impl StoredQuad<'_> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Lanes<S> {
        #[inline(always)]
        fn load<const N: usize>([low, high]: &[&mut [u8]; 2]) -> [i32; 4] {
            [word::<N>(low, 0), word::<N>(low, N), word::<N>(high, 0), word::<N>(high, N)]
        }
        match self.0[0].len() {
            8 => lanes(simd, load::<4>(&self.0)),
            4 => lanes(simd, load::<2>(&self.0)),
            _ => lanes(simd, load::<1>(&self.0)),
        }
    }

    #[inline(always)]
    pub fn store(self, raw: [i32; 4]) {
        #[inline(always)]
        fn store<const N: usize>(rows: [&mut [u8]; 2], raw: [i32; 4]) {
            for (row, pair) in rows.into_iter().enumerate() {
                pair[..N].copy_from_slice(&raw[2 * row].to_le_bytes()[..N]);
                pair[N..2 * N].copy_from_slice(&raw[2 * row + 1].to_le_bytes()[..N]);
            }
        }
        match self.0[0].len() {
            8 => store::<4>(self.0, raw),
            4 => store::<2>(self.0, raw),
            _ => store::<1>(self.0, raw),
        }
    }
}

/// The little-endian word of N bytes at `at`.
#[inline(always)]
pub fn word<const N: usize>(bytes: &[u8], at: usize) -> i32 {
    let mut word = [0; 4];
    word[..N].copy_from_slice(&bytes[at..at + N]);
    i32::from_le_bytes(word)
}

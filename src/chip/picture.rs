//! Reads a surface out of the chip.

use crate::chip::command::Format;
use crate::chip::memory::{Store, View};

/// The pixels of a frame.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Red, green and blue bytes, row by row from the top.
    pub rgb: Vec<u8>,
}

/// One number for each pixel: its alpha, its depth or its stencil.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Buffer<T> {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Row by row from the top.
    pub values: Vec<T>,
}

impl Picture {
    pub(super) fn of(view: &View, store: &Store) -> Picture {
        let bytes = store.bytes(view.slot);
        let width = view.width as usize;
        let mut rgb = vec![0; 3 * width * view.height as usize];
        for (y, row) in (0..).zip(rgb.as_chunks_mut::<3>().0.chunks_mut(width).rev()) {
            if matches!(view.format, Format::Rgba8 | Format::Rgbx8) && view.samples == 1 {
                drop_alpha(bytes[view.position(0, y, 0)..].as_chunks().0, row);
            } else {
                (0..).zip(row).for_each(|(x, pixel)| pixel.copy_from_slice(&view.resolved(bytes, x, y, 0)[..3]));
            }
        }
        Picture { width: view.width, height: view.height, rgb }
    }

    /// Some of an image's pixels, at most `side` each way, over a chequered ground that shows their alpha.
    pub(super) fn thumbnail(view: &View, store: &Store, side: u32) -> Picture {
        let step = view.width.max(view.height).div_ceil(side);
        let (width, height) = (view.width.div_ceil(step), view.height.div_ceil(step));
        let pixel = |x: u32, y: u32| {
            let [color @ .., alpha] = view
                .color(store.bytes(view.slot), (x * step) as i32, (y * step) as i32, 0)
                .to_le_bytes()
                .map(u32::from);
            let ground = 112 + 32 * ((x / 4 + y / 4) % 2);
            color.map(|channel| ((channel * alpha + ground * (255 - alpha)) / 255) as u8)
        };
        let rgb = (0..height).rev().flat_map(|y| (0..width).flat_map(move |x| pixel(x, y))).collect();
        Picture { width, height, rgb }
    }
}

/// Four pixels at a time, in words.
fn drop_alpha(stored: &[[u8; 4]], row: &mut [[u8; 3]]) {
    let (fours, rest) = row.as_chunks_mut::<4>();
    let (stored_fours, stored_rest) = stored.split_at(4 * fours.len());
    for (four, stored) in fours.iter_mut().zip(stored_fours.as_chunks::<4>().0) {
        let [a, b, c, d] = stored.map(|pixel| u128::from(u32::from_le_bytes(pixel) & 0xff_ffff));
        four.as_flattened_mut().copy_from_slice(&(a | b << 24 | c << 48 | d << 72).to_le_bytes()[..12]);
    }
    rest.iter_mut().zip(stored_rest).for_each(|(pixel, stored)| pixel.copy_from_slice(&stored[..3]));
}

impl<T: Copy> Buffer<T> {
    fn of(view: &View, value: impl Fn(i32, i32) -> T) -> Self {
        let row = |y| (0..view.width as i32).map(move |x| (x, y));
        let values = (0..view.height as i32).rev().flat_map(row).map(|(x, y)| value(x, y)).collect();
        Self { width: view.width, height: view.height, values }
    }

    pub(crate) fn map<U>(&self, part: impl Fn(T) -> U) -> Buffer<U> {
        Buffer { width: self.width, height: self.height, values: self.values.iter().copied().map(part).collect() }
    }
}

pub(super) fn alpha(view: &View, store: &Store) -> Buffer<u8> {
    Buffer::of(view, |x, y| view.resolved(store.bytes(view.slot), x, y, 0)[3])
}

/// 24 bits of depth above 8 of stencil, of each pixel's first sample.
pub(super) fn depth_stencil(view: &View, store: &Store) -> Buffer<u32> {
    Buffer::of(view, |x, y| view.depth_stencil(store.bytes(view.slot), x, y, 0) as u32)
}

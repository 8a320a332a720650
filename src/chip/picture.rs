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

impl Picture {
    pub(super) fn of(view: &View, store: &Store) -> Picture {
        let (bytes, width) = (store.bytes(view.slot), view.width as usize);
        let mut rgb = vec![0; 3 * width * view.height as usize];
        for (y, row) in (0..).zip(rgb.as_chunks_mut::<3>().0.chunks_mut(width).rev()) {
            if view.format == Format::Rgba8 && view.samples == 1 {
                let stored = bytes[view.position(0, y, 0)..].as_chunks::<4>().0;
                row.iter_mut().zip(stored).for_each(|(pixel, &[red, green, blue, _])| *pixel = [red, green, blue]);
            } else {
                (0..).zip(row).for_each(|(x, pixel)| pixel.copy_from_slice(&view.resolved(bytes, x, y, 0)[..3]));
            }
        }
        Picture { width: view.width, height: view.height, rgb }
    }
}

pub(super) fn depth_stencil(view: &View, store: &Store) -> Vec<u32> {
    let bytes = store.bytes(view.slot);
    let row = |y| (0..view.width as i32).map(move |x| view.depth_stencil(bytes, x, y, 0) as u32);
    (0..view.height as i32).rev().flat_map(row).collect()
}

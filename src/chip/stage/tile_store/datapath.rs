//! Resolves a tile's samples.

use crate::chip::command::Rect;
use crate::chip::memory::texel::{NO_DITHER, encode};
use crate::chip::memory::{Store, View};

/// Sets the pixels of `rect` in `target` to the means of those in `source`.
pub fn resolve(store: &mut Store, source: &View, target: &View, rect: Rect) {
    for y in rect.y..rect.top() {
        for x in rect.x..rect.right() {
            let mean = i32::from_le_bytes(source.resolved(store.bytes(source.slot), x, y, 0));
            let pixel = Rect { x, y, width: 1, height: 1 };
            target.fill(store.bytes_mut(target.slot), pixel, encode(target.format, mean, NO_DITHER), -1);
        }
    }
}

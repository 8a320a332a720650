//! Which image a swap shows.

use super::Processor;
use crate::chip::command::{Handle, ImageKind, ImageShape, Slice, registers as reg};
use crate::chip::memory::{Store, View};
use crate::error::{Result, bail};

/// The front buffer that the chip makes for a resolve when the trace has none that fits.
const OWN_FRONT: Handle = Handle(u32::MAX);

/// The most that `display.scale` may be.
pub(super) const MAX_SCALE: u32 = 4;

pub struct Flip {
    pub back: View,
    /// The image that takes a copy of it.
    pub front: Option<View>,
    pub shown: View,
}

impl Processor {
    pub(super) fn back_buffer(&self, store: &Store) -> Result<View> {
        let named = [self.registers.get(reg::DISPLAY_BACK), self.registers.get(reg::TARGET_COLOR).image];
        let Some(handle) = named.into_iter().find(|handle| handle.is_some()) else {
            bail!(
                "a swap has nothing to show: `display.back` and `target.color` are both 0; in a text trace, `window` sets one"
            );
        };
        let view = store.view(Slice::of(handle)).map_err(|error| error.at("display.back"))?;
        if view.format.is_compressed() || view.format.is_depth() {
            bail!("a swap cannot show image {handle}, whose format is {}", view.format.name());
        }
        Ok(view)
    }

    pub(super) fn resolve_target(&mut self, store: &mut Store, back: &View, scale: u32) -> Result<View> {
        let shape = ImageShape::surface(back.format, (back.width / scale).max(1), (back.height / scale).max(1));
        let fits = |handle: &Handle| {
            store.shape(*handle).is_ok_and(|front| front == shape)
                && store.view(Slice::of(*handle)).is_ok_and(|front| !front.is(back))
        };
        let front = [self.registers.get(reg::DISPLAY_FRONT), OWN_FRONT].into_iter().find(fits);
        if front.is_none() {
            store.create_image(OWN_FRONT, shape, None)?;
        }
        let front = front.unwrap_or(OWN_FRONT);
        self.resolved = Some(front);
        store.view(Slice::of(front))
    }

    /// The surface and the bytes that scan-out reads: a front buffer, or until there is one a picture's worth of the
    /// back buffer. A texture that is being drawn into is not on display.
    pub fn displayed(&self, store: &Store) -> Option<(View, u32)> {
        let back = [self.registers.get(reg::DISPLAY_BACK), self.registers.get(reg::TARGET_COLOR).image];
        let is_surface = |&handle: &Handle| {
            store.has(handle) && store.shape(handle).is_ok_and(|shape| shape.kind == ImageKind::Surface)
        };
        let shown = [OWN_FRONT, self.registers.get(reg::DISPLAY_FRONT)].into_iter().chain(back).find(is_surface)?;
        let view = store.view(Slice::of(shown)).ok()?;
        let scale = if back.contains(&shown) { self.registers.get(reg::DISPLAY_SCALE).clamp(1, MAX_SCALE) } else { 1 };
        let [width, height] = view.layout.tile_size();
        let bytes = (view.width.div_ceil(width) * view.height.div_ceil(height)) << view.layout.bytes_shift;
        Some((view, bytes / (view.samples * scale * scale)))
    }

    pub fn plan_flip(&self, store: &Store) -> Result<Flip> {
        let back = self.back_buffer(store)?;
        let handle = self.registers.get(reg::DISPLAY_FRONT);
        let mut front = None;
        if handle.is_some() && self.resolved != Some(handle) {
            let view = store.view(Slice::of(handle)).map_err(|error| error.at("display.front"))?;
            let fits = view.format == back.format && view.rect() == back.rect() && view.samples == back.samples;
            front = fits.then_some(view);
        }
        let shown = self.resolved.map_or(Ok(back), |resolved| store.view(Slice::of(resolved)))?;
        Ok(Flip { back, front, shown })
    }

    /// Ends a frame, and returns its picture. Real chips flip; a free copy has the same time and keeps the back buffer.
    pub fn flip(&mut self, store: &mut Store) -> Result<View> {
        let Flip { back, front, shown } = self.plan_flip(store)?;
        if let Some(front) = front {
            store.copy_start(back.slot, front.slot, back.plane_bytes * back.samples as usize);
        }
        Ok(shown)
    }
}

//! Points the chip at a window or a framebuffer object, and starts draws.

use std::sync::Arc;

use crate::chip::command::{Buffers, Channels, Handle, PixelFlags, Rect, Slice, registers as reg};
use crate::error::Result;
use crate::source::Encoder;
use crate::source::driver::api::{Outcome, Stop, require};
use crate::source::driver::device::CALL_WORK;
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::surface::{Surface, Targets};
use crate::source::driver::state::window::ColorBuffers;

impl Driver {
    /// `None` for an incomplete framebuffer object, and for a window that has no buffers yet.
    fn find_targets(&self, role: Role) -> Option<Targets> {
        if let Some(key) = self.gl.framebuffer(role) {
            return self.objects.targets(key, role);
        }
        let (handle, buffers) = match role {
            Role::Draw => (self.platform.binding.draw, self.gl.color.draw_buffers),
            Role::Read if self.gl.transfer.reads_front => (self.platform.binding.read, ColorBuffers::FRONT),
            Role::Read => (self.platform.binding.read, ColorBuffers::BACK),
        };
        Some(self.drawables.planes(handle)?.targets(buffers))
    }

    /// Done at once rather than at the next draw, since a snapshot or the end of the recording may come first.
    pub fn write_targets(&mut self) {
        self.point_chip_at(self.find_targets(Role::Draw));
        let Some(planes) = self.drawables.planes(self.platform.binding.draw) else { return };
        let (back, front) = match self.gl.color.draw_buffers {
            ColorBuffers::FRONT => (planes.front(), None),
            _ => (&planes.back, planes.front.as_ref()),
        };
        self.device.encoder.set(reg::DISPLAY_BACK, back.slice.image);
        self.device.encoder.set(reg::DISPLAY_FRONT, front.map_or(Handle::NONE, |front| front.slice.image));
        self.displayed = [Some(back), front].map(|surface| surface.map(|surface| Arc::clone(&surface.memory)));
    }

    /// With `None` the chip keeps the targets that it has, and nothing may be drawn.
    pub fn point_chip_at(&mut self, targets: Option<Targets>) {
        self.dirty |= Dirty::RASTER | Dirty::FRAGMENT | Dirty::TRANSFORM;
        let targets = targets.filter(|targets| !targets.colors.is_empty() || !targets.planes().is_empty());
        self.can_draw = targets.is_some();
        let Some(targets) = targets else { return };
        self.targets = targets;
        let color = self.targets.colors.first().map_or(Slice::NONE, |surface| surface.slice);
        self.device.encoder.set(reg::TARGET_COLOR, color);
        self.write_depth_target(Buffers::DEPTH);
    }

    /// Gives the chip the image that has `planes`.
    pub fn write_depth_target(&mut self, planes: Buffers) {
        let slice = self.targets.depth_stencil(planes).map_or(Slice::NONE, |surface| surface.slice);
        self.device.encoder.set(reg::TARGET_DEPTH, slice);
    }

    /// Comes before all that writes to the draw buffers. It is an error if there are none.
    pub fn start_drawing(&mut self) -> Outcome {
        require(!self.gl.is_selecting)?;
        match self.gl.framebuffer(Role::Draw) {
            None => self.start_drawing_window()?,
            // An attached texture may have been defined anew.
            Some(_) if self.dirty.contains(Dirty::TEXTURES) => self.write_targets(),
            Some(_) => {}
        }
        self.gl.viewport.set_in = None;
        self.has_drawn_in_frame |= self.can_draw;
        require(self.can_draw)
    }

    /// What glCopyPixels, glCopyTexImage, glAccum and blits read.
    pub fn read_targets(&mut self) -> Outcome<Targets> {
        if self.gl.framebuffer(Role::Read).is_none() {
            self.planes(self.platform.binding.read)?;
        }
        self.find_targets(Role::Read).ok_or(Stop::Invalid)
    }

    /// The pixels that clears, blits and glAccum may change.
    pub fn scissored_rect(&self) -> Rect {
        let scissor = self.gl.scissor.0.filter(|_| self.gl.is_on(Capability::Scissor));
        scissor.map_or(self.targets.rect(), |scissor| scissor.intersect(self.targets.rect()))
    }

    pub fn is_multisampled(&self) -> bool {
        self.targets.samples > 1 && self.gl.is_on(Capability::Multisample)
    }

    /// The channels of a draw buffer that may change.
    pub fn color_mask(&self, surface: &Surface) -> Channels {
        if self.targets.writes_color { self.gl.color.mask & surface.channels } else { Channels::empty() }
    }

    /// Starts a draw or a clear.
    pub fn launch(&mut self, draw: impl Fn(&mut Encoder)) -> Outcome {
        self.device.spend(CALL_WORK)?;
        if self.targets.colors.len() > 1 {
            self.launch_for_other_colors(&draw)?;
        }
        draw(&mut self.device.encoder);
        Ok(())
    }

    /// The chip has one colour target, so it draws once for each. All but the last time it tests against a copy of
    /// depth and stencil, and counts no samples.
    fn launch_for_other_colors(&mut self, draw: &dyn Fn(&mut Encoder)) -> Result<()> {
        let encoder = &self.device.encoder;
        let (color, depth) = (encoder.get(reg::TARGET_COLOR), encoder.get(reg::TARGET_DEPTH));
        let mask = encoder.get(reg::COLOR_WRITE);
        let query = encoder.get(reg::QUERY);
        let may_write = encoder.get(reg::PIXEL_FLAGS).intersects(PixelFlags::DEPTH_WRITE | PixelFlags::STENCIL_TEST);
        let targets = self.targets.clone();
        let tested = targets.depth.iter().chain(&targets.stencil).find(|surface| may_write && surface.slice == depth);
        for surface in targets.colors[1..].iter().filter(|_| !mask.is_empty()) {
            self.device.spend(CALL_WORK)?;
            let copy = tested.map(|tested| tested.duplicate(&mut self.device)).transpose()?;
            let channels = self.color_mask(surface);
            let encoder = &mut self.device.encoder;
            encoder.set(reg::TARGET_COLOR, surface.slice);
            encoder.set(reg::TARGET_DEPTH, copy.as_ref().map_or(depth, |copy| copy.slice));
            encoder.set(reg::COLOR_WRITE, channels);
            encoder.set(reg::QUERY, 0);
            draw(encoder);
        }
        let encoder = &mut self.device.encoder;
        encoder.set(reg::TARGET_COLOR, color);
        encoder.set(reg::TARGET_DEPTH, depth);
        encoder.set(reg::COLOR_WRITE, mask);
        encoder.set(reg::QUERY, query);
        Ok(())
    }
}

//! Points the chip at a window's buffers, and starts draws.

use crate::chip::command::{Format, Handle, ImageShape, PixelFlags, Slice, registers as reg};
use crate::error::Result;
use crate::source::Encoder;
use crate::source::driver::api::{Outcome, Stop};
use crate::source::driver::device::CALL_WORK;
use crate::source::driver::instance::Driver;
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::window::{ColorBuffers, Window};

/// A recording does not show the end of an X window, so past this many the one least recently made is freed.
const MAX_WINDOWS: usize = 16;

/// The size of a window about which a recording says nothing.
const UNKNOWN_SIZE: [u32; 2] = [32, 32];

impl Driver {
    pub fn window(&self) -> Option<&Window> {
        self.windows.get(self.platform.binding.draw)
    }

    pub fn ensure_window(&mut self) -> Result<()> {
        if self.window().is_some() {
            return Ok(());
        }
        self.create_window(self.windows.0.last().map_or(UNKNOWN_SIZE, |window| window.size), false)
    }

    pub fn create_window(&mut self, size: [u32; 2], is_measured: bool) -> Result<()> {
        let drawable = self.platform.binding.draw;
        self.windows.0.retain(|window| window.drawable != drawable);
        if self.windows.0.len() == MAX_WINDOWS {
            self.windows.0.remove(0);
        }
        let mut surface = |format| self.device.create_image(ImageShape::surface(format, size[0], size[1]));
        let (back, front, depth) =
            (surface(Format::Rgba8)?, surface(Format::Rgba8)?, surface(Format::Depth24Stencil8)?);
        self.windows.0.push(Window { drawable, size, is_measured, back, front, depth });
        self.write_targets();
        Ok(())
    }

    /// Done at once rather than at the next draw, since a snapshot or the end of the recording may come first.
    pub fn write_targets(&mut self) {
        self.dirty |= Dirty::RASTER | Dirty::FRAGMENT | Dirty::TRANSFORM;
        let Some(window) = self.windows.get(self.platform.binding.draw) else { return };
        let (color, front) = match self.gl.color.draw_buffers {
            ColorBuffers::FRONT => (window.front.handle, Handle::NONE),
            _ => (window.back.handle, window.front.handle),
        };
        let encoder = &mut self.device.encoder;
        encoder.set(reg::TARGET_COLOR, Slice::of(color));
        encoder.set(reg::TARGET_DEPTH, Slice::of(window.depth.handle));
        encoder.set(reg::DISPLAY_BACK, color);
        encoder.set(reg::DISPLAY_FRONT, front);
    }

    /// What glCopyPixels and glCopyTexImage read, and its size.
    pub fn read_buffer(&mut self, is_depth: bool) -> Outcome<(Slice, [u32; 2])> {
        self.gl.programmable.refuse_framebuffer()?;
        self.ensure_window()?;
        let window = self.windows.get(self.platform.binding.read).or(self.window()).ok_or(Stop::Invalid)?;
        let color = if self.gl.transfer.reads_front { &window.front } else { &window.back };
        Ok((Slice::of(if is_depth { window.depth.handle } else { color.handle }), window.size))
    }

    /// Starts a draw. The chip has one colour target, so for both buffers it draws twice, and only the second
    /// time changes depth, stencil and the query.
    pub fn launch(&mut self, draw: impl Fn(&mut Encoder)) -> Outcome {
        self.device.spend(CALL_WORK)?;
        if self.gl.color.draw_buffers.is_all() {
            let front = self.window().map_or(Handle::NONE, |window| window.front.handle);
            let encoder = &mut self.device.encoder;
            let (back, flags) = (encoder.get(reg::TARGET_COLOR), encoder.get(reg::PIXEL_FLAGS));
            let (query, masks) = (encoder.get(reg::QUERY), [0, 1].map(|face| encoder.get(reg::STENCIL_WRITE.at(face))));
            let passes = [(Slice::of(front), flags - PixelFlags::DEPTH_WRITE, 0, [0; 2]), (back, flags, query, masks)];
            for (target, flags, query, masks) in passes {
                encoder.set(reg::TARGET_COLOR, target);
                encoder.set(reg::PIXEL_FLAGS, flags);
                encoder.set(reg::QUERY, query);
                encoder.set(reg::STENCIL_WRITE.at(0), masks[0]);
                encoder.set(reg::STENCIL_WRITE.at(1), masks[1]);
                draw(encoder);
            }
        } else {
            draw(&mut self.device.encoder);
        }
        Ok(())
    }
}

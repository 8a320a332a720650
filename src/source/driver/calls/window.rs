//! Clears, swaps, and the choice of the buffers to draw and read.

use crate::chip::command::{Buffers, registers as reg};
use crate::error::Result;
use crate::source::driver::api::{Arguments, Outcome, Stop, gl, require};
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::dirty::{Dirty, Space};
use crate::source::driver::state::window::ColorBuffers;

pub const CALLS: &[Entry] = &[
    listed("glClear", Driver::clear),
    listed("glDrawBuffer", |d, a| d.select_draw_buffers(ColorBuffers::from_enum(a.unsigned(0))?)),
    listed("glDrawBuffers", |d, a| {
        let buffers: Outcome<ColorBuffers> = a.names(1).map(ColorBuffers::from_enum).collect();
        d.select_draw_buffers(buffers?)
    }),
    listed("glReadBuffer", |d, a| {
        let buffers = ColorBuffers::from_enum(a.unsigned(0))?;
        require(!d.gl.programmable.has_framebuffer())?;
        d.gl.transfer.reads_front = buffers.contains(ColorBuffers::FRONT);
        Ok(())
    }),
];

impl Driver {
    /// Learns the window's size from a viewport that reaches to `size`. The recorder makes one up to tell it.
    pub fn fit_window(&mut self, size: [u32; 2], is_fake: bool) -> Result<()> {
        let known = self.window().map(|window| (window.size, window.is_measured));
        let size = match known {
            _ if is_fake => size,
            Some((window, true)) => {
                self.note_overhang(size, window);
                return Ok(());
            }
            Some((old, false)) => [size[0].max(old[0]), size[1].max(old[1])],
            None => size,
        };
        if size.contains(&0) || known.is_some_and(|(old, _)| old == size) {
            return Ok(());
        }
        self.create_window(size, is_fake)
    }

    /// A recording does not show that a window was resized, and programs also set such viewports on purpose. So the
    /// window keeps its size, and the user is told.
    fn note_overhang(&mut self, [right, top]: [u32; 2], [width, height]: [u32; 2]) {
        if (right > width || top > height) && self.overhang.is_none() && !self.gl.programmable.has_framebuffer() {
            self.overhang = Some(format!(
                "the viewport of call {} reaches to {right}x{top}, and is cropped to the {width}x{height} window; \
                 if the program's window grew, record it again with that size from the start",
                self.call_number
            ));
        }
    }

    pub fn destroy_window(&mut self, drawable: u64) -> Outcome {
        // The chip may still be asked to show the window that it draws to.
        let shown = self.device.encoder.get(reg::TARGET_DEPTH).image;
        self.windows.0.retain(|window| window.drawable != drawable || window.depth.handle == shown);
        Ok(())
    }

    fn select_draw_buffers(&mut self, buffers: ColorBuffers) -> Outcome {
        require(!self.gl.programmable.has_framebuffer())?;
        self.gl.color.draw_buffers = buffers;
        self.write_targets();
        Ok(())
    }

    fn clear(&mut self, arguments: &Arguments) -> Outcome {
        let mask = arguments.unsigned(0);
        let known = gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT | gl::ACCUM_BUFFER_BIT;
        require(mask & !known == 0)?;
        let mut buffers = Buffers::empty();
        buffers.set(Buffers::COLOR, mask & gl::COLOR_BUFFER_BIT != 0);
        buffers.set(Buffers::DEPTH, mask & gl::DEPTH_BUFFER_BIT != 0 && self.gl.depth.writes);
        buffers.set(Buffers::STENCIL, mask & gl::STENCIL_BUFFER_BIT != 0);
        require(!buffers.is_empty())?;
        // A clear runs no shader, so it is the first draw with one that is refused.
        self.gl.programmable.refuse_framebuffer()?;
        require(!self.gl.is_selecting)?;
        self.ensure_window()?;
        self.inputs.space = Space::Object;
        self.dirty |= !(Dirty::TEXTURES | Dirty::FOG);
        self.write_raster();
        self.write_fragment();
        self.write_clear_values(buffers);
        self.launch(|encoder| encoder.clear(buffers))
    }

    pub fn swap(&mut self, drawable: u64) -> Outcome {
        if self.windows.get(drawable).is_none() {
            self.ensure_window()?;
        }
        let window = self.windows.get(drawable).or(self.window()).ok_or(Stop::Invalid)?;
        let (back, front) = (window.back.handle, window.front.handle);
        self.device.collect();
        let encoder = &mut self.device.encoder;
        let shown = (encoder.get(reg::DISPLAY_BACK), encoder.get(reg::DISPLAY_FRONT));
        encoder.set(reg::DISPLAY_BACK, back);
        encoder.set(reg::DISPLAY_FRONT, front);
        encoder.swap();
        encoder.set(reg::DISPLAY_BACK, shown.0);
        encoder.set(reg::DISPLAY_FRONT, shown.1);
        Ok(())
    }
}

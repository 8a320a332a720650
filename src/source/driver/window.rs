//! Windows and their buffers: which are drawn and read, clears, and swaps.

use super::arguments::Arguments;
use super::device::{Allocation, CALL_WORK};
use super::dispatch::{Entry, listed};
use super::validate::{Dirty, Space};
use super::{Driver, Outcome, Stop, gl, require};
use crate::chip::command::{Buffers, Format, Handle, ImageShape, PixelFlags, Slice, registers as reg};
use crate::error::Result;
use crate::source::Encoder;

/// A recording does not show the end of an X window, so past this many the one least recently made is freed.
const MAX_WINDOWS: usize = 16;
/// The size of a window about which a recording says nothing.
const UNKNOWN_SIZE: [u32; 2] = [32, 32];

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

bitflags::bitflags! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct ColorBuffers: u8 {
        const FRONT = 1;
        const BACK = 2;
    }
}

impl ColorBuffers {
    fn from_enum(name: u32) -> Outcome<Self> {
        match name {
            gl::NONE => Ok(Self::empty()),
            gl::FRONT | gl::FRONT_LEFT => Ok(Self::FRONT),
            gl::BACK | gl::BACK_LEFT => Ok(Self::BACK),
            gl::FRONT_AND_BACK | gl::LEFT => Ok(Self::all()),
            _ => Err(Stop::Invalid),
        }
    }
}

pub struct Window {
    drawable: u64,
    pub size: [u32; 2],
    /// Whether the recorder gave the size. If not, the window grows to hold each viewport.
    is_measured: bool,
    back: Allocation,
    front: Allocation,
    depth: Allocation,
}

#[derive(Default)]
pub struct Windows(Vec<Window>);

impl Windows {
    fn get(&self, drawable: u64) -> Option<&Window> {
        self.0.iter().find(|window| window.drawable == drawable)
    }
}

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

    fn create_window(&mut self, size: [u32; 2], is_measured: bool) -> Result<()> {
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

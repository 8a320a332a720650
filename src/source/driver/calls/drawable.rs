//! The calls that make, measure and destroy windows, pixmaps and pbuffers, and those that end a frame.

use std::mem;

use super::attribute_list::attributes;
use super::config::x_visual;
use crate::chip::command::{Handle, registers as reg};
use crate::source::apitrace::Value;
use crate::source::driver::api::{Outcome, Stop, assign, require};
use crate::source::driver::instance::{Driver, Entry, direct, platform};
use crate::source::driver::options::FrameEnd;
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::visual::{ConfigName, Trait};
use crate::source::driver::state::window::{ColorBuffers, Drawable, Sizing};

pub const CALLS: &[Entry] = &[
    platform("glXCreateWindow", |d, a| d.create_drawable(a.result(), ConfigName::Handle(a.wide(1))).map(drop)),
    platform("eglCreateWindowSurface", |d, a| d.create_drawable(a.result(), ConfigName::Handle(a.wide(1))).map(drop)),
    platform("eglCreatePlatformWindowSurface", |d, a| {
        d.create_drawable(a.result(), ConfigName::Handle(a.wide(1))).map(drop)
    }),
    platform("glXCreateGLXPixmap", |d, a| d.create_pixmap(a.result(), x_visual(a.get(1))?)),
    platform("glXCreateGLXPixmapWithConfig", |d, a| d.create_pixmap(a.result(), ConfigName::Handle(a.wide(1)))),
    platform("glXCreatePixmap", |d, a| d.create_pixmap(a.result(), ConfigName::Handle(a.wide(1)))),
    platform("eglCreatePixmapSurface", |d, a| d.create_pixmap(a.result(), ConfigName::Handle(a.wide(1)))),
    platform("eglCreatePlatformPixmapSurface", |d, a| d.create_pixmap(a.result(), ConfigName::Handle(a.wide(1)))),
    platform("glXCreatePbuffer", |d, a| {
        d.create_pbuffer(a.result(), a.wide(1), listed_size(a.get(2), GLX_PBUFFER_SIDES))
    }),
    platform("glXCreateGLXPbuffer", |d, a| d.create_pbuffer(a.result(), a.wide(1), [a.unsigned(2), a.unsigned(3)])),
    platform("wglCreatePbuffer", |d, a| d.create_pbuffer(a.result(), a.wide(1), [a.unsigned(2), a.unsigned(3)])),
    platform("CGLCreatePBuffer", |d, a| d.create_pbuffer(a.wide(5), 0, [a.unsigned(0), a.unsigned(1)])),
    platform("eglCreatePbufferSurface", |d, a| {
        d.create_pbuffer(a.result(), a.wide(1), listed_size(a.get(2), EGL_SIDES))?;
        d.drawables.edit(a.result())?.shown.set(Trait::DoubleBuffer, 0);
        Ok(())
    }),
    platform("wglGetPbufferDC", |d, a| {
        let pbuffer = a.wide(0);
        let context = a.result();
        require(context != 0)?;
        let known_as = d.platform.pbuffer_contexts.get(&pbuffer).copied().unwrap_or(pbuffer);
        let drawable = d.drawables.all.remove(&known_as).ok_or(Stop::Invalid)?;
        d.platform.pbuffer_contexts.insert(pbuffer, context);
        d.drawables.remove(context);
        assign(d.drawables.edit(context)?, drawable)
    }),
    platform("glXQueryDrawable", |d, a| d.note_side(a.wide(1), GLX_SIDES, a.unsigned(2), a.unsigned(3))),
    platform("eglQuerySurface", |d, a| {
        a.succeeded()?;
        d.note_side(a.wide(1), EGL_SIDES, a.unsigned(2), a.unsigned(3))
    }),
    platform("glXDestroyWindow", |d, a| d.destroy_drawable(a.wide(1))),
    platform("glXDestroyPixmap", |d, a| d.destroy_drawable(a.wide(1))),
    platform("glXDestroyGLXPixmap", |d, a| d.destroy_drawable(a.wide(1))),
    platform("glXDestroyPbuffer", |d, a| d.destroy_drawable(a.wide(1))),
    platform("glXDestroyGLXPbuffer", |d, a| d.destroy_drawable(a.wide(1))),
    platform("eglDestroySurface", |d, a| d.destroy_drawable(a.wide(1))),
    platform("CGLDestroyPBuffer", |d, a| d.destroy_drawable(a.wide(0))),
    platform("wglDestroyPbuffer", |d, a| {
        let known_as = d.platform.pbuffer_contexts.remove(&a.wide(0));
        d.destroy_drawable(known_as.unwrap_or(a.wide(0)))
    }),
    platform("glXSwapBuffers", |d, a| d.swap(a.wide(1))),
    platform("glXSwapBuffersMscOML", |d, a| require(a.result() as i64 != -1).and_then(|()| d.swap(a.wide(1)))),
    platform("eglSwapBuffers", |d, a| a.succeeded().and_then(|()| d.swap(a.wide(1)))),
    platform("eglSwapBuffersWithDamage", |d, a| a.succeeded().and_then(|()| d.swap(a.wide(1)))),
    platform("wglSwapBuffers", |d, a| a.succeeded().and_then(|()| d.swap(a.wide(0)))),
    platform("wglSwapLayerBuffers", |d, a| {
        const MAIN_PLANE: u32 = 1;
        a.succeeded()?;
        require(a.unsigned(1) & MAIN_PLANE != 0).and_then(|()| d.swap(a.wide(0)))
    }),
    platform("CGLFlushDrawable", |d, a| {
        require(a.result() == 0)?;
        let drawable = d.cgl_drawable(a.wide(0));
        d.swap(drawable)
    }),
    platform("glSwapAPPLE", |d, _| d.swap(d.platform.binding.draw)),
    platform("glFrameTerminatorGREMEDY", |d, _| d.end_frame_in_place()),
    direct("glFlush", |d, _| d.flush(d.options.frame_end == FrameEnd::Flush)),
    direct("glFinish", |d, _| d.flush(d.options.frame_end != FrameEnd::Swap)),
];

/// The attributes of width and of height.
const GLX_SIDES: [u32; 2] = [0x801d, 0x801e];
const GLX_PBUFFER_SIDES: [u32; 2] = [0x8041, 0x8040];
const EGL_SIDES: [u32; 2] = [0x3057, 0x3056];

fn listed_size(list: Value, sides: [u32; 2]) -> [u32; 2] {
    sides.map(|side| attributes(list).find(|&(name, _)| name == side).map_or(0, |(_, value)| value))
}

impl Driver {
    /// A handle may be that of a drawable that is gone.
    fn create_drawable(&mut self, handle: u64, config: ConfigName) -> Outcome<&mut Drawable> {
        require(handle != 0)?;
        self.drawables.remove(handle);
        let drawable = self.drawables.edit(handle)?;
        drawable.config = Some(config);
        Ok(drawable)
    }

    fn create_pixmap(&mut self, handle: u64, config: ConfigName) -> Outcome {
        self.create_drawable(handle, config)?.shown.set(Trait::DoubleBuffer, 0);
        Ok(())
    }

    fn create_pbuffer(&mut self, handle: u64, config: u64, size: [u32; 2]) -> Outcome {
        let pbuffer = self.create_drawable(handle, ConfigName::Handle(config))?;
        pbuffer.size = size.map(|side| side.max(1));
        pbuffer.sizing = Sizing::Fixed;
        pbuffer.is_pbuffer = true;
        Ok(())
    }

    /// A program asks for the width and the height in turn, so the two count only together.
    fn note_side(&mut self, handle: u64, sides: [u32; 2], name: u32, value: u32) -> Outcome {
        let axis = sides.iter().position(|&side| side == name).ok_or(Stop::Invalid)?;
        let drawable = self.drawables.edit(handle)?;
        drawable.told_sides[axis] = value;
        require(!drawable.told_sides.contains(&0))?;
        let size = mem::take(&mut drawable.told_sides);
        drawable.measure(size);
        Ok(self.refit_current()?)
    }

    pub fn destroy_drawable(&mut self, handle: u64) -> Outcome {
        self.drawables.all.get_mut(&handle).ok_or(Stop::Invalid)?.is_destroyed = true;
        self.release_drawable(handle);
        Ok(())
    }

    /// Frees a destroyed drawable once it is no longer current.
    pub fn release_drawable(&mut self, handle: u64) {
        let is_destroyed = self.drawables.all.get(&handle).is_some_and(|drawable| drawable.is_destroyed);
        if is_destroyed && self.platform.bindings().all(|bound| bound.draw != handle && bound.read != handle) {
            self.drawables.remove(handle);
        }
    }

    /// One window may have several handles, so one that was never current stands for the current drawable.
    fn swap(&mut self, handle: u64) -> Outcome {
        let handle = if self.drawables.planes(handle).is_some() { handle } else { self.platform.binding.draw };
        let planes = self.planes(handle)?;
        let back = planes.back.slice.image;
        let front = planes.front.as_ref().map_or(Handle::NONE, |front| front.slice.image);
        self.present(handle, back, front)
    }

    /// Ends a frame with the buffer that is being drawn, and leaves all buffers as they are.
    fn end_frame_in_place(&mut self) -> Outcome {
        let handle = self.platform.binding.draw;
        let buffers = self.gl.color.draw_buffers;
        // A program with no window has its picture in a framebuffer object.
        let has_window = self.drawables.planes(handle).is_some_and(|_| self.drawables.all[&handle].has_contents);
        let shown = match self.gl.framebuffer(Role::Draw) {
            Some(_) if !has_window => self.targets.colors.first().ok_or(Stop::Invalid)?.slice.image,
            _ => self.planes(handle)?.targets(buffers).colors[0].slice.image,
        };
        self.present(handle, shown, Handle::NONE)
    }

    fn flush(&mut self, ends_frame: bool) -> Outcome {
        if ends_frame {
            return require(self.has_drawn_in_frame).and_then(|()| self.end_frame_in_place());
        }
        // A program that draws to the front buffer shows its picture now, and may be resized before the next.
        let drawable = self.drawables.all.get_mut(&self.platform.binding.draw).ok_or(Stop::Invalid)?;
        let is_single = drawable.planes.as_ref().is_some_and(|planes| planes.front.is_none());
        if drawable.has_drawn_in_frame && (is_single || self.gl.color.draw_buffers == ColorBuffers::FRONT) {
            drawable.frame += 1;
            drawable.has_drawn_in_frame = false;
        }
        Ok(())
    }

    fn present(&mut self, handle: u64, back: Handle, front: Handle) -> Outcome {
        self.doubt_size(handle);
        self.drawables.edit(handle)?.end_frame();
        self.has_drawn_in_frame = false;
        self.objects.sweep();
        self.device.collect();
        let encoder = &mut self.device.encoder;
        let shown = [reg::DISPLAY_BACK, reg::DISPLAY_FRONT].map(|register| encoder.get(register));
        encoder.set(reg::DISPLAY_BACK, back);
        encoder.set(reg::DISPLAY_FRONT, front);
        encoder.swap();
        encoder.set(reg::DISPLAY_BACK, shown[0]);
        encoder.set(reg::DISPLAY_FRONT, shown[1]);
        Ok(())
    }
}

//! The calls that ask for a visual, or show what one has.

use super::attribute_list::{System, cgl_request, descriptor, glx_visual_request, is_request};
use crate::source::apitrace::Value;
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, past_errors, require};
use crate::source::driver::instance::{Driver, Entry, direct, platform};
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::visual::{ConfigName, Trait, Traits};

pub const CALLS: &[Entry] = &[
    platform("glXChooseVisual", |d, a| {
        d.note_request(x_visual(a.call.result().ok_or(Stop::Invalid)?)?, glx_visual_request(a.get(2)))
    }),
    platform("glXChooseFBConfig", |d, a| d.note_choice(System::Glx, a.get(2), a.call.result().ok_or(Stop::Invalid)?)),
    platform("eglChooseConfig", |d, a| d.note_choice(System::Egl, a.get(1), a.get(2))),
    platform("wglChoosePixelFormatARB", |d, a| d.note_choice(System::Wgl, a.get(1), a.get(4))),
    platform("wglChoosePixelFormatEXT", |d, a| d.note_choice(System::Wgl, a.get(1), a.get(4))),
    platform("wglChoosePixelFormat", |d, a| d.note_request(ConfigName::Handle(a.result()), descriptor(a.get(1))?)),
    platform("CGLChoosePixelFormat", |d, a| d.note_request(ConfigName::Handle(a.wide(1)), cgl_request(a.get(0)))),
    // GLX and CGL return 0 for success.
    platform("glXGetConfig", |d, a| {
        require(a.result() == 0)?;
        d.note_answer(x_visual(a.get(1))?, System::Glx, a.unsigned(2), a.unsigned(3))
    }),
    platform("glXGetFBConfigAttrib", |d, a| {
        require(a.result() == 0)?;
        d.note_answer(ConfigName::Handle(a.wide(1)), System::Glx, a.unsigned(2), a.unsigned(3))
    }),
    platform("CGLDescribePixelFormat", |d, a| {
        require(a.result() == 0)?;
        d.note_answer(ConfigName::Handle(a.wide(0)), System::Cgl, a.unsigned(2), a.unsigned(3))
    }),
    platform("eglGetConfigAttrib", |d, a| {
        a.succeeded()?;
        d.note_answer(ConfigName::Handle(a.wide(1)), System::Egl, a.unsigned(2), a.unsigned(3))
    }),
    platform("wglGetPixelFormatAttribiv", |d, a| {
        a.succeeded()?;
        a.get(4).elements().zip(a.get(5).elements()).try_for_each(|(name, value)| {
            let config = ConfigName::Handle(a.wide(1));
            past_errors(d.note_answer(config, System::Wgl, name.integer() as u32, value.integer() as u32))
        })
    }),
    platform("wglDescribePixelFormat", |d, a| {
        a.succeeded()?;
        let config = d.platform.configs.edit(ConfigName::Handle(a.wide(1)))?;
        let mut shown = descriptor(a.get(3))?;
        // A descriptor has no word for samples.
        shown.forget(Trait::Samples);
        config.shown = shown.or(config.shown);
        Ok(d.refit_current()?)
    }),
    platform("wglSetPixelFormat", |d, a| {
        a.succeeded()?;
        let name = ConfigName::Handle(a.wide(1));
        d.drawables.edit(a.wide(0))?.config = Some(name);
        // Windows ignores this descriptor, but programs pass the one that they chose the format with.
        let config = d.platform.configs.edit(name)?;
        config.asked = config.asked.or(descriptor(a.get(2))?);
        Ok(())
    }),
    platform("glXGetVisualFromFBConfig", |d, a| {
        d.note_twins(ConfigName::Handle(a.wide(1)), x_visual(a.call.result().ok_or(Stop::Invalid)?)?)
    }),
    platform("glXGetFBConfigFromVisual", |d, a| d.note_twins(ConfigName::Handle(a.result()), x_visual(a.get(1))?)),
    direct("glGetIntegerv", Driver::note_state),
    direct("glGetFloatv", Driver::note_state),
    direct("glGetDoublev", Driver::note_state),
    direct("glGetBooleanv", |d, a| require(a.unsigned(0) == gl::DOUBLEBUFFER).and_then(|()| d.note_state(a))),
];

/// The name of an `XVisualInfo`.
pub fn x_visual(info: Value) -> Outcome<ConfigName> {
    info.elements().nth(1).map(|id| ConfigName::XVisual(id.integer() as u64)).ok_or(Stop::Invalid)
}

impl Driver {
    fn note_request(&mut self, name: ConfigName, asked: Traits) -> Outcome {
        let config = self.platform.configs.edit(name)?;
        config.asked = config.asked.max(asked);
        Ok(())
    }

    /// For a call that lists all the visuals that meet a request, the closest first.
    fn note_choice(&mut self, system: System, list: Value, chosen: Value) -> Outcome {
        require(is_request(list))?;
        for (rank, handle) in chosen.elements().enumerate() {
            let mut asked = system.request(list);
            if rank == 0 && system == System::Glx {
                asked.raise(Trait::DoubleBuffer, 0);
            }
            self.device.spend(list.elements().count() as u64)?;
            self.note_request(ConfigName::Handle(handle.integer() as u64), asked)?;
        }
        Ok(())
    }

    fn note_answer(&mut self, config: ConfigName, system: System, name: u32, value: u32) -> Outcome {
        let which = system.meaning(name).ok_or(Stop::Invalid)?;
        self.platform.configs.edit(config)?.shown.set(which, value);
        Ok(self.refit_current()?)
    }

    fn note_twins(&mut self, handle: ConfigName, visual: ConfigName) -> Outcome {
        self.platform.configs.edit(handle)?.twin = Some(visual);
        assign(&mut self.platform.configs.edit(visual)?.twin, Some(handle))
    }

    fn note_state(&mut self, arguments: &Arguments) -> Outcome {
        let which = match arguments.unsigned(0) {
            gl::ALPHA_BITS => Trait::Alpha,
            gl::DEPTH_BITS => Trait::Depth,
            gl::STENCIL_BITS => Trait::Stencil,
            gl::ACCUM_RED_BITS => Trait::Accumulation,
            gl::SAMPLES => Trait::Samples,
            gl::DOUBLEBUFFER => Trait::DoubleBuffer,
            _ => return Ok(()),
        };
        require(self.gl.framebuffer(Role::Draw).is_none() && arguments.get(1).is_array())?;
        self.drawables.edit(self.platform.binding.draw)?.shown.set(which, arguments.unsigned(1));
        Ok(self.refit_current()?)
    }
}

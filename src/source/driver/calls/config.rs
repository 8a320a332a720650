//! The calls that ask for a visual, or show what one has.

use crate::source::apitrace::Value;
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, past_errors, require};
use crate::source::driver::instance::{Driver, Entry, direct, platform};
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::visual::{ConfigName, Trait, Traits};

pub const CALLS: &[Entry] = &[
    platform("glXChooseVisual", |d, a| {
        let has_value = |name| ![GLX_USE_GL, GLX_RGBA, DOUBLEBUFFER, GLX_STEREO].contains(&name);
        let mut asked = request(System::Glx, a.get(2), has_value);
        asked.raise(Trait::DoubleBuffer, 0);
        asked.set(Trait::ColorIndex, attributes(a.get(2), has_value).all(|(name, _)| name != GLX_RGBA).into());
        d.note_request(x_visual(a.call.result().ok_or(Stop::Invalid)?)?, asked)
    }),
    platform("glXChooseFBConfig", |d, a| d.note_choice(System::Glx, a.get(2), a.call.result().ok_or(Stop::Invalid)?)),
    platform("eglChooseConfig", |d, a| d.note_choice(System::Egl, a.get(1), a.get(2))),
    platform("wglChoosePixelFormatARB", |d, a| d.note_choice(System::Wgl, a.get(1), a.get(4))),
    platform("wglChoosePixelFormatEXT", |d, a| d.note_choice(System::Wgl, a.get(1), a.get(4))),
    platform("wglChoosePixelFormat", |d, a| d.note_request(ConfigName::Handle(a.result()), descriptor(a.get(1))?)),
    platform("CGLChoosePixelFormat", |d, a| {
        let mut asked = request(System::Cgl, a.get(0), |name| CGL_WITH_VALUES.contains(&name));
        asked.raise(Trait::DoubleBuffer, 0);
        d.note_request(ConfigName::Handle(a.wide(1)), asked)
    }),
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

const GLX_USE_GL: u32 = 1;
const GLX_RGBA: u32 = 4;
/// Of both GLX and CGL.
const DOUBLEBUFFER: u32 = 5;
const GLX_STEREO: u32 = 6;
const GLX_FBCONFIG_ID: u32 = 0x8013;
const EGL_CONFIG_ID: u32 = 0x3028;
const EGL_NONE: u32 = 0x3038;
const DONT_CARE: u32 = u32::MAX;
/// CGL's other attributes stand alone.
const CGL_WITH_VALUES: [u32; 12] = [7, 8, 11, 12, 13, 14, 55, 56, 70, 84, 99, 128];

#[derive(Clone, Copy, PartialEq, Eq)]
enum System {
    Glx,
    Egl,
    Wgl,
    Cgl,
}

impl System {
    /// The trait that an attribute gives.
    fn meaning(self, name: u32) -> Option<Trait> {
        use System::*;
        Some(match (self, name) {
            (Glx | Cgl, 11) | (Egl, 0x3021) | (Wgl, 0x201b) => Trait::Alpha,
            (Glx | Cgl, 12) | (Egl, 0x3025) | (Wgl, 0x2022) => Trait::Depth,
            (Glx | Cgl, 13) | (Egl, 0x3026) | (Wgl, 0x2023) => Trait::Stencil,
            (Glx | Cgl, 14) | (Wgl, 0x201d | 0x201e) => Trait::Accumulation,
            (Glx, 100_001) | (Cgl, 56) | (Egl, 0x3031) | (Wgl, 0x2042) => Trait::Samples,
            (Glx | Cgl, DOUBLEBUFFER) | (Wgl, 0x2011) => Trait::DoubleBuffer,
            _ => return None,
        })
    }

    /// The same for a request, in which other attributes imply a trait too.
    fn demand(self, name: u32, value: u32) -> Option<Trait> {
        use System::*;
        match (self, name) {
            // The size of a whole pixel.
            (Glx, 2) | (Egl, 0x3020) | (Cgl, 8) | (Wgl, 0x2014) if value > 24 => Some(Trait::Alpha),
            // The accumulation buffer's other channels.
            (Glx, 15..=17) | (Wgl, 0x201f..=0x2021) => Some(Trait::Accumulation),
            // The number of multisample buffers.
            (Glx, 100_000) | (Cgl, 55) | (Egl, 0x3032) | (Wgl, 0x2041) => Some(Trait::Samples),
            _ => self.meaning(name),
        }
    }
}

/// The names and values of an attribute list. A name that takes no value has the value 1.
pub fn attributes(list: Value, has_value: fn(u32) -> bool) -> impl Iterator<Item = (u32, u32)> {
    let mut numbers = list.elements().map(|number| number.integer() as u32);
    std::iter::from_fn(move || {
        let name = numbers.next().filter(|name| ![0, EGL_NONE].contains(name))?;
        Some((name, if has_value(name) { numbers.next()? } else { 1 }))
    })
}

fn request(system: System, list: Value, has_value: fn(u32) -> bool) -> Traits {
    let mut asked = Traits::BARE;
    for (name, value) in attributes(list, has_value).filter(|&(_, value)| value != DONT_CARE) {
        if let Some(which) = system.demand(name, value) {
            asked.raise(which, value);
        }
    }
    asked
}

/// The name of an `XVisualInfo`.
pub fn x_visual(info: Value) -> Outcome<ConfigName> {
    info.elements().nth(1).map(|id| ConfigName::XVisual(id.integer() as u64)).ok_or(Stop::Invalid)
}

/// The traits in a `PIXELFORMATDESCRIPTOR`.
fn descriptor(structure: Value) -> Outcome<Traits> {
    const DEPTH_DONT_CARE: u32 = 0x2000_0000;
    const DOUBLEBUFFER_DONT_CARE: u32 = 0x4000_0000;
    let fields: Vec<u32> = structure.elements().take(20).map(|field| field.integer() as u32).collect();
    require(fields.len() == 20 && fields[2] != 0)?;
    let (flags, mut traits) = (fields[2], Traits::BARE);
    traits.set(Trait::ColorIndex, fields[3]);
    traits.set(Trait::Alpha, fields[11]);
    traits.set(Trait::Accumulation, fields[13].max(fields[14]));
    traits.set(Trait::Depth, if flags & DEPTH_DONT_CARE == 0 { fields[18] } else { 24 });
    traits.set(Trait::Stencil, fields[19]);
    if flags & DOUBLEBUFFER_DONT_CARE == 0 {
        traits.set(Trait::DoubleBuffer, flags & 1);
    }
    Ok(traits)
}

impl Driver {
    fn note_request(&mut self, name: ConfigName, asked: Traits) -> Outcome {
        let config = self.platform.configs.edit(name)?;
        config.asked = config.asked.max(asked);
        Ok(())
    }

    /// For a call that lists all the visuals that meet a request, the closest first.
    fn note_choice(&mut self, system: System, list: Value, chosen: Value) -> Outcome {
        let is_by_id = |(name, value)| [GLX_FBCONFIG_ID, EGL_CONFIG_ID].contains(&name) && value != DONT_CARE;
        // These two only look visuals up.
        require(attributes(list, |_| true).next().is_some() && !attributes(list, |_| true).any(is_by_id))?;
        for (rank, handle) in chosen.elements().enumerate() {
            let mut asked = request(system, list, |_| true);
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

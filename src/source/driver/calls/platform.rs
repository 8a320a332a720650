//! GLX, EGL, WGL and CGL: contexts, the objects that they share, and which is current on each thread.

use std::mem;

use super::attribute_list::attributes;
use super::config::x_visual;
use crate::chip::command::TexGen;
use crate::error::{Error, Result};
use crate::source::apitrace::Value;
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, require};
use crate::source::driver::instance::{Driver, Entry, platform};
use crate::source::driver::state::context::Context;
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::geometry::attribute::AttributeSet;
use crate::source::driver::state::platform::Binding;
use crate::source::driver::state::visual::ConfigName;

const MAX_CONTEXTS: usize = 4096;
const EGL_OPENGL_API: u32 = 0x30a2;
/// Of both GLX and WGL.
const CONTEXT_PROFILE_MASK: u32 = 0x9126;
const ES_PROFILE_BIT: u32 = 4;

pub const CALLS: &[Entry] = &[
    platform("glXCreateContext", |d, a| d.create_context(a.result(), a.wide(2), x_visual(a.get(1)).ok())),
    platform("glXCreateNewContext", |d, a| d.create_context(a.result(), a.wide(3), config(a, 1))),
    platform("glXCreateContextWithConfig", |d, a| d.create_context(a.result(), a.wide(3), config(a, 1))),
    platform("glXCreateContextAttribs", |d, a| {
        d.create_context(a.result(), a.wide(2), config(a, 1))?;
        d.choose_api(a.result(), asks_for_es(a.get(4)))
    }),
    platform("eglBindAPI", |d, a| {
        a.succeeded()?;
        assign(&mut d.platform.egl_makes_desktop, a.unsigned(0) == EGL_OPENGL_API)
    }),
    platform("eglCreateContext", |d, a| {
        d.create_context(a.result(), a.wide(2), config(a, 1))?;
        d.choose_api(a.result(), !d.platform.egl_makes_desktop)
    }),
    platform("wglCreateContext", |d, a| d.create_context(a.result(), 0, d.config_of(a.wide(0)))),
    platform("wglCreateLayerContext", |d, a| d.create_context(a.result(), 0, d.config_of(a.wide(0)))),
    platform("wglCreateContextAttribs", |d, a| {
        d.create_context(a.result(), a.wide(1), d.config_of(a.wide(0)))?;
        d.choose_api(a.result(), asks_for_es(a.get(2)))
    }),
    platform("CGLCreateContext", |d, a| d.create_context(a.wide(2), a.wide(1), config(a, 0))),
    platform("wglShareLists", |d, a| {
        a.succeeded()?;
        let group = d.context_mut(a.wide(0))?.group;
        assign(&mut d.context_mut(a.wide(1))?.group, group)
    }),
    platform("glXDestroyContext", |d, a| d.destroy_context(a.wide(1))),
    platform("eglDestroyContext", |d, a| d.destroy_context(a.wide(1))),
    platform("wglDeleteContext", |d, a| d.destroy_context(a.wide(0))),
    platform("CGLDestroyContext", |d, a| d.destroy_context(a.wide(0))),
    platform("glXMakeCurrent", |d, a| make_current(d, a, [1, 1, 2])),
    platform("glXMakeContextCurrent", |d, a| make_current(d, a, [1, 2, 3])),
    platform("glXMakeCurrentRead", |d, a| make_current(d, a, [1, 2, 3])),
    platform("eglMakeCurrent", |d, a| make_current(d, a, [1, 2, 3])),
    platform("wglMakeCurrent", |d, a| make_current(d, a, [0, 0, 1])),
    platform("wglMakeContextCurrent", |d, a| make_current(d, a, [0, 1, 2])),
    platform("eglReleaseThread", |d, _| d.make_current(Binding::default())),
    // CGL gives a context its drawable in a call of its own, and 0 means success.
    platform("CGLSetCurrentContext", |d, a| {
        require(a.result() == 0)?;
        let drawable = d.cgl_drawable(a.wide(0));
        d.make_current(Binding { context: a.wide(0), draw: drawable, read: drawable })
    }),
    platform("CGLSetSurface", |d, a| d.attach_drawable(a, cgl_surface(a))),
    platform("CGLGetSurface", |d, a| {
        require(d.context_mut(a.wide(0))?.drawable.is_none() && d.drawables.planes(a.wide(0)).is_none())?;
        d.attach_drawable(a, cgl_surface(a))
    }),
    platform("CGLSetPBuffer", |d, a| d.attach_drawable(a, a.wide(1))),
    platform("CGLSetOffScreen", |d, a| {
        d.drawables.edit(a.wide(0))?.measure([a.unsigned(1), a.unsigned(2)]);
        d.attach_drawable(a, a.wide(0))
    }),
];

fn config(arguments: &Arguments, index: usize) -> Option<ConfigName> {
    Some(ConfigName::Handle(arguments.wide(index)))
}

fn asks_for_es(list: Value) -> bool {
    attributes(list).any(|attribute| attribute == (CONTEXT_PROFILE_MASK, ES_PROFILE_BIT))
}

/// A handle for a surface of a window, unlike any pointer.
fn cgl_surface(arguments: &Arguments) -> u64 {
    1 << 63 | u64::from(arguments.unsigned(2)) << 32 | u64::from(arguments.unsigned(3))
}

/// `positions` are the arguments that have the drawable to draw to, the one to read, and the context.
fn make_current(driver: &mut Driver, arguments: &Arguments, positions: [usize; 3]) -> Outcome {
    arguments.succeeded()?;
    let [draw, read, context] = positions.map(|position| arguments.wide(position));
    driver.make_current(Binding { context, draw, read })
}

impl Driver {
    fn context_mut(&mut self, handle: u64) -> Outcome<&mut Box<Context>> {
        require(handle != 0)?;
        if handle == self.platform.loaded {
            Ok(&mut self.gl)
        } else {
            self.platform.contexts.get_mut(&handle).ok_or(Stop::Invalid)
        }
    }

    fn config_of(&self, drawable: u64) -> Option<ConfigName> {
        self.drawables.all.get(&drawable)?.config
    }

    fn create_context(&mut self, handle: u64, shared_with: u64, config: Option<ConfigName>) -> Outcome {
        require(handle != 0)?;
        if self.platform.contexts.len() >= MAX_CONTEXTS {
            return Err(Error::new(format_args!("the contexts are past the limit of {MAX_CONTEXTS}")).into());
        }
        self.platform.groups_made += 1;
        let shared = self.context_mut(shared_with).map(|context| context.group);
        let group = shared.unwrap_or(self.platform.groups_made);
        // The program's allocator hands out the same address again.
        self.replace_context(handle, Some(Context { group, config, ..Context::default() }))
    }

    fn choose_api(&mut self, handle: u64, is_es: bool) -> Outcome {
        let context = self.context_mut(handle)?;
        context.is_es = is_es;
        for unit in context.texturing.units.iter_mut().filter(|_| is_es) {
            unit.generation.modes[..3].fill(TexGen::Reflection);
        }
        Ok(())
    }

    fn destroy_context(&mut self, handle: u64) -> Outcome {
        require(handle != 0 && self.platform.bindings().all(|bound| bound.context != handle))?;
        self.replace_context(handle, None)
    }

    /// The objects of a group go with its last context.
    fn replace_context(&mut self, handle: u64, new: Option<Context>) -> Outcome {
        if handle == self.platform.loaded {
            self.load_context(0)?;
        }
        let old = self.platform.contexts.remove(&handle).map(|context| context.group);
        self.platform.contexts.extend(new.map(|context| (handle, Box::new(context))));
        let is_in_use = |group| self.platform.contexts.values().chain([&self.gl]).any(|context| context.group == group);
        if let Some(group) = old.filter(|&group| !is_in_use(group)) {
            self.objects.delete_group(group);
        }
        Ok(())
    }

    /// A context that was given no drawable has one to itself.
    pub fn cgl_drawable(&mut self, context: u64) -> u64 {
        self.context_mut(context).ok().and_then(|context| context.drawable).unwrap_or(context)
    }

    fn attach_drawable(&mut self, arguments: &Arguments, drawable: u64) -> Outcome {
        require(arguments.result() == 0)?;
        let context = arguments.wide(0);
        self.context_mut(context)?.drawable = Some(drawable);
        require(self.platform.binding.context == context)?;
        self.make_current(Binding { context, draw: drawable, read: drawable })
    }

    fn make_current(&mut self, binding: Binding) -> Outcome {
        if binding.context != 0 && self.context_mut(binding.context).is_err() {
            self.create_context(binding.context, 0, None)?;
        }
        let before = self.platform.binding;
        self.bind(if binding.context == 0 { Binding::default() } else { binding })?;
        self.release_drawable(before.draw);
        self.release_drawable(before.read);
        require(binding.context != 0)?;
        self.platform.has_bound = true;
        if !mem::replace(&mut self.gl.was_current, true) {
            self.platform.first_bound_at = Some(self.call_number);
        }
        for handle in [binding.draw, binding.read] {
            let drawable = self.drawables.edit(handle)?;
            drawable.config = drawable.config.or(self.gl.config);
        }
        Ok(self.refit_current()?)
    }

    #[inline]
    pub fn switch_thread(&mut self, thread: u64) -> Result<()> {
        if thread == self.platform.thread {
            return Ok(());
        }
        let platform = &mut self.platform;
        let left = mem::replace(&mut platform.thread, thread);
        if platform.binding.context != 0 {
            platform.other_threads.insert(left, platform.binding);
        }
        let binding = platform.other_threads.remove(&thread).unwrap_or_default();
        self.bind(binding)
    }

    fn bind(&mut self, binding: Binding) -> Result<()> {
        self.platform.binding = binding;
        if binding.context != 0 {
            self.load_context(binding.context)?;
            self.write_targets();
        }
        Ok(())
    }

    fn load_context(&mut self, handle: u64) -> Result<()> {
        let platform = &mut self.platform;
        if handle == platform.loaded {
            return Ok(());
        }
        self.gl.assembler.set_aside(&self.device.vertex_budget)?;
        if let Some(list) = &mut self.gl.compiling {
            list.builder.set_aside();
        }
        let incoming = platform.contexts.remove(&handle).unwrap_or_default();
        let outgoing = mem::replace(&mut self.gl, incoming);
        platform.contexts.insert(mem::replace(&mut platform.loaded, handle), outgoing);
        self.dirty = Dirty::all();
        self.inputs.fresh = AttributeSet::default();
        Ok(())
    }
}

//! GLX, EGL, WGL and CGL: contexts, the objects that they share, and which is current on each thread.

use std::mem;

use crate::error::Error;
use crate::source::driver::api::{Arguments, Outcome, require};
use crate::source::driver::instance::{Class, Driver, Entry, Handler, entry};
use crate::source::driver::state::context::Context;
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::geometry::attribute::AttributeSet;
use crate::source::driver::state::platform::{Binding, Platform};

const MAX_CONTEXTS: usize = 4096;

const fn call(name: &'static str, handler: Handler) -> Entry {
    entry(Class::Platform, name, handler)
}

pub const CALLS: &[Entry] = &[
    call("glXCreateContext", |d, a| d.create_context(a.result(), a.wide(2))),
    call("glXCreateContextAttribs", |d, a| d.create_context(a.result(), a.wide(2))),
    call("glXCreateNewContext", |d, a| d.create_context(a.result(), a.wide(3))),
    call("glXCreateContextWithConfig", |d, a| d.create_context(a.result(), a.wide(3))),
    call("eglCreateContext", |d, a| d.create_context(a.result(), a.wide(2))),
    call("wglCreateContext", |d, a| d.create_context(a.result(), 0)),
    call("wglCreateLayerContext", |d, a| d.create_context(a.result(), 0)),
    call("wglCreateContextAttribs", |d, a| d.create_context(a.result(), a.wide(1))),
    call("CGLCreateContext", |d, a| d.create_context(a.wide(2), a.wide(1))),
    call("wglShareLists", |d, a| succeeded(a).and_then(|()| d.share_objects(a.wide(0), a.wide(1)))),
    call("glXDestroyContext", |d, a| d.destroy_context(a.wide(1))),
    call("eglDestroyContext", |d, a| d.destroy_context(a.wide(1))),
    call("wglDeleteContext", |d, a| d.destroy_context(a.wide(0))),
    call("CGLDestroyContext", |d, a| d.destroy_context(a.wide(0))),
    call("glXMakeCurrent", |d, a| make_current(d, a, [1, 1, 2])),
    call("glXMakeContextCurrent", |d, a| make_current(d, a, [1, 2, 3])),
    call("glXMakeCurrentRead", |d, a| make_current(d, a, [1, 2, 3])),
    call("eglMakeCurrent", |d, a| make_current(d, a, [1, 2, 3])),
    call("wglMakeCurrent", |d, a| make_current(d, a, [0, 0, 1])),
    call("wglMakeContextCurrent", |d, a| make_current(d, a, [0, 1, 2])),
    // A CGL context has its drawable to itself, and 0 means success.
    call("CGLSetCurrentContext", |d, a| {
        require(a.result() == 0)?;
        d.make_current(Binding { context: a.wide(0), draw: a.wide(0), read: a.wide(0) })
    }),
    call("glXSwapBuffers", |d, a| d.swap(a.wide(1))),
    call("glXSwapBuffersMscOML", |d, a| d.swap(a.wide(1))),
    call("eglSwapBuffers", |d, a| d.swap(a.wide(1))),
    call("eglSwapBuffersWithDamage", |d, a| d.swap(a.wide(1))),
    call("wglSwapBuffers", |d, a| d.swap(a.wide(0))),
    call("wglSwapLayerBuffers", |d, a| d.swap(a.wide(0))),
    call("CGLFlushDrawable", |d, a| d.swap(a.wide(0))),
    call("glSwapAPPLE", |d, _| d.swap(0)),
    call("glFrameTerminatorGREMEDY", |d, _| d.swap(0)),
    call("glXDestroyWindow", |d, a| d.destroy_window(a.wide(1))),
    call("glXDestroyPbuffer", |d, a| d.destroy_window(a.wide(1))),
    call("eglDestroySurface", |d, a| d.destroy_window(a.wide(1))),
];

fn succeeded(arguments: &Arguments) -> Outcome {
    require(arguments.call.result().is_none_or(|result| result.integer() != 0))
}

fn make_current(driver: &mut Driver, arguments: &Arguments, positions: [usize; 3]) -> Outcome {
    succeeded(arguments)?;
    let [draw, read, context] = positions.map(|position| arguments.wide(position));
    driver.make_current(Binding { context, draw, read })
}

impl Driver {
    fn context_mut(&mut self, handle: u64) -> Option<&mut Box<Context>> {
        if handle == self.platform.loaded { Some(&mut self.gl) } else { self.platform.contexts.get_mut(&handle) }
    }

    fn create_context(&mut self, handle: u64, shared_with: u64) -> Outcome {
        require(handle != 0)?;
        if self.platform.contexts.len() >= MAX_CONTEXTS {
            return Err(Error::new(format_args!("the contexts are past the limit of {MAX_CONTEXTS}")).into());
        }
        self.platform.groups_made += 1;
        let shared = self.context_mut(shared_with).filter(|_| shared_with != 0).map(|context| context.group);
        let group = shared.unwrap_or(self.platform.groups_made);
        // The program's allocator hands out the same address again.
        if handle == self.platform.loaded {
            self.load_context(0);
        }
        self.platform.contexts.insert(handle, Box::new(Context { group, ..Context::default() }));
        Ok(())
    }

    fn share_objects(&mut self, source: u64, target: u64) -> Outcome {
        let Some(group) = self.context_mut(source).map(|context| context.group) else { return Ok(()) };
        let loaded = self.platform.loaded;
        self.load_context(0);
        if let Some(context) = self.platform.contexts.get_mut(&target) {
            context.group = group;
        }
        self.load_context(loaded);
        Ok(())
    }

    fn destroy_context(&mut self, handle: u64) -> Outcome {
        let platform = &self.platform;
        let is_current =
            platform.other_threads.values().chain([&platform.binding]).any(|bound| bound.context == handle);
        require(handle != 0 && !is_current)?;
        if handle == platform.loaded {
            self.load_context(0);
        }
        let Platform { contexts, groups, .. } = &mut self.platform;
        contexts.remove(&handle);
        groups.retain(|&group, _| contexts.values().any(|context| context.group == group));
        Ok(())
    }

    fn make_current(&mut self, binding: Binding) -> Outcome {
        if binding.context != 0 && self.context_mut(binding.context).is_none() {
            self.create_context(binding.context, 0)?;
        }
        self.platform.has_bound |= binding.context != 0;
        self.bind(binding);
        Ok(())
    }

    #[inline]
    pub fn switch_thread(&mut self, thread: u64) {
        if thread != self.platform.thread {
            let platform = &mut self.platform;
            let left = mem::replace(&mut platform.thread, thread);
            if platform.binding.context != 0 {
                platform.other_threads.insert(left, platform.binding);
            }
            let binding = platform.other_threads.remove(&thread).unwrap_or_default();
            self.bind(binding);
        }
    }

    fn bind(&mut self, binding: Binding) {
        self.platform.binding = binding;
        if binding.context != 0 {
            self.load_context(binding.context);
            self.write_targets();
        }
    }

    fn load_context(&mut self, handle: u64) {
        let platform = &mut self.platform;
        if handle == platform.loaded {
            return;
        }
        let incoming = platform.contexts.remove(&handle).unwrap_or_default();
        let outgoing = mem::replace(&mut self.gl, incoming);
        platform.groups.insert(outgoing.group, mem::take(&mut self.objects));
        self.objects = platform.groups.remove(&self.gl.group).unwrap_or_default();
        platform.contexts.insert(mem::replace(&mut platform.loaded, handle), outgoing);
        self.dirty = Dirty::all();
        self.inputs.fresh = AttributeSet::default();
    }
}

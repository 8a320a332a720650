//! Shaders and framebuffer objects. A program may make them; drawing with them ends the replay.

use super::Context;
use crate::error::Error;
use crate::source::driver::dispatch::{Entry, direct, listed};
use crate::source::driver::{Driver, Outcome, Stop, assign, gl, require};

pub const CALLS: &[Entry] = &[
    listed("glUseProgram", |d, a| d.use_shader(0, "glUseProgram", a.unsigned(0))),
    listed("glUseProgramObject", |d, a| d.use_shader(0, "glUseProgramObjectARB", a.unsigned(0))),
    direct("glBindProgramPipeline", |d, a| d.use_shader(1, "glBindProgramPipeline", a.unsigned(0))),
    direct("glBindFramebuffer", |d, a| {
        require(a.unsigned(0) != gl::READ_FRAMEBUFFER)?;
        let name = a.unsigned(1);
        assign(&mut d.gl.programmable.framebuffer, (name != 0).then_some((name, d.call_number)))
    }),
    direct("glDeleteFramebuffers", |d, a| {
        d.gl.programmable.framebuffer.take_if(|&mut (bound, _)| a.names(1).any(|name| name == bound));
        Ok(())
    }),
    direct("glBindSampler", |_, a| if a.unsigned(1) == 0 { Ok(()) } else { Err(Stop::Unsupported("")) }),
];

const SWITCHES: [(u32, &str); 6] = [
    (gl::VERTEX_PROGRAM_ARB, "glEnable(GL_VERTEX_PROGRAM_ARB)"),
    (gl::FRAGMENT_PROGRAM_ARB, "glEnable(GL_FRAGMENT_PROGRAM_ARB)"),
    (gl::FRAGMENT_PROGRAM_NV, "glEnable(GL_FRAGMENT_PROGRAM_NV)"),
    (gl::FRAGMENT_SHADER_ATI, "glEnable(GL_FRAGMENT_SHADER_ATI)"),
    (gl::REGISTER_COMBINERS_NV, "glEnable(GL_REGISTER_COMBINERS_NV)"),
    (gl::TEXTURE_SHADER_NV, "glEnable(GL_TEXTURE_SHADER_NV)"),
];
/// The kinds of shader that a call of their own switches on; [`SWITCHES`] are numbered after them.
const BOUND_KINDS: usize = 2;

const ADVICE: &str = "which a fixed-function chip does not have. Record the program's fixed-function path with \
    `fillrate record -o OUT.trace -- PROGRAM`, which offers it only OpenGL 1.5, or switch the feature off in its settings";

#[derive(Default)]
pub struct Programmable {
    /// The kinds of shader that are on, with the call that switched each on and its number.
    shaders: Vec<(usize, &'static str, u64)>,
    /// The bound framebuffer object, and the number of the call that bound it.
    framebuffer: Option<(u32, u64)>,
}

impl Programmable {
    /// Whether `name` is a kind of shader.
    pub fn enable(&mut self, name: u32, on: bool, number: u64) -> bool {
        let found = SWITCHES.iter().position(|&(switch, _)| switch == name);
        found.inspect(|&index| self.switch(BOUND_KINDS + index, SWITCHES[index].1, on, number)).is_some()
    }

    fn switch(&mut self, kind: usize, call: &'static str, on: bool, number: u64) {
        self.shaders.retain(|&(other, ..)| other != kind);
        self.shaders.extend(on.then_some((kind, call, number)));
    }

    pub fn has_framebuffer(&self) -> bool {
        self.framebuffer.is_some()
    }

    pub fn refuse_framebuffer(&self) -> Outcome {
        self.framebuffer.map_or(Ok(()), |(_, number)| refuse("a framebuffer object", "glBindFramebuffer", number))
    }
}

fn refuse(what: &str, call: &str, number: u64) -> Outcome {
    Err(Error::new(format_args!("the recording draws with {what} ({call} at call {number}), {ADVICE}")).into())
}

impl Context {
    pub fn refuse_programmable(&self) -> Outcome {
        self.programmable.refuse_framebuffer()?;
        self.programmable.shaders.first().map_or(Ok(()), |&(_, call, number)| refuse("a shader", call, number))
    }
}

impl Driver {
    fn use_shader(&mut self, kind: usize, call: &'static str, name: u32) -> Outcome {
        self.gl.programmable.switch(kind, call, name != 0, self.call_number);
        Ok(())
    }
}

//! The calls that switch shaders on.

use crate::source::driver::api::{Outcome, Stop, assign, gl, require};
use crate::source::driver::instance::{Driver, Entry, direct, listed};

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

impl Driver {
    fn use_shader(&mut self, kind: usize, call: &'static str, name: u32) -> Outcome {
        self.gl.programmable.switch(kind, call, name != 0, self.call_number);
        Ok(())
    }
}

//! The calls that switch shaders on.

use crate::source::driver::api::{Outcome, Stop, gl};
use crate::source::driver::instance::{Driver, Entry, direct, listed};
use crate::source::driver::state::programmable::Switch;

pub const CALLS: &[Entry] = &[
    listed("glUseProgram", |d, a| d.use_shader(Switch::Program, "glUseProgram", a.unsigned(0))),
    listed("glUseProgramObject", |d, a| d.use_shader(Switch::Program, "glUseProgramObjectARB", a.unsigned(0))),
    direct("glBindProgramPipeline", |d, a| d.use_shader(Switch::Pipeline, "glBindProgramPipeline", a.unsigned(0))),
    listed("glClampColor", |_, a| {
        let is_harmless = a.unsigned(0) == gl::CLAMP_READ_COLOR || a.flag(1);
        if is_harmless { Ok(()) } else { Err(Stop::Unsupported("colours outside 0 to 1")) }
    }),
    direct("glBindSampler", |_, a| if a.unsigned(1) == 0 { Ok(()) } else { Err(Stop::Unsupported("")) }),
];

impl Driver {
    fn use_shader(&mut self, switch: Switch, call: &'static str, name: u32) -> Outcome {
        self.gl.programmable.switch(switch, call, name != 0, self.call_number);
        Ok(())
    }
}

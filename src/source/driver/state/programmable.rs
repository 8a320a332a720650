//! Shaders. A program may make them; drawing with one ends the replay.

use crate::error::Error;
use crate::source::driver::api::{Outcome, gl};

const SWITCHES: [(u32, &str); 6] = [
    (gl::VERTEX_PROGRAM_ARB, "glEnable(GL_VERTEX_PROGRAM_ARB)"),
    (gl::FRAGMENT_PROGRAM_ARB, "glEnable(GL_FRAGMENT_PROGRAM_ARB)"),
    (gl::FRAGMENT_PROGRAM_NV, "glEnable(GL_FRAGMENT_PROGRAM_NV)"),
    (gl::FRAGMENT_SHADER_ATI, "glEnable(GL_FRAGMENT_SHADER_ATI)"),
    (gl::REGISTER_COMBINERS_NV, "glEnable(GL_REGISTER_COMBINERS_NV)"),
    (gl::TEXTURE_SHADER_NV, "glEnable(GL_TEXTURE_SHADER_NV)"),
];

/// The ways to switch a shader on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    Program,
    Pipeline,
    /// glEnable, with this enum.
    Enable(u32),
}

#[derive(Clone, Copy)]
struct Shader {
    switch: Switch,
    /// The call that switched it on, and that call's number.
    call: &'static str,
    number: u64,
}

impl Shader {
    fn is_by_enable(&self) -> bool {
        matches!(self.switch, Switch::Enable(_))
    }
}

#[derive(Clone, Default)]
pub struct Programmable {
    /// Those that are on.
    shaders: Vec<Shader>,
}

impl Programmable {
    /// Takes a call of glEnable or glDisable, and says whether `name` is a kind of shader.
    pub fn enable(&mut self, name: u32, on: bool, number: u64) -> bool {
        let Some(&(_, call)) = SWITCHES.iter().find(|&&(known, _)| known == name) else { return false };
        self.switch(Switch::Enable(name), call, on, number);
        true
    }

    pub fn switch(&mut self, switch: Switch, call: &'static str, on: bool, number: u64) {
        self.shaders.retain(|shader| shader.switch != switch);
        if on {
            self.shaders.push(Shader { switch, call, number });
        }
    }

    /// Takes from `saved` the shaders that glEnable switches.
    pub fn restore_switches(&mut self, saved: &Self) {
        self.shaders.retain(|shader| !shader.is_by_enable());
        self.shaders.extend(saved.shaders.iter().filter(|shader| shader.is_by_enable()));
    }

    /// Ends the replay if a shader is on.
    pub fn refuse(&self) -> Outcome {
        let Some(Shader { call, number, .. }) = self.shaders.first() else { return Ok(()) };
        Err(Error::new(format_args!(
            "the recording draws with a shader ({call} at call {number}), which a fixed-function chip does not have"
        ))
        .into())
    }
}

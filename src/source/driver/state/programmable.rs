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

/// The kinds of shader that a call of their own switches on; [`SWITCHES`] are numbered after them.
const BOUND_KINDS: usize = 2;

#[derive(Clone, Default)]
pub struct Programmable {
    /// The kinds of shader that are on, with the call that switched each on and its number.
    shaders: Vec<(usize, &'static str, u64)>,
}

impl Programmable {
    /// Whether `name` is a kind of shader.
    pub fn enable(&mut self, name: u32, on: bool, number: u64) -> bool {
        let found = SWITCHES.iter().position(|&(switch, _)| switch == name);
        found.inspect(|&index| self.switch(BOUND_KINDS + index, SWITCHES[index].1, on, number)).is_some()
    }

    pub fn switch(&mut self, kind: usize, call: &'static str, on: bool, number: u64) {
        self.shaders.retain(|&(other, ..)| other != kind);
        self.shaders.extend(on.then_some((kind, call, number)));
    }

    /// Takes from `saved` the kinds that glEnable switches.
    pub fn restore_switches(&mut self, saved: &Self) {
        self.shaders.retain(|&(kind, ..)| kind < BOUND_KINDS);
        self.shaders.extend(saved.shaders.iter().filter(|&&(kind, ..)| kind >= BOUND_KINDS));
    }

    pub fn refuse(&self) -> Outcome {
        let Some((_, call, number)) = self.shaders.first() else { return Ok(()) };
        Err(Error::new(format_args!(
            "the recording draws with a shader ({call} at call {number}), which a fixed-function chip does not have"
        ))
        .into())
    }
}

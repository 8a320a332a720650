//! The texture units, and which texture each gives the chip.

use super::coordinates::Generation;
use super::environment::Environment;
use super::target::Target;
use crate::chip::command::TEXTURE_UNITS;
use crate::source::driver::state::table::Key;

#[derive(Clone, Default)]
pub struct Unit {
    pub enabled: [bool; Target::ALL.len()],
    /// `None` for texture 0.
    pub bound: [Option<Key>; Target::ALL.len()],
    pub environment: Environment,
    pub generation: Generation,
}

#[derive(Clone)]
pub struct Texturing {
    pub active: usize,
    /// The chip's own, then as many further ones as the program has used. Those draw nothing, but a texture can be
    /// bound to each and defined through it.
    pub units: Vec<Unit>,
}

impl Default for Texturing {
    fn default() -> Self {
        Self { active: 0, units: vec![Unit::default(); TEXTURE_UNITS] }
    }
}

impl Texturing {
    /// The active unit.
    pub fn unit(&mut self) -> &mut Unit {
        if self.active >= self.units.len() {
            self.units.resize_with(self.active + 1, Unit::default);
        }
        &mut self.units[self.active]
    }
}

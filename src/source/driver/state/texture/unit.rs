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

#[derive(Clone, Default)]
pub struct Texturing {
    pub active: usize,
    /// The last stands for all the units that only shaders can use.
    pub units: [Unit; TEXTURE_UNITS + 1],
}

impl Texturing {
    /// The active unit.
    pub fn unit(&mut self) -> &mut Unit {
        &mut self.units[self.active.min(TEXTURE_UNITS)]
    }
}

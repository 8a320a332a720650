//! The texture units, and which texture each gives the chip.

use super::coordinates::Generation;
use super::environment::Environment;
use super::target::{Target, TextureKey};
use crate::chip::command::TEXTURE_UNITS;

#[derive(Clone, Default)]
pub struct Unit {
    pub enabled: [bool; Target::ALL.len()],
    pub bound: [u32; Target::ALL.len()],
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

    /// The active unit's texture.
    pub fn bound(&self, target: Target) -> TextureKey {
        TextureKey { name: self.units[self.active.min(TEXTURE_UNITS)].bound[target as usize], target }
    }

    pub fn bound_keys(&self) -> impl Iterator<Item = TextureKey> {
        self.units
            .iter()
            .flat_map(|unit| Target::ALL.map(|target| TextureKey { name: unit.bound[target as usize], target }))
    }
}

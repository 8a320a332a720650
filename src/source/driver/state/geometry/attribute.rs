//! Sets of vertex attributes, and their current values.

use std::ops::{BitOr, Index, IndexMut};

use glam::{DVec4, Vec4};
use smallvec::SmallVec;

use crate::chip::command::{Attribute, Stream};

pub const ATTRIBUTES: usize = Attribute::ALL.len();

/// The five materials of the front, and those of the back.
pub const MATERIALS: [AttributeSet; 2] =
    [AttributeSet(0x1f << Attribute::FrontEmission as u32), AttributeSet(0x1f << Attribute::BackEmission as u32)];

/// Where the attributes of one draw lie.
pub type Streams = SmallVec<[(Attribute, Stream); 6]>;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct AttributeSet(u32);

impl AttributeSet {
    pub const ALL: Self = Self((1 << ATTRIBUTES) - 1);

    pub fn of(attribute: Attribute) -> Self {
        Self(1 << attribute as u32)
    }

    pub fn has(self, attribute: Attribute) -> bool {
        self.0 >> attribute as u32 & 1 != 0
    }

    pub fn insert(&mut self, attribute: Attribute) {
        self.set(attribute, true);
    }

    pub fn set(&mut self, attribute: Attribute, on: bool) {
        self.0 = self.without(Self::of(attribute)).0 | u32::from(on) << attribute as u32;
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for AttributeSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Attribute> for AttributeSet {
    fn from_iter<I: IntoIterator<Item = Attribute>>(attributes: I) -> Self {
        attributes.into_iter().map(Self::of).fold(Self::default(), BitOr::bitor)
    }
}

pub struct Members(u32);

impl Iterator for Members {
    type Item = Attribute;

    fn next(&mut self) -> Option<Attribute> {
        let attribute = Attribute::ALL.get(self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(*attribute)
    }
}

impl IntoIterator for AttributeSet {
    type Item = Attribute;
    type IntoIter = Members;

    fn into_iter(self) -> Members {
        Members(self.0)
    }
}

/// The value of each attribute that a vertex takes when it has none of its own. Materials are among them.
#[derive(Clone)]
pub struct Current([[f32; 4]; ATTRIBUTES]);

impl Default for Current {
    fn default() -> Self {
        use Attribute::*;
        Self(std::array::from_fn(|index| match Attribute::ALL[index] {
            Normal => [0.0, 0.0, 1.0, 1.0],
            EdgeFlag => [1.0, 0.0, 0.0, 1.0],
            Color => [1.0; 4],
            FrontAmbient | BackAmbient => [0.2, 0.2, 0.2, 1.0],
            FrontDiffuse | BackDiffuse => [0.8, 0.8, 0.8, 1.0],
            _ => [0.0, 0.0, 0.0, 1.0],
        }))
    }
}

impl Current {
    pub fn get(&self, attribute: Attribute) -> DVec4 {
        Vec4::from(self[attribute]).as_dvec4()
    }
}

impl Index<Attribute> for Current {
    type Output = [f32; 4];

    fn index(&self, attribute: Attribute) -> &[f32; 4] {
        &self.0[attribute as usize]
    }
}

impl IndexMut<Attribute> for Current {
    fn index_mut(&mut self, attribute: Attribute) -> &mut [f32; 4] {
        &mut self.0[attribute as usize]
    }
}

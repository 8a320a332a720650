//! The state that places a vertex and makes its texture coordinates.

use smallvec::SmallVec;

use super::targets::optional_view;
use crate::chip::command::{CLIP_PLANES, RegisterFile, Slice, TEXTURE_UNITS, TexGen, registers as reg};
use crate::chip::memory::{Store, View};
use crate::chip::number::{Matrix3, Matrix4, Real, Vec4};
use crate::error::Result;

pub struct Transform {
    pub to_clip: Matrix4,
    pub to_eye: Matrix4,
    pub normal: Matrix3,
}

impl Transform {
    pub fn decode(registers: &RegisterFile) -> Self {
        let normal = registers.get(reg::TRANSFORM_NORMAL);
        Self { to_clip: registers.get(reg::TRANSFORM_CLIP), to_eye: registers.get(reg::TRANSFORM_EYE), normal }
    }
}

pub struct Geometry {
    /// `None` for a unit that passes its attribute through.
    pub mappings: [Option<Box<Mapping>>; TEXTURE_UNITS],
    pub displacement: Option<Displacement>,
    pub clip_planes: SmallVec<[Vec4; 2]>,
}

pub struct Mapping {
    pub generate: [TexGen; 4],
    pub planes: Matrix4,
    pub matrix: Matrix4,
}

pub struct Displacement {
    pub map: View,
    pub scale: Real,
    pub bias: Real,
}

impl Geometry {
    pub fn decode(registers: &RegisterFile, store: &Store) -> Result<Self> {
        let mapping = |unit: usize| {
            let generate = registers.get(reg::TEXTURE_GENERATE.at(unit));
            let matrix = registers.get(reg::TEXTURE_MATRIX.at(unit));
            let is_identity = matrix.iter().enumerate().all(|(index, &cell)| cell == i32::from(index / 4 == index % 4));
            (generate != [TexGen::Off; 4] || !is_identity)
                .then(|| Box::new(Mapping { generate, planes: registers.get(reg::TEXTURE_PLANES.at(unit)), matrix }))
        };
        let [scale, bias] = registers.get(reg::DISPLACE_AMOUNT);
        let map = optional_view(store, "displace.image", Slice::of(registers.get(reg::DISPLACE_IMAGE)))?;
        let planes = (0..CLIP_PLANES).filter(|plane| registers.get(reg::CLIP_PLANES_ON).bits() >> plane & 1 == 1);
        Ok(Self {
            mappings: std::array::from_fn(mapping),
            displacement: map.map(|map| Displacement { map, scale, bias }),
            clip_planes: planes.map(|plane| registers.get(reg::CLIP_PLANE.at(plane))).collect(),
        })
    }

    pub fn maps(&self, unit: usize) -> bool {
        self.mappings[unit].is_some()
    }

    /// Whether any coordinate of the unit is generated in one of these ways.
    pub fn generates(&self, unit: usize, modes: &[TexGen]) -> bool {
        self.mappings[unit].as_ref().is_some_and(|mapping| mapping.generate.iter().any(|mode| modes.contains(mode)))
    }

    pub fn changes_q(&self, unit: usize) -> bool {
        self.mappings[unit]
            .as_ref()
            .is_some_and(|mapping| mapping.generate[3] != TexGen::Off || mapping.matrix[12..] != [0, 0, 0, 1])
    }
}

//! The state that places a vertex and makes its texture coordinates.

use smallvec::SmallVec;

use crate::chip::command::{CLIP_PLANES, RegisterFile, Slice, TEXTURE_UNITS, TexGen, registers as reg};
use crate::chip::memory::{Accesses, Store, View};
use crate::chip::number::{self, Matrix3, Matrix4, Real, Vec3, Vec4, mul};
use crate::chip::stage::context::optional_view;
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
    mappings: [Option<Box<Mapping>>; TEXTURE_UNITS],
    pub displacement: Option<Displacement>,
    pub clip_planes: SmallVec<[Vec4; 2]>,
}

struct Mapping {
    generate: [TexGen; 4],
    planes: Matrix4,
    matrix: Matrix4,
}

pub struct Displacement {
    pub map: View,
    scale: Real,
    bias: Real,
}

/// What coordinates can be generated from.
pub struct Point {
    pub object: Vec4,
    pub eye: Vec4,
    pub normal: Vec3,
}

impl Geometry {
    pub fn decode(registers: &RegisterFile, store: &Store) -> Result<Self> {
        let mapping = |unit: usize| {
            let (generate, matrix) =
                (registers.get(reg::TEXTURE_GENERATE.at(unit)), registers.get(reg::TEXTURE_MATRIX.at(unit)));
            let is_identity = matrix.iter().enumerate().all(|(index, &cell)| cell == i32::from(index % 5 == 0));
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

    #[inline]
    pub fn texture_coordinates(&self, unit: usize, mut coordinates: Vec4, point: &Point) -> Vec4 {
        let Some(mapping) = &self.mappings[unit] else { return coordinates };
        let mut reflection = None;
        let mut reflected = || {
            *reflection.get_or_insert_with(|| number::reflect(number::normalize(number::xyz(point.eye)), point.normal))
        };
        for (axis, plane) in mapping.planes.as_chunks().0.iter().enumerate() {
            coordinates[axis] = match mapping.generate[axis] {
                TexGen::Object => number::dot(plane, &point.object),
                TexGen::Eye => number::dot(plane, &point.eye),
                TexGen::Normal if axis < 3 => point.normal[axis],
                TexGen::Reflection if axis < 3 => reflected()[axis],
                TexGen::Sphere if axis < 2 => {
                    let half = number::normalize(number::add(reflected(), [Real::ZERO, Real::ZERO, Real::ONE]));
                    (half[axis] + Real::ONE) / 2
                }
                _ => continue,
            };
        }
        number::transform(&mapping.matrix, &coordinates)
    }
}

impl Displacement {
    /// How far the vertex at (s, t) moves. The map is filtered bilinearly, and repeats.
    pub fn distance(&self, store: &Store, [s, t, ..]: Vec4, mut accesses: Option<&mut Accesses>) -> Real {
        let taps = |coordinate: Real, size: u32| {
            let position = coordinate.frac() * i64::from(size) - Real::ONE / 2;
            let index = |offset: i32| (position.floor().to_num::<i32>() + offset).rem_euclid(size as i32);
            [(index(0), Real::ONE - position.frac()), (index(1), position.frac())]
        };
        let mut height = Real::ZERO;
        for (y, row_weight) in taps(t, self.map.height) {
            for (x, weight) in taps(s, self.map.width) {
                height +=
                    mul(weight, row_weight) * i64::from(self.map.color(store.bytes(self.map.slot), x, y, 0) & 0xff);
                if let Some(accesses) = &mut accesses {
                    accesses.lines(self.map.layout.address(x, y), self.map.layout.address(x, y), true, false);
                }
            }
        }
        mul(height / 255, self.scale).saturating_add(self.bias)
    }
}

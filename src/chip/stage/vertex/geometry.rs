//! Generates and transforms texture coordinates, and displaces vertices.

use crate::chip::command::TexGen;
use crate::chip::memory::{Access, Accesses, Store, Use};
use crate::chip::number::{self, Real, Vec3, Vec4, mul};
use crate::chip::state::geometry::{Displacement, Geometry};

/// What coordinates can be generated from.
pub struct Point {
    pub object: Vec4,
    pub eye: Vec4,
    pub normal: Vec3,
}

impl Geometry {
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
        if let Some(accesses) = &mut accesses {
            // The texels' addresses come from the vertex.
            accesses.push(Access::Mark);
            accesses.push(Access::AwaitMark);
        }
        let mut height = Real::ZERO;
        for (y, row_weight) in taps(t, self.map.height) {
            for (x, weight) in taps(s, self.map.width) {
                height +=
                    mul(weight, row_weight) * i64::from(self.map.color(store.bytes(self.map.slot), x, y, 0) & 0xff);
                if let Some(accesses) = &mut accesses {
                    accesses.bytes(self.map.layout.address(x, y), self.map.layout.address(x, y), Use::READ);
                }
            }
        }
        mul(height / 255, self.scale).saturating_add(self.bias)
    }
}

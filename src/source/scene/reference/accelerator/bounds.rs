//! Boxes along the axes.

use std::ops::Range;

use glam::{DVec3, Vec3};

use crate::source::scene::reference::ray::MARGIN;

#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    pub const EMPTY: Bounds = Bounds { low: Vec3::INFINITY, high: Vec3::NEG_INFINITY };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.join(Bounds { low: point, high: point }))
    }

    pub fn join(self, other: Bounds) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Half the surface, to which the chance that a ray meets the box is in proportion.
    pub fn area(self) -> f32 {
        let size = (self.high - self.low).max(Vec3::ZERO);
        size.x * size.y + size.y * size.z + size.z * size.x
    }

    /// The low and high corners, moved out by the margin that keeps rays which graze a side.
    pub fn padded(self) -> [DVec3; 2] {
        [self.low.as_dvec3() - MARGIN, self.high.as_dvec3() + MARGIN]
    }

    /// The distances at which a ray is inside. `inverse` is 1 ÷ its direction.
    pub fn span(self, origin: DVec3, inverse: DVec3) -> Option<Range<f64>> {
        let [low, high] = self.padded().map(|corner| (corner - origin) * inverse);
        let (enter, leave) = (low.min(high).max_element().max(0.0), low.max(high).min_element());
        (enter <= leave && enter.is_finite()).then_some(enter..leave)
    }
}

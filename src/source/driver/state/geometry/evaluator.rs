//! Evaluators: Bézier curves and patches, which the host turns into vertices.

use glam::DVec4;
use smallvec::SmallVec;

use super::attribute::Current;
use crate::chip::command::Attribute;
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, position, require};

const MAX_ORDER: usize = 30;

pub const MAP_KINDS: usize = MAPS.len();

/// What `GL_MAP1_COLOR_4` and the enums after it make, and its size. Of two maps for one attribute the later wins.
pub const MAPS: [(Option<Attribute>, usize); 9] = [
    (Some(Attribute::Color), 4),
    (None, 1),
    (Some(Attribute::Normal), 3),
    (Some(Attribute::TexCoord0), 1),
    (Some(Attribute::TexCoord0), 2),
    (Some(Attribute::TexCoord0), 3),
    (Some(Attribute::TexCoord0), 4),
    (Some(Attribute::Position), 3),
    (Some(Attribute::Position), 4),
];

#[derive(Clone, Copy)]
pub struct Axis {
    pub steps: i32,
    pub range: [f64; 2],
}

impl Default for Axis {
    fn default() -> Self {
        Self { steps: 1, range: [0.0, 1.0] }
    }
}

impl Axis {
    pub fn at(self, step: i32) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * f64::from(step) / f64::from(self.steps)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Grids {
    pub curve: Axis,
    pub patch: [Axis; 2],
}

/// A curve is a patch of order 1 in v.
pub struct Map {
    ranges: [[f64; 2]; 2],
    v_order: usize,
    /// v runs fastest.
    pub points: Vec<DVec4>,
}

pub struct Evaluators {
    pub grids: Grids,
    /// Curves, then patches.
    pub maps: [[Map; MAP_KINDS]; 2],
}

impl Default for Evaluators {
    /// Until it is defined, a map is the constant that its attribute starts with.
    fn default() -> Self {
        let current = Current::default();
        let constant = |kind: usize| {
            let point = MAPS[kind].0.map_or(DVec4::W, |attribute| current.get(attribute));
            Map { ranges: [[0.0, 1.0]; 2], v_order: 1, points: vec![point] }
        };
        Self { grids: Grids::default(), maps: [(); 2].map(|()| std::array::from_fn(constant)) }
    }
}

/// The value and the slope of a Bézier curve, by de Casteljau's steps.
fn bezier(points: impl Iterator<Item = DVec4>, t: f64) -> (DVec4, DVec4) {
    let mut points: SmallVec<[DVec4; 8]> = points.collect();
    let degree = points.len() - 1;
    let mut slope = DVec4::ZERO;
    for last in (0..degree).rev() {
        slope = (points[1] - points[0]) * degree as f64;
        for index in 0..=last {
            points[index] = points[index] * (1.0 - t) + points[index + 1] * t;
        }
    }
    (points[0], slope)
}

impl Map {
    /// The value, and its slopes along u and v.
    pub fn evaluate(&self, at: [f64; 2]) -> [DVec4; 3] {
        let [u, v] =
            [0, 1].map(|axis| (at[axis] - self.ranges[axis][0]) / (self.ranges[axis][1] - self.ranges[axis][0]));
        let rows: SmallVec<[_; 8]> =
            self.points.chunks(self.v_order).map(|row| bezier(row.iter().copied(), v)).collect();
        let (value, along_u) = bezier(rows.iter().map(|row| row.0), u);
        [value, along_u, bezier(rows.iter().map(|row| row.1), u).0]
    }
}

impl Evaluators {
    pub fn set_map(&mut self, arguments: &Arguments) -> Outcome {
        let dimensions = arguments.spelling.count;
        let first = *[gl::MAP1_COLOR_4, gl::MAP2_COLOR_4].get(dimensions.wrapping_sub(1)).ok_or(Stop::Invalid)?;
        let kind = position(arguments.unsigned(0), first, MAP_KINDS)?;
        let size = MAPS[kind].1;
        let mut ranges = [[0.0, 1.0]; 2];
        let mut strides = [0; 2];
        let mut orders = [1; 2];
        for axis in 0..dimensions {
            let first = 1 + 4 * axis;
            ranges[axis] = [arguments.real(first), arguments.real(first + 1)];
            strides[axis] = arguments.size(first + 2)? as usize;
            orders[axis] = arguments.size(first + 3)? as usize;
            require(
                ranges[axis][0] != ranges[axis][1] && strides[axis] >= size && (1..=MAX_ORDER).contains(&orders[axis]),
            )?;
        }
        let numbers: Vec<f64> = arguments.get(1 + 4 * dimensions).elements().map(|number| number.real()).collect();
        let point = |index: usize| {
            let start = index / orders[1] * strides[0] + index % orders[1] * strides[1];
            let mut point = [0.0, 0.0, 0.0, 1.0];
            point[..size].copy_from_slice(numbers.get(start..start + size)?);
            Some(DVec4::from(point))
        };
        let points = (0..orders[0] * orders[1]).map(point).collect::<Option<_>>().ok_or(Stop::Invalid)?;
        assign(&mut self.maps[dimensions - 1][kind], Map { ranges, v_order: orders[1], points })
    }
}

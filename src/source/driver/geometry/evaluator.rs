//! Evaluators: Bézier curves and patches, which the host turns into vertices.

use glam::DVec4;
use smallvec::SmallVec;

use super::immediate::VertexOp;
use crate::chip::command::{Attribute, PolygonMode, Topology};
use crate::source::driver::arguments::Arguments;
use crate::source::driver::dispatch::{Class, Entry, entry, listed};
use crate::source::driver::enums::position;
use crate::source::driver::state::Capability;
use crate::source::driver::{Driver, Outcome, Stop, assign, gl, past_errors, require};

const MAX_ORDER: usize = 30;
pub const MAP_KINDS: usize = MAPS.len();

/// What `GL_MAP1_COLOR_4` and the enums after it make, and its size. Of two maps for one attribute the later wins.
const MAPS: [(Option<Attribute>, usize); 9] = [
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

pub const CALLS: &[Entry] = &[
    listed("glMap*", |d, a| d.gl.evaluators.set_map(a)),
    listed("glMapGrid*", |d, a| {
        let axis =
            |first| require(a.signed(first) > 0).map(|()| Axis { steps: a.signed(first), range: a.reals(first + 1) });
        let grids = &mut d.gl.evaluators.grids;
        if a.spelling.count == 1 {
            assign(&mut grids.curve, axis(0)?)
        } else {
            assign(&mut grids.patch, [axis(0)?, axis(3)?])
        }
    }),
    entry(Class::Inside, "glEvalCoord*", |d, a| d.evaluate(a.spelling.count, a.reals(0))),
    entry(Class::Inside, "glEvalPoint*", |d, a| d.evaluate_point(a.spelling.count, [a.signed(0), a.signed(1)])),
    listed("glEvalMesh1", Driver::curve_mesh),
    listed("glEvalMesh2", Driver::patch_mesh),
];

#[derive(Clone, Copy)]
struct Axis {
    steps: i32,
    range: [f64; 2],
}

impl Default for Axis {
    fn default() -> Self {
        Self { steps: 1, range: [0.0, 1.0] }
    }
}

impl Axis {
    fn at(self, step: i32) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * f64::from(step) / f64::from(self.steps)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Grids {
    curve: Axis,
    patch: [Axis; 2],
}

/// A curve is a patch of order 1 in v.
struct Map {
    ranges: [[f64; 2]; 2],
    v_order: usize,
    /// v runs fastest.
    points: Vec<DVec4>,
}

#[derive(Default)]
pub struct Evaluators {
    pub grids: Grids,
    /// Curves, then patches.
    maps: [[Option<Map>; MAP_KINDS]; 2],
}

/// The value and the slope of a Bézier curve, by de Casteljau's steps.
fn bezier(points: impl Iterator<Item = DVec4>, t: f64) -> (DVec4, DVec4) {
    let mut points: SmallVec<[DVec4; 8]> = points.collect();
    let (degree, mut slope) = (points.len() - 1, DVec4::ZERO);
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
    fn evaluate(&self, at: [f64; 2]) -> [DVec4; 3] {
        let [u, v] =
            [0, 1].map(|axis| (at[axis] - self.ranges[axis][0]) / (self.ranges[axis][1] - self.ranges[axis][0]));
        let rows: SmallVec<[_; 8]> =
            self.points.chunks(self.v_order).map(|row| bezier(row.iter().copied(), v)).collect();
        let (value, along_u) = bezier(rows.iter().map(|row| row.0), u);
        [value, along_u, bezier(rows.iter().map(|row| row.1), u).0]
    }
}

impl Evaluators {
    fn set_map(&mut self, arguments: &Arguments) -> Outcome {
        let dimensions = arguments.spelling.count;
        let first = *[gl::MAP1_COLOR_4, gl::MAP2_COLOR_4].get(dimensions.wrapping_sub(1)).ok_or(Stop::Invalid)?;
        let kind = position(arguments.unsigned(0), first, MAP_KINDS)?;
        let size = MAPS[kind].1;
        let (mut ranges, mut strides, mut orders) = ([[0.0, 1.0]; 2], [0; 2], [1; 2]);
        for axis in 0..dimensions {
            let first = 1 + 4 * axis;
            ranges[axis] = [arguments.real(first), arguments.real(first + 1)];
            (strides[axis], orders[axis]) = (arguments.size(first + 2)? as usize, arguments.size(first + 3)? as usize);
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
        assign(&mut self.maps[dimensions - 1][kind], Some(Map { ranges, v_order: orders[1], points }))
    }
}

impl Driver {
    fn evaluate(&mut self, dimensions: usize, at: [f64; 2]) -> Outcome {
        let maps = self.gl.evaluators.maps.get(dimensions.wrapping_sub(1)).ok_or(Stop::Invalid)?;
        let enabled = self.gl.bits(if dimensions == 1 { Capability::Maps1 } else { Capability::Maps2 });
        let mut values = SmallVec::<[(Attribute, DVec4); 6]>::new();
        let mut position = None;
        for (kind, map) in maps.iter().enumerate().filter(|(kind, _)| enabled >> kind & 1 != 0) {
            let (Some(attribute), Some(map)) = (MAPS[kind].0, map) else { continue };
            self.device.spend(map.points.len() as u64 / 4 + 1)?;
            let [value, along_u, along_v] = map.evaluate(at);
            if attribute != Attribute::Position {
                values.push((attribute, value));
                continue;
            }
            position = Some(value);
            if dimensions == 2 && self.gl.is_on(Capability::AutoNormal) {
                let [along_u, along_v] = [along_u, along_v].map(|slope| (slope * value.w - value * slope.w).truncate());
                values.push((Attribute::Normal, along_u.cross(along_v).normalize_or_zero().extend(1.0)));
            }
        }
        self.device.spend(1)?;
        let Some(position) = position else { return Ok(()) };
        // Evaluated attributes belong to this vertex alone.
        let before: SmallVec<[_; 6]> =
            values.iter().map(|&(attribute, _)| (attribute, self.gl.current.get(attribute))).collect();
        let mut ops = values.into_iter().chain([(Attribute::Position, position)]).chain(before);
        ops.try_for_each(|(attribute, value)| self.submit_attribute(attribute, value.into()))
    }

    fn evaluate_point(&mut self, dimensions: usize, [i, j]: [i32; 2]) -> Outcome {
        let Grids { curve, patch } = self.gl.evaluators.grids;
        self.evaluate(dimensions, if dimensions == 1 { [curve.at(i), 0.0] } else { [patch[0].at(i), patch[1].at(j)] })
    }

    fn evaluate_strip(
        &mut self,
        topology: Topology,
        dimensions: usize,
        mut points: impl Iterator<Item = [i32; 2]>,
    ) -> Outcome {
        self.submit(VertexOp::Begin { topology, keeps_current: false })?;
        points.try_for_each(|point| self.evaluate_point(dimensions, point))?;
        past_errors(self.submit(VertexOp::End))
    }

    fn curve_mesh(&mut self, arguments: &Arguments) -> Outcome {
        let topology = match arguments.choice(0)? {
            PolygonMode::Point => Topology::Points,
            PolygonMode::Line => Topology::LineStrip,
            PolygonMode::Fill => return Err(Stop::Invalid),
        };
        self.evaluate_strip(topology, 1, (arguments.signed(1)..=arguments.signed(2)).map(|i| [i, 0]))
    }

    fn patch_mesh(&mut self, arguments: &Arguments) -> Outcome {
        let (columns, rows) = (arguments.signed(1)..=arguments.signed(2), arguments.signed(3)..=arguments.signed(4));
        require(!columns.is_empty() && !rows.is_empty())?;
        let row = |j| columns.clone().map(move |i| [i, j]);
        match arguments.choice(0)? {
            PolygonMode::Point => self.evaluate_strip(Topology::Points, 2, rows.flat_map(row)),
            PolygonMode::Line => {
                rows.clone().try_for_each(|j| self.evaluate_strip(Topology::LineStrip, 2, row(j)))?;
                columns
                    .clone()
                    .try_for_each(|i| self.evaluate_strip(Topology::LineStrip, 2, rows.clone().map(|j| [i, j])))
            }
            PolygonMode::Fill => (*rows.start()..*rows.end()).try_for_each(|j| {
                self.evaluate_strip(Topology::TriangleStrip, 2, row(j).flat_map(|[i, j]| [[i, j], [i, j + 1]]))
            }),
        }
    }
}

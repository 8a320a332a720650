//! The calls that turn evaluators' maps into vertices.

use glam::DVec4;
use smallvec::SmallVec;

use crate::chip::command::{Attribute, PolygonMode, Topology};
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, past_errors, require};
use crate::source::driver::instance::{Class, Driver, Entry, entry, listed};
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::geometry::batch::VertexOp;
use crate::source::driver::state::geometry::evaluator::{Axis, Grids, MAPS};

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

impl Driver {
    fn evaluate(&mut self, dimensions: usize, at: [f64; 2]) -> Outcome {
        let maps = self.gl.evaluators.maps.get(dimensions.wrapping_sub(1)).ok_or(Stop::Invalid)?;
        let enabled = self.gl.bits(if dimensions == 1 { Capability::Maps1 } else { Capability::Maps2 });
        let mut values = SmallVec::<[(Attribute, DVec4); 6]>::new();
        let mut position = None;
        for (kind, map) in maps.iter().enumerate().filter(|(kind, _)| enabled >> kind & 1 != 0) {
            let Some(attribute) = MAPS[kind].0 else { continue };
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

//! Turns clipped primitives into edges and planes: culling, polygon modes and polygon offset.

use std::collections::VecDeque;
use std::rc::Rc;

use super::linear::Linear;
use super::planes::{Corner, Frame, loose_box, pixels_within};
use super::{Counters, line, point};
use crate::chip::command::{PolygonMode, RasterFlags};
use crate::chip::number;
use crate::chip::packet::{Assembled, Plane, Primitive, Shape, Stipple, Vertex};
use crate::chip::state::Context;
use crate::chip::state::raster::FARTHEST;

/// Each draw gets a new one, since the segment that would restart the stipple may be clipped away.
#[derive(Default)]
pub struct Setup {
    stipple_counter: u32,
}

/// One input primitive on its way to becoming none, one or three.
struct Output<'a> {
    context: &'a Context,
    provoking: Option<&'a Vertex>,
    is_back: bool,
    depth_offset: i64,
    results: &'a mut VecDeque<Rc<Primitive>>,
}

impl Output<'_> {
    fn emit(&mut self, outline: Option<(Primitive, Frame)>, is_point: bool) {
        let Some((mut primitive, frame)) = outline else { return };
        primitive.bounds = primitive.bounds.intersect(self.context.raster.window);
        if primitive.bounds.is_empty() {
            return;
        }
        primitive.is_back = self.is_back;
        frame.fill_in(self.context, self.provoking, frame.depth_slopes(), self.depth_offset, &mut primitive);
        if is_point {
            point::replace_coordinates(self.context, &mut primitive);
        }
        self.results.push_back(Rc::new(primitive));
    }
}

impl Setup {
    /// Appends the primitive's results to `results`, which is empty.
    pub fn run(
        &mut self,
        context: &Context,
        primitive: &Assembled,
        results: &mut VecDeque<Rc<Primitive>>,
        counters: &mut Counters,
    ) {
        let state = &context.raster;
        let mut output =
            Output { context, provoking: primitive.provoking.as_deref(), is_back: false, depth_offset: 0, results };
        match &primitive.shape {
            Shape::Point(vertex) => {
                counters.points += 1;
                output.emit(Corner::project(state, vertex).and_then(|corner| point::outline(state, corner)), true);
            }
            Shape::Line { ends: [from, to], restarts_stipple } => {
                counters.lines += 1;
                if *restarts_stipple {
                    self.stipple_counter = 0;
                }
                if let (Some(from), Some(to)) = (Corner::project(state, from), Corner::project(state, to)) {
                    output.emit(line::outline(state, [from, to], &mut self.stipple_counter), false);
                }
            }
            Shape::Triangle { corners, outline } => {
                counters.triangles += 1;
                if let [Some(a), Some(b), Some(c)] = corners.each_ref().map(|vertex| Corner::project(state, vertex)) {
                    let is_kept = self.triangle([a, b, c], *outline, &mut output);
                    counters.culled += u64::from(!is_kept);
                }
            }
        }
    }

    /// Returns false if the triangle is culled for its facing.
    #[inline]
    fn triangle(&mut self, corners: [Corner; 3], outline: u8, output: &mut Output) -> bool {
        let state = &output.context.raster;
        let [a, b, c] = [corners[0].at, corners[1].at, corners[2].at];
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        output.is_back = (area > 0) == state.flags.contains(RasterFlags::CLOCKWISE);
        if state.flags.contains(if output.is_back { RasterFlags::CULL_BACK } else { RasterFlags::CULL_FRONT }) {
            return false;
        }
        let mode = state.polygon_mode[usize::from(output.is_back)];
        let low = [0, 1].map(|axis| a[axis].min(b[axis]).min(c[axis]));
        let high = [0, 1].map(|axis| a[axis].max(b[axis]).max(c[axis]));
        let bounds = pixels_within(low, high, state.samples).intersect(state.polygon_window);
        let loose_box = state.has_loose_boxes.then(|| loose_box(low, high, bounds, state.polygon_window));
        if mode == PolygonMode::Fill && (area == 0 || loose_box.unwrap_or(bounds).is_empty()) {
            return true;
        }
        let shares = [(b, c), (c, a), (a, b)]
            .map(|(from, to)| if area > 0 { Linear::left_of(from, to) } else { Linear::left_of(to, from) });
        let frame = Frame { corners, shares, total: area.abs() };
        let slopes = frame.depth_slopes();
        let offset_flag =
            [RasterFlags::OFFSET_FILL, RasterFlags::OFFSET_LINE, RasterFlags::OFFSET_POINT][mode as usize];
        if state.flags.contains(offset_flag) {
            let steepest = if area == 0 { 0 } else { slopes[0].abs().max(slopes[1].abs()) };
            let (factor, constant) = state.offset;
            let by_slope = number::shift(i128::from(steepest) * i128::from(factor.to_bits()), -32);
            output.depth_offset = by_slope.clamp(-FARTHEST, FARTHEST) + constant;
        }
        let outlined = (0..3).filter(|corner| outline >> corner & 1 == 1);
        match mode {
            PolygonMode::Fill => {
                let edges = [shares[0].edge(), shares[1].edge(), shares[2].edge(), Plane::default()];
                let stipple = if state.polygon_stipple.is_some() { Stipple::Polygon } else { Stipple::None };
                let mut primitive = Rc::new(Primitive {
                    bounds,
                    loose_box,
                    edges,
                    stipple,
                    is_back: output.is_back,
                    ..Primitive::default()
                });
                if let Some(primitive) = Rc::get_mut(&mut primitive).filter(|_| !bounds.is_empty()) {
                    frame.fill_in(output.context, output.provoking, slopes, output.depth_offset, primitive);
                }
                output.results.push_back(primitive);
            }
            PolygonMode::Line => {
                if outline & 1 == 1 {
                    self.stipple_counter = 0;
                }
                for from in outlined {
                    let ends = [corners[from], corners[(from + 1) % 3]];
                    output.emit(line::outline(state, ends, &mut self.stipple_counter), false);
                }
            }
            PolygonMode::Point => outlined.for_each(|corner| output.emit(point::outline(state, corners[corner]), true)),
        }
        true
    }
}

//! The rasterizer's datapath: which samples of a rectangle a primitive covers.

use crate::chip::command::Rect;
use crate::chip::number::Area;
use crate::chip::number::lanes::*;
use crate::chip::packet::{ALL_SAMPLES, Coverage, Plane, Primitive, Stipple, sample_positions};
use crate::chip::state::Job;

/// Which quads are listed besides those that are covered. Their masks are 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visit {
    Covered,
    /// Those whose square no edge rules out.
    Touched,
    All,
}

/// Whether the centre of every pixel of `rect` lies inside all edges.
#[inline(always)]
pub fn is_inside(edges: &[Plane<Area>; 4], rect: Rect) -> bool {
    edges.iter().all(|edge| edge.range(rect, false)[0] >= 0)
}

/// Sets `quads` to those that a walk of `rect` visits, row by row. `rect` lies within the primitive's bounds.
pub fn cover(vectors: Level, job: &Job, primitive: &Primitive, rect: Rect, visit: Visit, quads: &mut Vec<Coverage>) {
    let samples = job.targets.samples;
    if visit != Visit::All && !primitive.may_cover(rect, samples > 1 || visit == Visit::Touched) {
        return quads.clear();
    }
    let (edges, found, how) = (&primitive.edges, &mut *quads, (samples, visit));
    dispatch!(vectors, |simd, edges, rect, how, found| match how {
        (1, _) if is_inside(edges, rect) => walk(simd, &[], rect, &[[0, 0]], Visit::All, found),
        (1, visit) => walk(simd, edges, rect, &[[0, 0]], visit, found),
        (samples, visit) => walk(simd, edges, rect, sample_positions(samples), visit, found),
    });
    let Some(state) = job.draw().map(|draw| &draw.context.raster) else { return };
    match (&primitive.stipple, &state.polygon_stipple, state.line_stipple) {
        (Stipple::Polygon, Some(rows), _) => stipple(quads, |x, y| rows[y as usize % 32] >> (x % 32)),
        (Stipple::Line(counter), _, Some([pattern, repeat])) => {
            stipple(quads, |x, y| pattern >> (counter.at(x, y).max(0) as u32 / repeat % 16));
        }
        _ => {}
    }
}

#[inline(always)]
fn walk<S: Simd, const N: usize>(
    simd: S,
    edges: &[Plane<Area>; N],
    rect: Rect,
    samples: &[[i8; 2]],
    visit: Visit,
    quads: &mut Vec<Coverage>,
) {
    let (left, right) = (rect.x & !1, rect.right());
    let (bottom, top) = (rect.y & !1, rect.top());
    let mut row_start = [Longs::splat(simd, 0); N];
    for (start, edge) in row_start.iter_mut().zip(edges) {
        *start = Longs::new(simd, edge.quad(left, bottom));
    }
    // Each edge's highest value in the first quad's square, and its steps from one quad to the next.
    let mut highest = [if visit == Visit::Covered { -1 } else { 0 }; 4];
    let mut across = [0; 4];
    let mut up = [0; 4];
    for (index, edge) in edges.iter().enumerate().filter(|_| visit == Visit::Touched) {
        highest[index] = edge.range(Rect { x: left, y: bottom, width: 2, height: 2 }, true)[1] - 2;
        highest[index] = if edge.to_bits() == [0; 3] { 0 } else { highest[index] };
        across[index] = 2 * edge.dx.to_bits();
        up[index] = 2 * edge.dy.to_bits();
    }
    let mut row_highest = Longs::new(simd, highest);
    let across = Longs::new(simd, across);
    let up = Longs::new(simd, up);
    // Every quad is written and only the visited ones are counted, since a branch here would be unpredictable.
    quads.resize((((right - left + 1) / 2) * ((top - bottom + 1) / 2)) as usize, Coverage::default());
    let found = quads.as_mut_slice();
    // A quad on the rim of `rect` may have a column or a row outside it.
    let first_lanes = if left < rect.x { 0b1010 } else { 0b1111 };
    let mut count = 0;
    let mut y = bottom;
    while y < top {
        let row_lanes = if y < rect.y { 0b1100 } else { 0b1111 } & if y + 1 == top { 0b0011 } else { 0b1111 };
        let mut values = row_start;
        let mut x = left;
        let mut lanes = row_lanes & first_lanes;
        let mut highest = row_highest;
        while x < right {
            lanes &= if x + 1 == right { 0b0101 } else { 0b1111 };
            let mut mask = 0;
            for (sample, &position) in samples.iter().enumerate() {
                let mut any = Longs::splat(simd, 0);
                for (value, edge) in values.iter().zip(edges) {
                    any = any | (*value + edge.toward(position));
                }
                mask |= (!any.negative() & lanes) << (4 * sample);
            }
            found[count] = Coverage { x: x as u16, y: y as u16, mask };
            count += usize::from((mask != 0) | (highest.negative() == 0));
            highest = highest + across;
            for (value, edge) in values.iter_mut().zip(edges) {
                *value = *value + 2 * edge.dx.to_bits();
            }
            x += 2;
            lanes = row_lanes;
        }
        for (start, edge) in row_start.iter_mut().zip(edges) {
            *start = *start + 2 * edge.dy.to_bits();
        }
        row_highest = row_highest + up;
        y += 2;
    }
    quads.truncate(count);
}

/// Keeps the pixels for which the lowest bit of `pattern` is set.
fn stipple(quads: &mut [Coverage], pattern: impl Fn(i32, i32) -> u32) {
    for quad in quads {
        let lane = |lane: i32| (pattern(i32::from(quad.x) + lane % 2, i32::from(quad.y) + lane / 2) & 1) << lane;
        quad.mask &= (0..4).map(lane).sum::<u32>() * ALL_SAMPLES;
    }
}

//! The rasterizer's datapath: which samples of a rectangle a primitive covers.

use crate::chip::command::Rect;
use crate::chip::number::Area;
use crate::chip::number::lanes::*;
use crate::chip::packet::{ALL_SAMPLES, Coverage, Plane, Primitive, Stipple, sample_positions};
use crate::chip::state::Job;

/// Sets `quads` to those that the primitive covers in `rect`, row by row. `rect` lies within its bounds.
pub fn cover(vectors: Level, job: &Job, primitive: &Primitive, rect: Rect, quads: &mut Vec<Coverage>) {
    let samples = job.targets.samples;
    if !primitive.may_cover(rect, samples > 1) {
        return quads.clear();
    }
    let (edges, found) = (&primitive.edges, &mut *quads);
    dispatch!(vectors, |simd, edges, rect, samples, found| match samples {
        1 if edges.iter().all(|edge| edge.range(rect, false)[0] >= 0) => walk(simd, &[], rect, &[[0, 0]], found),
        1 => walk(simd, edges, rect, &[[0, 0]], found),
        _ => walk(simd, edges, rect, sample_positions(samples), found),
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
    quads: &mut Vec<Coverage>,
) {
    let (left, bottom, right, top) = (rect.x & !1, rect.y & !1, rect.right(), rect.top());
    let mut row_start = [Longs::splat(simd, 0); N];
    for (start, edge) in row_start.iter_mut().zip(edges) {
        *start = Longs::new(simd, edge.quad(left, bottom));
    }
    // Every quad is written and only the covered ones are counted, since a branch here would be unpredictable.
    quads.resize((((right - left + 1) / 2) * ((top - bottom + 1) / 2)) as usize, Coverage::default());
    let (found, first_lanes) = (quads.as_mut_slice(), if left < rect.x { 0b1010 } else { 0b1111 });
    let (mut count, mut y) = (0, bottom);
    while y < top {
        let row_lanes = if y < rect.y { 0b1100 } else { 0b1111 } & if y + 1 == top { 0b0011 } else { 0b1111 };
        let (mut values, mut x, mut lanes) = (row_start, left, row_lanes & first_lanes);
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
            count += usize::from(mask != 0);
            for (value, edge) in values.iter_mut().zip(edges) {
                *value = *value + 2 * edge.dx.to_bits();
            }
            (x, lanes) = (x + 2, row_lanes);
        }
        for (start, edge) in row_start.iter_mut().zip(edges) {
            *start = *start + 2 * edge.dy.to_bits();
        }
        y += 2;
    }
    quads.truncate(count);
}

/// Keeps the pixels for which the lowest bit of `pattern` is set.
fn stipple(quads: &mut Vec<Coverage>, pattern: impl Fn(i32, i32) -> u32) {
    quads.retain_mut(|quad| {
        let lane = |lane: i32| (pattern(i32::from(quad.x) + lane % 2, i32::from(quad.y) + lane / 2) & 1) << lane;
        quad.mask &= (0..4).map(lane).sum::<u32>() * ALL_SAMPLES;
        quad.mask != 0
    });
}

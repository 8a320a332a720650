//! Bézier and B-spline surfaces, as bicubic Bézier patches.

use glam::{DVec2, DVec3, Vec2, dvec3};

use super::Mesh;
use super::curve::{Basis, Segment, Spline, evaluate};
use crate::error::{Result, bail};

/// Four rows of four control points, u along a row.
pub type Patch = [Segment; 4];

/// The patches of a square grid of control points, given row by row.
pub fn patches(basis: Basis, points: &[DVec3]) -> Result<Vec<Patch>> {
    let side = points.len().isqrt();
    if side == 0 || side * side != points.len() {
        bail!("control points must fill a square grid, such as 16 or 49, and {} do not", points.len());
    }
    let rows = points.chunks(side).map(|row| Spline::new(basis, row).map_err(|error| error.at("each row")));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    let mut patches = Vec::new();
    for across in 0..rows[0].segments.len() {
        let column = |index: usize| rows.iter().map(|row| row.segments[across][index]).collect::<Vec<_>>();
        let columns = (0..4).map(|index| Spline::new(basis, &column(index))).collect::<Result<Vec<_>>>()?;
        let patch = |up: usize| std::array::from_fn(|v| std::array::from_fn(|u| columns[u].segments[up][v]));
        patches.extend((0..columns[0].segments.len()).map(patch));
    }
    Ok(patches)
}

/// A `side` × `side` grid of control points in hills and hollows.
pub fn hills(side: u32) -> Vec<DVec3> {
    let point = |index: u32| {
        let at = DVec2::new((index % side).into(), (index / side).into());
        let height = libm::sin(2.1 * at.x + 0.3) * libm::cos(1.4 * at.y - 2.0) * 4.0 / f64::from(side);
        let place = at * 2.0 / f64::from(side - 1) - 1.0;
        dvec3(place.x, height, -place.y)
    };
    (0..side * side).map(point).collect()
}

/// The position and the unit normal.
fn evaluate_patch(patch: &Patch, uv: DVec2) -> (DVec3, DVec3) {
    let rows = patch.map(|row| evaluate(row, uv.x));
    let (point, along_v) = evaluate(rows.map(|row| row.0), uv.y);
    let (along_u, _) = evaluate(rows.map(|row| row.1), uv.y);
    (point, along_u.cross(along_v).normalize_or_zero())
}

pub fn tessellate(patches: &[Patch], steps: u32) -> Mesh {
    let mut mesh = Mesh::default();
    for patch in patches {
        mesh.add_grid([steps; 2], Vec2::ONE, |uv| evaluate_patch(patch, uv));
    }
    mesh
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn surfaces_equal_the_sums_of_their_basis_functions() {
        let bernstein = |t: f64| [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
        let inner = |t: f64| 3.0 * t.powi(3) - 6.0 * t * t + 4.0;
        let b_spline = |t: f64| [(1.0 - t).powi(3), inner(t), inner(1.0 - t), t.powi(3)].map(|weight| weight / 6.0);
        let points = hills(4);
        for (basis, weights) in [(Basis::Bezier, &bernstein as &dyn Fn(f64) -> [f64; 4]), (Basis::BSpline, &b_spline)] {
            for (u, v) in [(0.0, 0.0), (1.0, 0.0), (0.3, 0.8)] {
                let sum = (0..16).map(|index| points[index] * weights(u)[index % 4] * weights(v)[index / 4]).sum();
                let (point, normal) = evaluate_patch(&patches(basis, &points).unwrap()[0], DVec2::new(u, v));
                assert!(point.abs_diff_eq(sum, 1e-12) && normal.y > 0.0);
            }
        }
        assert_eq!(patches(Basis::BSpline, &hills(6)).unwrap().len(), 9);
    }
}

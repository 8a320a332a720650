//! Curves. Hermite and B-spline curves are turned into Bézier segments, so that one evaluator serves all.

use glam::DVec3;

use super::fit::Fit;
use crate::error::{Result, bail};

pub type Segment = [DVec3; 4];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    /// A point, then the tangent there, and so on.
    Hermite,
    /// Each segment starts at the last one's fourth point.
    Bezier,
    /// Uniform.
    BSpline,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Curve {
    Spline(Spline),
    Fit(Fit),
}

impl Curve {
    /// The point at `t`, which runs from 0 to 1 over the whole curve.
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Spline(spline) => spline.point(t),
            Self::Fit(fit) => fit.point(t),
        }
    }

    /// How many cubic segments it has, or would take to bend as often.
    pub fn segment_count(&self) -> usize {
        match self {
            Self::Spline(spline) => spline.segments.len(),
            Self::Fit(fit) => fit.degree().div_ceil(3),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Spline {
    pub segments: Vec<Segment>,
}

impl Spline {
    pub fn new(basis: Basis, points: &[DVec3]) -> Result<Self> {
        let (step, counts) = match basis {
            Basis::Hermite => (2, "a Hermite curve takes 2 or more pairs of a point and a tangent: 4, 6, 8"),
            Basis::Bezier => (3, "a Bézier curve takes 4, 7, 10"),
            Basis::BSpline => (1, "a B-spline takes 4, 5, 6"),
        };
        if points.len() < 4 || !(points.len() - 4).is_multiple_of(step) {
            bail!("{counts} ... points, not {}", points.len());
        }
        let segment = |&[a, b, c, d]: &Segment| match basis {
            Basis::Hermite => [a, a + b / 3.0, c - d / 3.0, c],
            Basis::Bezier => [a, b, c, d],
            Basis::BSpline => [a + 4.0 * b + c, 4.0 * b + 2.0 * c, 2.0 * b + 4.0 * c, b + 4.0 * c + d].map(|p| p / 6.0),
        };
        Ok(Self { segments: points.array_windows().step_by(step).map(segment).collect() })
    }

    fn point(&self, t: f64) -> DVec3 {
        let along = t * self.segments.len() as f64;
        let segment = (along as usize).min(self.segments.len() - 1);
        evaluate(self.segments[segment], along - segment as f64).0
    }
}

/// The point and the derivative at `t`, by de Casteljau's construction.
pub fn evaluate([a, b, c, d]: Segment, t: f64) -> (DVec3, DVec3) {
    let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
    let (from, to) = (ab.lerp(bc, t), bc.lerp(cd, t));
    (from.lerp(to, t), 3.0 * (to - from))
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn curves_have_their_known_ends_and_tangents() {
        let points = [dvec3(0.0, 1.0, 2.0), dvec3(3.0, -1.0, 0.5), dvec3(4.0, 4.0, -2.0), dvec3(-1.0, 0.0, 7.0)];
        let [a, b, c, d] = points;
        let known = [
            (Basis::Hermite, [(a, b), (c, d)]),
            (Basis::Bezier, [(a, 3.0 * (b - a)), (d, 3.0 * (d - c))]),
            (Basis::BSpline, [((a + 4.0 * b + c) / 6.0, (c - a) / 2.0), ((b + 4.0 * c + d) / 6.0, (d - b) / 2.0)]),
        ];
        for (basis, ends) in known {
            let curve = Spline::new(basis, &points).unwrap();
            for (t, (point, tangent)) in [0.0, 1.0].into_iter().zip(ends) {
                assert!(curve.point(t).abs_diff_eq(point, 1e-12), "{basis:?} at {t}");
                assert!(evaluate(curve.segments[0], t).1.abs_diff_eq(tangent, 1e-12), "{basis:?} at {t}");
            }
        }
    }

    #[test]
    fn segments_join_with_equal_tangents() {
        let points: Vec<DVec3> = (0..6).map(f64::from).map(|n| dvec3(n, n * n, 7.0 % (n + 2.0))).collect();
        for basis in [Basis::Hermite, Basis::BSpline] {
            for pair in Spline::new(basis, &points).unwrap().segments.windows(2) {
                let (end, start) = (evaluate(pair[0], 1.0), evaluate(pair[1], 0.0));
                assert!(end.0.abs_diff_eq(start.0, 1e-12) && end.1.abs_diff_eq(start.1, 1e-12));
            }
        }
        assert!(Spline::new(Basis::Bezier, &points).unwrap_err().to_string().contains("not 6"));
    }
}

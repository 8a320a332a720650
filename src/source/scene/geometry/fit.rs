//! The polynomial curve that passes nearest to some points, by least squares.
//!
//! It is a sum of polynomials that are orthogonal over the points, so each term's coefficient is one projection. The
//! normal equations would need a solver, and lose half their digits by degree 10.

use glam::DVec3;

use crate::error::{Result, bail};

const MAX_DEGREE: usize = 20;

/// A basis polynomial p, and its share of the curve. The next is (t − `centre`)·p − `decay`·(the one before p).
#[derive(Debug, Clone, Copy, PartialEq)]
struct Term {
    coefficient: DVec3,
    centre: f64,
    decay: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Fit {
    /// They lie at equal steps of t, from 0 to 1.
    pub points: Vec<DVec3>,
    terms: Vec<Term>,
}

impl Fit {
    pub fn new(degree: usize, points: Vec<DVec3>) -> Result<Self> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            bail!("a fit has a degree of 1 to {MAX_DEGREE}, not {degree}");
        }
        if points.len() <= degree {
            bail!("a fit of degree {degree} takes {} or more points, not {}", degree + 1, points.len());
        }
        let times: Vec<f64> = (0..points.len()).map(|index| index as f64 / (points.len() - 1) as f64).collect();
        let mut basis = vec![1.0; points.len()];
        let mut before = vec![0.0; points.len()];
        let mut norm_before = 1.0;
        let mut terms = Vec::new();
        // Projecting what the earlier terms have left, and not the points, keeps their rounding out of the later ones.
        let mut left = points.clone();
        for _ in 0..=degree {
            let norm: f64 = basis.iter().map(|value| value * value).sum();
            let term = Term {
                coefficient: left.iter().zip(&basis).map(|(point, value)| point * value).sum::<DVec3>() / norm,
                centre: times.iter().zip(&basis).map(|(t, value)| t * value * value).sum::<f64>() / norm,
                decay: norm / norm_before,
            };
            left.iter_mut().zip(&basis).for_each(|(point, value)| *point -= term.coefficient * value);
            let next = (0..points.len()).map(|index| term.next(times[index], basis[index], before[index])).collect();
            before = std::mem::replace(&mut basis, next);
            norm_before = norm;
            terms.push(term);
        }
        Ok(Self { points, terms })
    }

    pub fn degree(&self) -> usize {
        self.terms.len() - 1
    }

    pub fn point(&self, t: f64) -> DVec3 {
        let mut sum = DVec3::ZERO;
        let mut basis = 1.0;
        let mut before = 0.0;
        for term in &self.terms {
            sum += term.coefficient * basis;
            let next = term.next(t, basis, before);
            before = std::mem::replace(&mut basis, next);
        }
        sum
    }
}

impl Term {
    fn next(&self, t: f64, basis: f64, before: f64) -> f64 {
        (t - self.centre) * basis - self.decay * before
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn a_fit_returns_the_polynomial_that_made_its_points() {
        for degree in 1..=MAX_DEGREE {
            let coefficient = |power: usize| dvec3(1.0, -2.5, 0.7).map(|rate| 3.0 * libm::sin(rate * power as f64));
            let polynomial = |t: f64| (0..=degree).fold(DVec3::ZERO, |sum, power| sum * t + coefficient(power));
            for count in [degree + 1, 50] {
                let points = (0..count).map(|index| polynomial(index as f64 / (count - 1) as f64)).collect();
                let fit = Fit::new(degree, points).unwrap();
                for t in (0..=37).map(|step| f64::from(step) / 37.0) {
                    assert!(fit.point(t).abs_diff_eq(polynomial(t), 1e-8), "degree {degree}, {count} points, at {t}");
                }
            }
        }
    }

    #[test]
    fn a_line_through_scattered_points_is_the_regression_line() {
        // For y = 0, 2, 1, 5 at x = 0, 1, 2, 3 the slope is 7 ÷ 5, through the mean (1.5, 2).
        let points = (0..).zip([0.0, 2.0, 1.0, 5.0]).map(|(x, y)| dvec3(f64::from(x), y, 0.0)).collect();
        let fit = Fit::new(1, points).unwrap();
        assert!(fit.point(0.0).abs_diff_eq(dvec3(0.0, -0.1, 0.0), 1e-12));
        assert!(fit.point(1.0).abs_diff_eq(dvec3(3.0, 4.1, 0.0), 1e-12));
    }
}

//! Shapes as signed distance fields: negative inside, and nowhere more than the distance to the surface.

use glam::{DVec2, DVec3, Vec3Swizzles, dvec3};

use crate::error::{Result, bail};

const MAX_TERMS: usize = 64;
/// The distance over which the gradient is measured.
const STEP: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Operation {
    Union,
    Intersection,
    Difference,
}

#[derive(Debug, Clone, Copy)]
pub enum Primitive {
    Sphere {
        radius: f64,
    },
    Box {
        half_sides: DVec3,
    },
    /// Around the y axis.
    Torus {
        ring: f64,
        tube: f64,
    },
}

impl Primitive {
    fn distance(self, point: DVec3) -> f64 {
        match self {
            Self::Sphere { radius } => point.length() - radius,
            Self::Box { half_sides } => {
                let beyond = point.abs() - half_sides;
                beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
            }
            Self::Torus { ring, tube } => DVec2::new(point.xz().length() - ring, point.y).length() - tube,
        }
    }

    fn reach(self) -> f64 {
        match self {
            Self::Sphere { radius } => radius,
            Self::Box { half_sides } => half_sides.length(),
            Self::Torus { ring, tube } => ring + tube,
        }
    }
}

/// A primitive, and what it does to the shape so far.
#[derive(Debug, Clone, Copy)]
pub struct Term {
    pub operation: Operation,
    pub primitive: Primitive,
    pub centre: DVec3,
    /// The seam is rounded where the two distances differ by less than this.
    pub blend: f64,
}

impl Term {
    fn apply(&self, so_far: f64, point: DVec3) -> f64 {
        let own = self.primitive.distance(point - self.centre);
        match self.operation {
            Operation::Union => smooth_min(so_far, own, self.blend),
            Operation::Intersection => -smooth_min(-so_far, -own, self.blend),
            Operation::Difference => -smooth_min(-so_far, own, self.blend),
        }
    }
}

/// The lesser, with a parabola in place of the corner. It lies at most `width` ÷ 4 below both.
fn smooth_min(a: f64, b: f64, width: f64) -> f64 {
    let overlap = width - (a - b).abs();
    a.min(b) - if overlap > 0.0 { overlap * overlap / (4.0 * width) } else { 0.0 }
}

#[derive(Debug, Clone, Copy)]
struct Ball {
    centre: DVec3,
    radius: f64,
}

impl Ball {
    /// The smallest ball around both.
    fn join(self, other: Ball) -> Ball {
        let gap = self.centre.distance(other.centre);
        let radius = ((gap + self.radius + other.radius) / 2.0).max(self.radius).max(other.radius);
        let shift = (radius - self.radius).min(gap);
        Ball { centre: self.centre + (other.centre - self.centre).normalize_or_zero() * shift, radius }
    }
}

/// Moved and scaled into the unit sphere by its terms and not by its mesh, so that every `--detail` is framed alike.
pub struct Field {
    terms: Vec<Term>,
    bound: Ball,
}

impl Field {
    /// With no terms, an example that has one of each kind.
    pub fn new(terms: &[Term]) -> Result<Self> {
        let terms = if terms.is_empty() { example() } else { terms.into() };
        if terms.len() > MAX_TERMS {
            bail!("a field has at most {MAX_TERMS} terms, not {}", terms.len());
        }
        if terms[0].operation != Operation::Union {
            bail!("the first --field has nothing to cut; start with a shape alone");
        }
        let ball = |term: &Term| Ball { centre: term.centre, radius: term.primitive.reach() };
        let mut bound = ball(&terms[0]);
        for term in &terms[1..] {
            match term.operation {
                Operation::Union => {
                    bound = bound.join(ball(term));
                    bound.radius += term.blend / 4.0;
                }
                Operation::Intersection if ball(term).radius < bound.radius => bound = ball(term),
                Operation::Intersection | Operation::Difference => {}
            }
        }
        Ok(Self { terms, bound })
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        let point = self.bound.centre + point * self.bound.radius;
        self.terms.iter().fold(f64::INFINITY, |so_far, term| term.apply(so_far, point)) / self.bound.radius
    }

    /// It points outward. Its length is 1, or less in a blend.
    pub fn gradient(&self, point: DVec3) -> DVec3 {
        let slope = |axis: DVec3| self.distance(point + axis * STEP) - self.distance(point - axis * STEP);
        DVec3::from(DVec3::AXES.map(slope)) / (2.0 * STEP)
    }

    pub fn normal(&self, point: DVec3) -> DVec3 {
        self.gradient(point).normalize_or(DVec3::Y)
    }
}

/// A ball melted into a ring, with a slot cut out of it.
fn example() -> Vec<Term> {
    let term = |operation, primitive, height, blend| Term { operation, primitive, centre: DVec3::Y * height, blend };
    vec![
        term(Operation::Union, Primitive::Torus { ring: 0.75, tube: 0.2 }, 0.0, 0.0),
        term(Operation::Union, Primitive::Sphere { radius: 0.55 }, 0.2, 0.25),
        term(Operation::Difference, Primitive::Box { half_sides: dvec3(0.16, 0.4, 1.0) }, 0.7, 0.0),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primitives_have_their_known_distances() {
        let brick = Primitive::Box { half_sides: dvec3(1.0, 2.0, 3.0) };
        assert_eq!(brick.distance(dvec3(4.0, -6.0, 0.0)), 5.0);
        assert_eq!(brick.distance(dvec3(0.0, 1.5, 0.0)), -0.5);
        assert_eq!(Primitive::Torus { ring: 3.0, tube: 1.0 }.distance(dvec3(0.0, 4.0, 0.0)), 4.0);
        assert_eq!(smooth_min(1.0, 1.0, 2.0), 0.5);
        assert_eq!(smooth_min(1.0, 3.0, 2.0), 1.0);
    }

    #[test]
    fn a_blended_field_stays_inside_the_unit_sphere_and_is_never_steeper_than_a_distance() {
        let mut terms = example();
        terms.push(Term { centre: dvec3(2.0, 1.0, 0.0), blend: 3.0, ..terms[1] });
        let field = Field::new(&terms).unwrap();
        for seed in (1..5000).map(f64::from) {
            let point = dvec3(1.0, 2.3, 4.1).map(|rate| libm::sin(rate * seed));
            assert!(field.distance(point.normalize()) > -1e-12);
            assert!(field.gradient(point).length() < 1.0 + 1e-6);
        }
    }
}

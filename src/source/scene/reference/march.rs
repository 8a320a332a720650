//! Sphere tracing: a ray steps through a distance field by the distance that the field says is free.

use super::ray::{Hit, Search};
use crate::source::scene::geometry::field::Field;

/// Carries a ray through the surface, which steps of the distance alone would never reach. Thinner walls may be missed.
const LEAST_STEP: f64 = 2e-4;
/// The radius of a sphere whose own surface is outside every field.
const REACH: f64 = 1.001;

pub fn march(field: &Field, search: &mut Search) {
    let ray = search.ray;
    let speed = search.ray.direction.length();
    let nearest = -ray.origin.dot(ray.direction) / (speed * speed);
    let half_chord = (REACH * REACH - ray.at(nearest).length_squared()).sqrt() / speed;
    if half_chord.is_nan() {
        return;
    }
    let value_at = |distance: f64, search: &mut Search| {
        search.tests.distances += 1;
        field.distance(ray.at(distance))
    };
    let mut distance = (nearest - half_chord).max(0.0);
    let mut value = value_at(distance, search);
    while distance < search.limit.min(nearest + half_chord) {
        let mut before = distance;
        let is_outside = value >= 0.0;
        distance += value.abs().max(LEAST_STEP) / speed;
        value = value_at(distance, search);
        if (value >= 0.0) == is_outside {
            continue;
        }
        // Far finer than the clearance at which the next ray starts.
        let mut after = distance;
        for _ in 0..24 {
            let middle = before.midpoint(after);
            if (value_at(middle, search) >= 0.0) == is_outside { before = middle } else { after = middle }
        }
        search.offer(Hit { distance: before, triangle: 0, weights: [1.0, 0.0, 0.0], is_front: is_outside });
    }
}

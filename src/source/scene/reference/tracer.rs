//! What a ray meets.

use std::cell::Cell;

use glam::DVec3;

use super::march::march;
use super::ray::{Hit, Ray, Search, Tests};
use super::world::{Form, Solid, World};
use crate::source::scene::Scene;
use crate::source::scene::material::{Alpha, Material};
use crate::source::scene::options::{Light, Operation};
use crate::source::scene::view::View;

/// How far a new ray starts from its surface.
pub const CLEARANCE: f64 = 1e-6;

/// One thread's rays.
pub struct Tracer<'a> {
    pub(super) scene: &'a Scene,
    pub(super) view: &'a View,
    pub(super) solids: &'a [Solid<'a>],
    tests: Cell<Tests>,
}

impl<'a> Tracer<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { scene: world.scene, view: &world.view, solids: &world.solids, tests: Cell::default() }
    }

    pub fn tests(&self) -> Tests {
        self.tests.get()
    }

    /// The ray through a place in the picture, from 0, 0 at the top left to 1, 1.
    pub fn camera_ray(&self, across: f64, down: f64) -> Ray {
        let [wide, high] = self.view.spread;
        let ahead = DVec3::new((2.0 * across - 1.0) * wide, (1.0 - 2.0 * down) * high, -1.0);
        let ahead = self.view.to_eye.transpose().transform_vector3(ahead);
        Ray { origin: self.view.eye + ahead * self.view.near, direction: ahead.normalize() }
    }

    fn count_ray(&self) {
        self.tests.update(|tests| Tests { rays: tests.rays + 1, ..tests });
    }

    /// The nearest hit on one solid before `limit` that `accept` takes.
    fn cast(&self, solid: usize, ray: &Ray, limit: f64, accept: &dyn Fn(&Hit) -> bool) -> Option<Hit> {
        let mut search = Search::new(*ray, limit, accept);
        match &self.solids[solid].form {
            Form::Triangles(triangles) => triangles.search(&mut search),
            Form::Field(field) => march(field, &mut search),
        }
        self.tests.update(|tests| tests + search.tests);
        search.best
    }

    pub(super) fn material(&self, solid: usize, hit: &Hit) -> &Material {
        if solid + 1 == self.solids.len() {
            return &Material { vertex_colors: true, is_lit: false, ..Material::PLAIN };
        }
        let triangle = self.solids[solid].model.triangles.get(hit.triangle);
        &self.scene.palette.materials[triangle.map_or(0, |triangle| triangle.material as usize)]
    }

    /// The nearest surface that the ray sees, and its solid.
    pub(super) fn nearest(&self, ray: &Ray) -> Option<(usize, Hit)> {
        self.count_ray();
        let mut best: Option<(usize, Hit)> = None;
        for solid in 0..self.solids.len() {
            let limit = best.map_or(f64::INFINITY, |(_, hit)| hit.distance);
            best = self.cast(solid, ray, limit, &|hit| self.is_seen(solid, ray, hit)).map(|hit| (solid, hit)).or(best);
        }
        best
    }

    fn is_seen(&self, solid: usize, ray: &Ray, hit: &Hit) -> bool {
        let material = self.material(solid, hit);
        let is_inside_other = || {
            let onward = Ray { origin: ray.at(hit.distance), ..*ray };
            self.cast(1 - solid, &onward, f64::INFINITY, &|_| true).is_some_and(|exit| !exit.is_front)
        };
        let is_surface = match (self.scene.options.csg.map(|csg| csg.operation), solid) {
            (Some(Operation::Intersection), 0 | 1) => hit.is_front && is_inside_other(),
            (Some(Operation::Difference), 0) => hit.is_front && !is_inside_other(),
            (Some(Operation::Difference), 1) => !hit.is_front && is_inside_other(),
            _ => hit.is_front || material.two_sided,
        };
        is_surface && !matches!(material.alpha, Alpha::Mask(least) if self.alpha(solid, ray, hit) < least)
    }

    /// Whether a solid stands between a point and a light. The floor casts no shadow.
    pub(super) fn is_shadowed(&self, point: DVec3, light: &Light) -> bool {
        let direction = light.position.truncate() - point * light.position.w;
        let ray = Ray { origin: point + direction.normalize_or_zero() * CLEARANCE, direction };
        self.count_ray();
        (0..self.scene.solids().count())
            .any(|solid| self.cast(solid, &ray, 1.0 / light.position.w, &|_| true).is_some())
    }
}

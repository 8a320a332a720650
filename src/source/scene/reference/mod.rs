//! Ground truth: a Whitted ray tracer in floating point, which shares no arithmetic with the chip.

mod bvh;
mod ribbons;
mod sample;
mod shade;

use std::borrow::Cow;

use glam::{DVec3, Vec4};
use image::RgbImage;
use rayon::prelude::*;

use self::bvh::{Bvh, Hit, Ray};
use super::Scene;
use super::geometry::{Model, Vertex};
use super::material::{Alpha, Material};
use super::options::{Light, Operation};
use super::view::View;

/// How far a new ray starts from its surface.
const CLEARANCE: f64 = 1e-6;

/// Traces the first frame with `side` × `side` rays a pixel.
pub fn trace(scene: &Scene, side: u32) -> RgbImage {
    let tracer = Tracer::new(scene);
    let [width, height] = scene.options.size;
    let mut picture = RgbImage::new(width, height);
    picture.par_chunks_mut(3 * width as usize).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
            let color = |number: u32| {
                // Each ray has a row and a column to itself, which serves near-level and near-upright edges.
                let place = |major: u32, minor: u32| (f64::from(major * side + minor) + 0.5) / f64::from(side * side);
                let (column, row) = (number % side, number / side);
                let across = (x as f64 + place(column, row)) / f64::from(width);
                tracer.look(across, (y as f64 + place(row, side - 1 - column)) / f64::from(height))
            };
            let mean = (0..side * side).map(color).sum::<DVec3>() / f64::from(side * side);
            *pixel = mean.to_array().map(|channel| (channel * 255.0).round() as u8);
        }
    });
    picture
}

struct Solid<'a> {
    model: Cow<'a, Model>,
    /// Empty unless a material needs them.
    tangents: Vec<Vec4>,
    bvh: Bvh,
}

pub(super) struct Tracer<'a> {
    scene: &'a Scene,
    view: View,
    /// The model, then any second solid, then any floor, and last the lines and points.
    solids: Vec<Solid<'a>>,
}

impl<'a> Tracer<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let has_relief = scene.palette.materials.iter().any(|material| material.relief.is_some());
        let solid = |(number, model): (usize, Cow<'a, Model>)| {
            let place = |vertex: &Vertex| {
                let rise = scene.displacement.filter(|_| number == 0).map_or(0.0, |(map, height)| {
                    height * sample::color(&scene.palette, map, vertex.attributes.uv.as_dvec2().extend(0.5)).x
                });
                vertex.position + vertex.attributes.normal.normalize_or_zero() * rise as f32
            };
            let bvh = Bvh::new(model.triangles.iter().map(|triangle| model.corners(triangle).map(place)));
            Solid { tangents: if has_relief { model.tangents() } else { Vec::new() }, model, bvh }
        };
        let view = View::new(&scene.options, 0);
        let models =
            scene.solids().chain(&scene.floor).map(Cow::Borrowed).chain([Cow::Owned(ribbons::ribbons(scene, &view))]);
        Self { scene, view, solids: models.enumerate().map(solid).collect() }
    }

    /// The colour at a place in the picture, from 0, 0 at the top left to 1, 1.
    fn look(&self, across: f64, down: f64) -> DVec3 {
        let [wide, high] = self.view.spread;
        let ahead = DVec3::new((2.0 * across - 1.0) * wide, (1.0 - 2.0 * down) * high, -1.0);
        let ahead = self.view.to_eye.transpose().transform_vector3(ahead);
        let ray = Ray { origin: self.view.eye + ahead * self.view.near, direction: ahead.normalize() };
        self.follow(&ray, shade::Path::CAMERA)
    }

    fn material(&self, solid: usize, hit: &Hit) -> &Material {
        if solid + 1 == self.solids.len() {
            return &Material { vertex_colors: true, is_lit: false, ..Material::PLAIN };
        }
        &self.scene.palette.materials[self.solids[solid].model.triangles[hit.triangle].material as usize]
    }

    /// The nearest surface that the ray sees, and its solid.
    fn nearest(&self, ray: &Ray) -> Option<(usize, Hit)> {
        let mut best: Option<(usize, Hit)> = None;
        for (number, solid) in self.solids.iter().enumerate() {
            let limit = best.map_or(f64::INFINITY, |(_, hit)| hit.distance);
            best =
                solid.bvh.nearest(ray, limit, |hit| self.is_seen(number, ray, hit)).map(|hit| (number, hit)).or(best);
        }
        best
    }

    fn is_seen(&self, solid: usize, ray: &Ray, hit: &Hit) -> bool {
        let material = self.material(solid, hit);
        let is_inside_other = || {
            let onward = Ray { origin: ray.at(hit.distance), ..*ray };
            self.solids[1 - solid].bvh.nearest(&onward, f64::INFINITY, |_| true).is_some_and(|exit| !exit.is_front)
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
    fn is_shadowed(&self, point: DVec3, light: &Light) -> bool {
        let direction = light.position.truncate() - point * light.position.w;
        let ray = Ray { origin: point + direction.normalize_or_zero() * CLEARANCE, direction };
        let mut casters = self.solids.iter().take(self.scene.solids().count());
        casters.any(|solid| solid.bvh.nearest(&ray, 1.0 / light.position.w, |_| true).is_some())
    }
}

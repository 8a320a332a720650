//! The colour that a ray brings back. Lighting is OpenGL's, with highlights added after the texture.

use glam::DVec3;

use super::ray::Ray;
use super::tracer::{CLEARANCE, Tracer};
use crate::source::scene::material::Alpha;
use crate::source::scene::options::Highlights;
use crate::source::scene::procedural::sky;

const MOST_BOUNCES: u32 = 12;
/// A ray that counts for less than this is not followed.
const FAINTEST: f64 = 1.0 / 512.0;

/// How a ray came about.
#[derive(Clone, Copy)]
pub struct Path {
    bounces: u32,
    weight: f64,
    /// Mirrored rays end in the sky, and others in the background.
    is_mirrored: bool,
}

impl Path {
    pub const CAMERA: Path = Path { bounces: 0, weight: 1.0, is_mirrored: false };
}

impl Tracer<'_> {
    pub(super) fn follow(&self, ray: &Ray, path: Path) -> DVec3 {
        let options = &self.scene.options;
        let Some((solid, hit)) = self.nearest(ray).filter(|_| path.bounces <= MOST_BOUNCES && path.weight >= FAINTEST)
        else {
            return if path.is_mirrored { sky(ray.direction) } else { options.background };
        };
        let material = self.material(solid, &hit);
        let surface = self.surface(solid, ray, &hit);
        let mut body = surface.color.truncate();
        let mut highlight = DVec3::ZERO;
        if material.is_lit {
            let (diffuse, specular) = self.light(surface.point, surface.normal, -ray.direction, material.shininess);
            body = material.emission + body * diffuse;
            highlight = material.specular * specular;
        }
        let onward = |direction: DVec3, share: f64, is_mirrored: bool| {
            let ray = Ray { origin: surface.point + direction * CLEARANCE, direction };
            let path = Path { bounces: path.bounces + 1, weight: path.weight * share, is_mirrored };
            if share > 0.0 { self.follow(&ray, path) } else { DVec3::ZERO }
        };
        let alpha = if material.alpha == Alpha::Blend { surface.color.w * surface.texture.w } else { 1.0 };
        let mirrored = ray.direction.reflect(surface.normal);
        let body = body.min(DVec3::ONE) * surface.texture.truncate();
        let own =
            body.lerp(onward(mirrored, material.reflect * alpha, true), material.reflect) + surface.glow + highlight;
        let through = options.refract.map_or(ray.direction, |index| {
            // Zero means total internal reflection.
            ray.direction.refract(surface.normal, if hit.is_front { 1.0 / index } else { index }).normalize_or(mirrored)
        });
        onward(through, 1.0 - alpha, path.is_mirrored).lerp(own.min(DVec3::ONE), alpha)
    }

    /// The diffuse light, ambient included, and the specular light that leave a point toward a viewer.
    pub fn light(&self, point: DVec3, normal: DVec3, to_viewer: DVec3, shininess: f64) -> (DVec3, DVec3) {
        let options = &self.scene.options;
        let casts_shadows = options.shadows.is_some() || options.light_map;
        let (mut diffuse, mut specular) = (DVec3::splat(options.ambient), DVec3::ZERO);
        for (number, light) in self.view.lights.iter().enumerate() {
            let to_light = (light.position.truncate() - point * light.position.w).normalize_or_zero();
            if normal.dot(to_light) <= 0.0 || (number == 0 && casts_shadows && self.is_shadowed(point, light)) {
                continue;
            }
            let alignment = match options.highlights {
                Highlights::Blinn => normal.dot((to_light + to_viewer).normalize_or_zero()),
                Highlights::Phong => to_viewer.dot((-to_light).reflect(normal)),
            };
            diffuse += light.color * normal.dot(to_light);
            specular += light.color * libm::pow(alignment.max(0.0), shininess);
        }
        (diffuse, specular)
    }
}

//! A surface at the point where a ray hits it.

use glam::{DVec2, DVec3, DVec4};

use super::ray::{Hit, Ray};
use super::sample;
use super::tracer::Tracer;
use super::world::{Form, Solid};
use crate::chip::command::ImageKind;
use crate::source::scene::geometry::box_axes;
use crate::source::scene::geometry::field::Field;

pub struct Surface {
    pub point: DVec3,
    /// On the side that the ray came from.
    pub normal: DVec3,
    pub color: DVec4,
    pub texture: DVec4,
    pub glow: DVec3,
}

/// What vertices carry.
#[derive(Default)]
struct Varyings {
    normal: DVec3,
    uv: DVec2,
    /// As in `Model::tangents`.
    tangent: DVec4,
    color: DVec4,
}

impl Varyings {
    fn on_triangle(solid: &Solid, hit: &Hit) -> Self {
        let mut sum = Self::default();
        for (vertex, weight) in solid.model.triangles[hit.triangle].vertices.into_iter().zip(hit.weights) {
            let attributes = &solid.model.vertices[vertex as usize].attributes;
            sum.normal += attributes.normal.as_dvec3() * weight;
            sum.uv += attributes.uv.as_dvec2() * weight;
            sum.tangent += solid.tangents.get(vertex as usize).copied().unwrap_or_default().as_dvec4() * weight;
            sum.color += attributes.rgba().as_dvec4() * weight;
        }
        sum
    }

    /// With the texture coordinates of a box, as the field's mesh has.
    fn on_field(field: &Field, point: DVec3, repeat: f64) -> Self {
        let normal = field.normal(point);
        let [across, up] = box_axes(normal);
        let along = DVec3::AXES[across].reject_from_normalized(normal);
        let tangent = along.extend(normal.cross(along)[up]);
        Self { normal, uv: DVec2::new(point[across], point[up]) * repeat, tangent, color: DVec4::ONE }
    }
}

impl Tracer<'_> {
    pub(super) fn alpha(&self, solid: usize, ray: &Ray, hit: &Hit) -> f64 {
        let surface = self.surface(solid, ray, hit);
        surface.color.w * surface.texture.w
    }

    pub(super) fn surface(&self, solid: usize, ray: &Ray, hit: &Hit) -> Surface {
        let palette = &self.scene.palette;
        let material = self.material(solid, hit);
        let point = ray.at(hit.distance);
        let Varyings { normal, uv, tangent, color } = match self.solids[solid].form {
            Form::Triangles(_) => Varyings::on_triangle(&self.solids[solid], hit),
            Form::Field(field) => Varyings::on_field(field, point, self.scene.options.repeat.unwrap_or(1.0)),
        };
        let mut normal = normal.normalize_or(-ray.direction);
        if let Some(relief) = material.relief {
            let bent = sample::normal(palette, relief, uv);
            let along = tangent.truncate().normalize_or_zero();
            normal = (along * bent.x + normal.cross(along) * tangent.w.signum() * bent.y + normal * bent.z)
                .normalize_or(normal);
        }
        let texture = material.texture.map_or(DVec4::ONE, |map| {
            let is_solid = palette.images[map.image].kind == ImageKind::Texture3d;
            sample::color(palette, map, if is_solid { point * 0.5 + 0.5 } else { uv.extend(0.5) })
        });
        let glow = material.glow.map(|glow| glow.color * sample::color(palette, glow.map, uv.extend(0.5)).truncate());
        Surface {
            point,
            normal: if hit.is_front { normal } else { -normal },
            color: if material.vertex_colors { color } else { material.color },
            texture,
            glow: glow.unwrap_or_default(),
        }
    }
}

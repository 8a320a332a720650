//! The raster position. It is one vertex that draws nothing, and later calls depend on it, so the host computes it.

use glam::{DVec3, DVec4};

use crate::chip::command::Attribute;
use crate::source::driver::api::{Outcome, assign, unit_range};
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::context::Context;
use crate::source::driver::state::lighting::material;
use crate::source::driver::state::pixel::position::RasterPosition;

pub const CALLS: &[Entry] = &[
    listed("glRasterPos*", |d, a| d.set_raster_position(a.complete(a.reals(0)).into())),
    listed("glWindowPos*", |d, a| d.set_window_position(a.complete(a.reals(0)))),
];

impl Driver {
    /// A position with the current attributes as they are.
    pub fn plain_position(&self, [x, y, depth]: [f64; 3], distance: f64) -> RasterPosition {
        let gl = &self.gl;
        let [near, far] = gl.viewport.depth;
        RasterPosition {
            is_valid: true,
            // Rounded to the precision that programs expect, so that a whole pixel is not a hair short of one.
            window: DVec3::new((x as f32).into(), (y as f32).into(), near + unit_range(depth) * (far - near)),
            distance: if gl.fog.uses_coordinate { gl.current.get(Attribute::FogCoord).x } else { distance },
            colors: [Attribute::Color, Attribute::Secondary].map(|color| gl.current.get(color)),
            coordinates: std::array::from_fn(|unit| gl.current.get(Attribute::tex_coord(unit))),
        }
    }

    fn set_window_position(&mut self, [x, y, depth, _]: [f64; 4]) -> Outcome {
        let position = self.plain_position([x, y, depth], 0.0);
        assign(&mut self.gl.raster_position, position)
    }

    fn set_raster_position(&mut self, object: DVec4) -> Outcome {
        let gl = &self.gl;
        let eye = gl.matrices.model_view.top * object;
        let clip = gl.matrices.projection.top * eye;
        let planes = gl.transform.clip_planes.iter().enumerate();
        let mut planes = planes.filter(|(index, _)| gl.clip_planes_on().bits() >> index & 1 != 0);
        let reach = clip.truncate().as_vec3().abs();
        let reach = if gl.is_on(Capability::DepthClamp) { reach.with_z(0.0) } else { reach };
        let is_inside = reach.max_element() <= clip.w as f32 && clip.w > 0.0;
        if !is_inside || planes.any(|(_, plane)| plane.dot(eye) < 0.0) {
            return assign(&mut self.gl.raster_position.is_valid, false);
        }
        let [x, y, width, height] = self.viewport_rect();
        let unit = (clip.truncate() / clip.w + 1.0) / 2.0;
        let mut position = self.plain_position([x + unit.x * width, y + unit.y * height, unit.z], eye.z.abs());

        let mut normal = gl.normal_matrix() * gl.current.get(Attribute::Normal).truncate();
        if gl.is_on(Capability::Normalize) {
            normal = normal.normalize_or_zero();
        }
        if gl.is_on(Capability::Lighting) {
            position.colors = gl.light_vertex(eye.truncate(), normal);
        }
        for (unit, coordinates) in position.coordinates.iter_mut().enumerate() {
            let generated = gl.texturing.units[unit].generation.generate(*coordinates, object, eye, normal);
            *coordinates = gl.matrices.texture[unit].top * generated;
        }
        assign(&mut self.gl.raster_position, position)
    }
}

impl Context {
    /// The front's primary and secondary colour of one vertex, for the raster position. The chip lights all others.
    pub fn light_vertex(&self, eye: DVec3, normal: DVec3) -> [DVec4; 2] {
        let [emission, ambient, diffuse, specular, shininess] = std::array::from_fn(|part| {
            let own = material(0, part);
            self.current.get(if self.tracked_materials().has(own) { Attribute::Color } else { own })
        });
        let to_viewer = if self.lighting.local_viewer { -eye.normalize_or_zero() } else { DVec3::Z };
        let mut color = emission.truncate() + ambient.truncate() * self.lighting.ambient;
        let mut highlight = DVec3::ZERO;
        for (_, light) in self.lit_lights() {
            let mut to_light = light.position.truncate();
            let mut strength = 1.0;
            if light.position.w != 0.0 {
                to_light = to_light / light.position.w - eye;
                strength /= light.attenuation.dot(DVec3::new(1.0, to_light.length(), to_light.length_squared()));
            }
            let to_light = to_light.normalize_or_zero();
            if light.spot_cosine > -1.0 {
                let cosine = -to_light.dot(light.spot_direction);
                strength *= if cosine < light.spot_cosine { 0.0 } else { libm::pow(cosine, light.spot_exponent) };
            }
            let facing = normal.dot(to_light).max(0.0);
            color += strength * (ambient.truncate() * light.ambient + facing * diffuse.truncate() * light.diffuse);
            if facing > 0.0 {
                let alignment = normal.dot((to_light + to_viewer).normalize_or_zero()).max(0.0);
                highlight += strength * libm::pow(alignment, shininess.x) * specular.truncate() * light.specular;
            }
        }
        if !self.lighting.separate_specular {
            color += std::mem::take(&mut highlight);
        }
        [color.extend(diffuse.w), highlight.extend(1.0)]
    }
}

//! Lights, the light model and materials.

use glam::{DMat3, DVec3, DVec4};

use super::{Capability, Context};
use crate::chip::command::{Attribute, ColorMaterial, LIGHTS, VertexFlags, registers as reg};
use crate::source::driver::arguments::Arguments;
use crate::source::driver::dispatch::{Class, Entry, entry, setter};
use crate::source::driver::enums::{either, faces, position};
use crate::source::driver::geometry::AttributeSet;
use crate::source::driver::validate::{Dirty, Space};
use crate::source::driver::{Driver, Outcome, Stop, assign, gl, require};
use crate::source::reals;

pub const CALLS: &[Entry] = &[
    setter("glLight*", Dirty::LIGHTING, |d, a| d.gl.set_light(a)),
    setter("glLightModel*", Dirty::LIGHTING, |d, a| d.gl.lighting.set_model(a)),
    setter("glColorMaterial", Dirty::LIGHTING, |d, a| {
        require(a.unsigned(1) != gl::SHININESS)?;
        let tracked = materials(a)?;
        d.settle_color_material();
        assign(&mut d.gl.lighting.tracked, tracked)
    }),
    entry(Class::Vertex, "glMaterial*", |d, a| {
        let value = match a.unsigned(1) {
            gl::SHININESS => require((0.0..=128.0).contains(&a.real(2))).map(|()| [a.real(2), 0.0, 0.0, 1.0])?,
            _ => a.fractions(2),
        };
        materials(a)?.into_iter().try_for_each(|attribute| d.submit_attribute(attribute, value))
    }),
];

/// Each face's emission, ambient, diffuse, specular and shininess are consecutive attributes.
const FIRST_MATERIALS: [Attribute; 2] = [Attribute::FrontEmission, Attribute::BackEmission];

fn material(face: usize, part: usize) -> Attribute {
    Attribute::ALL[FIRST_MATERIALS[face] as usize + part]
}

/// The attributes that a face and a parameter's name stand for.
fn materials(arguments: &Arguments) -> Outcome<AttributeSet> {
    let parts = match arguments.unsigned(1) {
        gl::EMISSION => 0..1,
        gl::AMBIENT => 1..2,
        gl::DIFFUSE => 2..3,
        gl::AMBIENT_AND_DIFFUSE => 1..3,
        gl::SPECULAR => 3..4,
        gl::SHININESS => 4..5,
        _ => return Err(Stop::Invalid),
    };
    Ok(faces(arguments.unsigned(0))?.flat_map(|face| parts.clone().map(move |part| material(face, part))).collect())
}

/// Its position and direction are in eye space.
#[derive(Clone, Copy)]
struct Light {
    ambient: DVec3,
    diffuse: DVec3,
    specular: DVec3,
    position: DVec4,
    spot_direction: DVec3,
    spot_exponent: f64,
    /// The cosine of the cut-off angle, or −1.
    spot_cosine: f64,
    attenuation: DVec3,
}

#[derive(Clone)]
pub struct Lighting {
    lights: [Light; LIGHTS],
    ambient: DVec3,
    pub two_sided: bool,
    local_viewer: bool,
    separate_specular: bool,
    pub is_flat: bool,
    /// The materials that follow the colour while `GL_COLOR_MATERIAL` is on.
    tracked: AttributeSet,
}

impl Default for Lighting {
    fn default() -> Self {
        let light = |index| Light {
            ambient: DVec3::ZERO,
            diffuse: DVec3::splat(f64::from(index == 0)),
            specular: DVec3::splat(f64::from(index == 0)),
            position: DVec4::Z,
            spot_direction: DVec3::NEG_Z,
            spot_exponent: 0.0,
            spot_cosine: -1.0,
            attenuation: DVec3::X,
        };
        Self {
            lights: std::array::from_fn(light),
            ambient: DVec3::splat(0.2),
            two_sided: false,
            local_viewer: false,
            separate_specular: false,
            is_flat: false,
            tracked: [0, 1].into_iter().flat_map(|face| [material(face, 1), material(face, 2)]).collect(),
        }
    }
}

impl Lighting {
    fn set_model(&mut self, arguments: &Arguments) -> Outcome {
        match arguments.unsigned(0) {
            gl::LIGHT_MODEL_AMBIENT => self.ambient = arguments.fractions(1).into(),
            gl::LIGHT_MODEL_TWO_SIDE => self.two_sided = arguments.flag(1),
            gl::LIGHT_MODEL_LOCAL_VIEWER => self.local_viewer = arguments.flag(1),
            gl::LIGHT_MODEL_COLOR_CONTROL => {
                self.separate_specular = either(arguments.unsigned(1), gl::SEPARATE_SPECULAR_COLOR, gl::SINGLE_COLOR)?;
            }
            _ => return Err(Stop::Invalid),
        }
        Ok(())
    }
}

impl Context {
    fn set_light(&mut self, arguments: &Arguments) -> Outcome {
        let light = &mut self.lighting.lights[position(arguments.unsigned(0), gl::LIGHT0, LIGHTS)?];
        let (model_view, number) = (self.matrices.model_view.top, arguments.real(2));
        match arguments.unsigned(1) {
            gl::AMBIENT => light.ambient = arguments.fractions(2).into(),
            gl::DIFFUSE => light.diffuse = arguments.fractions(2).into(),
            gl::SPECULAR => light.specular = arguments.fractions(2).into(),
            gl::POSITION => light.position = model_view * DVec4::from(arguments.reals(2)),
            gl::SPOT_DIRECTION => {
                light.spot_direction =
                    (DMat3::from_mat4(model_view) * DVec3::from(arguments.reals(2))).normalize_or_zero();
            }
            gl::SPOT_EXPONENT if (0.0..=128.0).contains(&number) => light.spot_exponent = number,
            gl::SPOT_CUTOFF if number == 180.0 => light.spot_cosine = -1.0,
            gl::SPOT_CUTOFF if (0.0..=90.0).contains(&number) => light.spot_cosine = libm::cos(number.to_radians()),
            name if number >= 0.0 => light.attenuation[position(name, gl::CONSTANT_ATTENUATION, 3)?] = number,
            _ => return Err(Stop::Invalid),
        }
        Ok(())
    }

    /// The materials that are the current colour, whatever their own values say.
    pub fn tracked_materials(&self) -> AttributeSet {
        if self.is_on(Capability::ColorMaterial) { self.lighting.tracked } else { AttributeSet::default() }
    }

    fn lit_lights(&self) -> impl Iterator<Item = (usize, &Light)> {
        self.lighting.lights.iter().enumerate().filter(|(index, _)| self.lights_on().bits() >> index & 1 != 0)
    }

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
            let (mut to_light, mut strength) = (light.position.truncate(), 1.0);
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

impl Driver {
    /// Gives the tracked materials the current colour, which they keep when tracking changes.
    pub fn settle_color_material(&mut self) {
        let tracked = self.gl.tracked_materials();
        for attribute in tracked {
            self.gl.current[attribute as usize] = self.gl.current[Attribute::Color as usize];
        }
        self.inputs.fresh = self.inputs.fresh.without(tracked);
    }

    pub fn write_lighting(&mut self) {
        let (encoder, gl) = (&mut self.device.encoder, &*self.gl);
        let (model, is_lit) = (&gl.lighting, gl.is_on(Capability::Lighting));
        let mut flags = VertexFlags::empty();
        if self.inputs.space == Space::Window {
            flags.set(
                VertexFlags::COLOR_SUM,
                if is_lit { model.separate_specular } else { gl.is_on(Capability::ColorSum) },
            );
            flags.set(VertexFlags::FOG_COORD, gl.is_on(Capability::Fog));
            return encoder.set(reg::VERTEX_FLAGS, flags);
        }
        flags.set(VertexFlags::NORMALIZE, gl.is_on(Capability::Normalize));
        flags.set(VertexFlags::FOG_COORD, self.inputs.attributes.has(Attribute::FogCoord));
        flags.set(VertexFlags::COLOR_SUM, self.inputs.attributes.has(Attribute::Secondary));
        if is_lit {
            flags |= VertexFlags::LIGHTING;
            flags.set(VertexFlags::TWO_SIDED, model.two_sided);
            flags.set(VertexFlags::LOCAL_VIEWER, model.local_viewer);
            flags.set(VertexFlags::SEPARATE_SPECULAR, model.separate_specular);
            let tracked = (0..8).map(|bit| u32::from(gl.tracked_materials().has(material(bit / 4, bit % 4))) << bit);
            encoder.set(reg::COLOR_MATERIAL, ColorMaterial::from_bits_truncate(tracked.sum()));
            encoder.set(reg::LIGHTING_AMBIENT, reals(model.ambient.into()));
            encoder.set(reg::LIGHTS_ON, gl.lights_on());
            for (index, light) in gl.lit_lights() {
                let position = match light.position.w {
                    0.0 => light.position.normalize_or_zero(),
                    w => light.position / w,
                };
                encoder.set(reg::LIGHT_POSITION.at(index), reals(position.into()));
                encoder.set(reg::LIGHT_AMBIENT.at(index), reals(light.ambient.into()));
                encoder.set(reg::LIGHT_DIFFUSE.at(index), reals(light.diffuse.into()));
                encoder.set(reg::LIGHT_SPECULAR.at(index), reals(light.specular.into()));
                encoder.set(reg::LIGHT_SPOT_DIRECTION.at(index), reals(light.spot_direction.into()));
                encoder.set(reg::LIGHT_SPOT.at(index), reals([light.spot_cosine, light.spot_exponent]));
                encoder.set(reg::LIGHT_ATTENUATION.at(index), reals(light.attenuation.into()));
            }
        }
        encoder.set(reg::VERTEX_FLAGS, flags);
    }
}

//! The calls that set lights and materials.

use glam::{DMat3, DVec3, DVec4};

use crate::chip::command::{Attribute, LIGHTS};
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, faces, gl, position, require};
use crate::source::driver::instance::{Class, Driver, Entry, entry, setter};
use crate::source::driver::state::context::Context;
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::geometry::attribute::AttributeSet;
use crate::source::driver::state::lighting::material;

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

impl Context {
    fn set_light(&mut self, arguments: &Arguments) -> Outcome {
        let light = &mut self.lighting.lights[position(arguments.unsigned(0), gl::LIGHT0, LIGHTS)?];
        let model_view = self.matrices.model_view.top;
        let number = arguments.real(2);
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
}

impl Driver {
    /// Gives the tracked materials the current colour, which they keep when tracking changes.
    pub fn settle_color_material(&mut self) {
        let tracked = self.gl.tracked_materials();
        for attribute in tracked {
            self.gl.current[attribute] = self.gl.current[Attribute::Color];
        }
        self.inputs.fresh = self.inputs.fresh.without(tracked);
    }
}

//! Transforms and lights one vertex.

use super::geometry::Point;
use crate::chip::command::{Attribute, Bump, TexGen, VertexFlags};
use crate::chip::memory::{Accesses, Store};
use crate::chip::number::{self, Channel, Float, Real, Scaled, to_channel, xyz};
use crate::chip::packet::Vertex;
use crate::chip::state::Context;

/// The optional parts of the work, decided once a draw.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    eye: bool,
    object: bool,
    normal: bool,
}

impl Context {
    pub fn vertex_needs(&self) -> Needs {
        let eye = self.lighting.needs_position()
            || self.varyings.fog.is_some()
            || !self.geometry.clip_planes.is_empty()
            || self.raster.attenuates_points()
            || self.generates(&[TexGen::Eye, TexGen::Sphere, TexGen::Reflection]);
        Needs { eye, object: self.generates(&[TexGen::Object]), normal: self.needs_normal() }
    }
}

/// Fills in `vertex`, which is blank.
pub fn shade(
    context: &Context,
    needs: Needs,
    store: &Store,
    index: u32,
    accesses: Option<&mut Accesses>,
    vertex: &mut Vertex,
) {
    let Context { inputs, transform, lighting, geometry, varyings, .. } = context;
    let attribute = |attribute: Attribute| inputs.get(store, attribute, index);

    let mut position = inputs.position(store, index);
    if let Some(displacement) = &geometry.displacement {
        let distance = displacement.distance(store, attribute(Attribute::TexCoord0), accesses);
        let [x, y, z] = number::scale(number::normalize(xyz(attribute(Attribute::Normal))), distance);
        position = Scaled::new(number::add(position.to_reals(), [x, y, z, Real::ZERO]).map(Float::from));
    }
    vertex.position = position.transformed(&transform.to_clip);

    let mut point = Point { object: [Real::ZERO; 4], eye: [Real::ZERO; 4], normal: [Real::ZERO; 3] };
    if needs.object {
        point.object = position.to_reals();
    }
    if needs.eye {
        point.eye = position.transformed_to_reals(&transform.to_eye);
        vertex.eye_depth = point.eye[2].saturating_abs();
    }
    if needs.normal {
        let normal = number::transform(&transform.normal, &xyz(attribute(Attribute::Normal)));
        point.normal = if lighting.flags.intersects(VertexFlags::NORMALIZE | VertexFlags::PER_PIXEL) {
            number::normalize(normal)
        } else {
            normal
        };
    }

    let color = attribute(Attribute::Color);
    for side in 0..lighting.vertex_sides() {
        let normal = if side == 0 { point.normal } else { point.normal.map(Real::saturating_neg) };
        vertex.colors[side] = lighting.shade(xyz(point.eye), normal, &lighting.material(side, color, attribute));
    }
    if lighting.vertex_sides() == 0 {
        vertex.colors[0][0] = color.map(to_channel);
        if lighting.has_secondary() {
            let [red, green, blue, _] = attribute(Attribute::Secondary).map(to_channel);
            vertex.colors[0][1] = [red, green, blue, Channel::ZERO];
        }
    }
    vertex.point_size = inputs.stream(Attribute::PointSize).map(|_| attribute(Attribute::PointSize)[0]);
    vertex.starts_edge = attribute(Attribute::EdgeFlag)[0] != 0;

    for (unit, &(_, count)) in context.texturing.units.iter().zip(&varyings.texture) {
        let coordinates = geometry.texture_coordinates(unit.index, attribute(Attribute::tex_coord(unit.index)), &point);
        coordinates[..count].iter().for_each(|&coordinate| vertex.varyings.push(coordinate));
    }
    if varyings.fog.is_some() {
        let has_own = lighting.flags.contains(VertexFlags::FOG_COORD);
        vertex.varyings.push(if has_own { attribute(Attribute::FogCoord)[0] } else { vertex.eye_depth });
    }
    if varyings.surface.is_some() {
        vertex.varyings.extend(xyz(point.eye).into_iter().chain(point.normal));
        if lighting.bump != Bump::Off {
            let [x, y, z, handedness] = attribute(Attribute::Tangent);
            let tangent = number::normalize(xyz(number::transform(&transform.to_eye, &[x, y, z, Real::ZERO])));
            vertex.varyings.extend(tangent.into_iter().chain([handedness]));
        }
    }
    for plane in &geometry.clip_planes {
        vertex.varyings.push(number::dot(plane, &point.eye));
    }
}

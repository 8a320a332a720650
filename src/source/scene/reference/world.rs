//! A scene made ready for rays.

use std::borrow::Cow;

use glam::Vec4;

use super::accelerator::{Accelerator, Triangles};
use super::{ribbons, sample};
use crate::source::scene::Scene;
use crate::source::scene::geometry::field::Field;
use crate::source::scene::geometry::{Model, Vertex};
use crate::source::scene::view::View;

pub enum Form<'a> {
    Triangles(Triangles),
    /// The model is the chip's mesh of this field, which rays never meet.
    Field(&'a Field),
}

pub struct Solid<'a> {
    pub model: Cow<'a, Model>,
    /// Empty unless a material needs them.
    pub tangents: Vec<Vec4>,
    pub form: Form<'a>,
}

pub struct World<'a> {
    pub scene: &'a Scene,
    pub view: View,
    /// The model, then any second solid, then any floor, and last the lines and points.
    pub solids: Vec<Solid<'a>>,
}

impl<'a> World<'a> {
    pub fn new(scene: &'a Scene, accelerator: Accelerator) -> Self {
        let has_relief = scene.palette.materials.iter().any(|material| material.relief.is_some());
        let solid = |(number, model): (usize, Cow<'a, Model>)| {
            let place = |vertex: &Vertex| {
                let rise = scene.displacement.filter(|_| number == 0).map_or(0.0, |(map, height)| {
                    height * sample::color(&scene.palette, map, vertex.attributes.uv.as_dvec2().extend(0.5)).x
                });
                vertex.position + vertex.attributes.normal.normalize_or_zero() * rise as f32
            };
            let form = match &scene.field {
                Some(field) if number == 0 => Form::Field(field),
                _ => {
                    let points = model.triangles.iter().map(|triangle| model.corners(triangle).map(place));
                    Form::Triangles(Triangles::new(points.collect(), accelerator))
                }
            };
            Solid { tangents: if has_relief { model.tangents() } else { Vec::new() }, model, form }
        };
        let view = View::new(&scene.options, 0);
        let strokes = Cow::Owned(ribbons::ribbons(scene, &view));
        let models = scene.solids().chain(&scene.floor).map(Cow::Borrowed).chain([strokes]);
        Self { scene, view, solids: models.enumerate().map(solid).collect() }
    }
}

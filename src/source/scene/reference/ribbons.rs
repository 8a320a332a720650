//! Lines and points have no area for a ray to hit, so they become ribbons and squares that face the camera.

use glam::{DVec2, DVec3};

use crate::source::scene::Scene;
use crate::source::scene::geometry::{Attributes, Model, POINT_PIXELS, StrokeKind, Triangle, Vertex};
use crate::source::scene::view::View;

/// As wide in the picture as the chip draws them.
pub fn ribbons(scene: &Scene, view: &View) -> Model {
    let mut model = Model::default();
    let to_world = view.to_eye.inverse();
    let half_pixel = view.spread[1] / f64::from(scene.options.size[1]);
    let in_eye_space = |&(point, color): &(DVec3, [u8; 4])| (view.to_eye.transform_point3(point), color);
    let mut add_quad = |ends: [(DVec3, [u8; 4]); 2], along: DVec2, across: DVec2| {
        let first = model.vertices.len() as u32;
        for (end, offset) in [(0, -along - across), (1, along - across), (1, along + across), (0, across - along)] {
            let (point, color) = ends[end];
            let position = to_world.transform_point3(point - (offset * half_pixel * point.z).extend(0.0)).as_vec3();
            model.vertices.push(Vertex { position, attributes: Attributes { color, ..Attributes::NONE } });
        }
        let triangle = |corners: [u32; 3]| Triangle { vertices: corners.map(|corner| first + corner), material: 0 };
        model.triangles.extend([[0, 1, 2], [0, 2, 3]].map(triangle));
    };
    for stroke in &scene.model.strokes {
        let points: Vec<_> = stroke.points.iter().map(in_eye_space).collect();
        if stroke.kind == StrokeKind::Points {
            points.into_iter().for_each(|point| add_quad([point; 2], DVec2::X * POINT_PIXELS, DVec2::Y * POINT_PIXELS));
            continue;
        }
        for &[from, to] in points.array_windows().step_by(if stroke.kind == StrokeKind::Lines { 2 } else { 1 }) {
            // The normal of the plane through the eye and the line is the line's normal in the picture.
            add_quad([from, to], DVec2::ZERO, from.0.cross(to.0).truncate().normalize_or_zero());
        }
    }
    model
}

//! A polygon mesh. Faces share positions, but each corner has its own attributes, so seams do not cut the surface.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec2, DVec3, Vec2, Vec3, Vec4};

use crate::error::{Result, bail};

/// The most triangles of a mesh. It may have three times as many vertices.
const MAX_TRIANGLES: usize = 8_000_000;
/// Cutting a face that crosses itself into triangles takes n² steps, and several seconds at this size.
const MAX_FACE_CORNERS: usize = 20_000;

pub fn check_size(triangles: usize) -> Result<()> {
    if triangles > MAX_TRIANGLES {
        bail!("the mesh would pass the limit of {MAX_TRIANGLES} triangles");
    }
    Ok(())
}

pub fn check_face(corners: usize) -> Result<()> {
    if corners > MAX_FACE_CORNERS {
        bail!("the face has {corners} vertices, past the limit of {MAX_FACE_CORNERS}");
    }
    Ok(())
}

/// Texture coordinates as a mesh holds them: 0, 0 if they are not finite.
pub fn finite_uv(uv: impl Into<DVec2>) -> Vec2 {
    let uv = uv.into().as_vec2();
    if uv.is_finite() { uv } else { Vec2::ZERO }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Attributes {
    /// Zero until it is known.
    pub normal: Vec3,
    /// From the bottom left of a texture.
    pub uv: Vec2,
    pub color: [u8; 4],
}

impl Attributes {
    pub const NONE: Attributes = Attributes { normal: Vec3::ZERO, uv: Vec2::ZERO, color: [255; 4] };

    pub fn with_color(self, color: Vec4) -> Self {
        Self { color: color.to_array().map(|channel| (channel * 255.0).round() as u8), ..self }
    }

    pub fn rgba(&self) -> Vec4 {
        Vec4::from_array(self.color.map(f32::from)) / 255.0
    }

    /// A weighted sum.
    pub fn blend(parts: impl IntoIterator<Item = (Attributes, f32)>) -> Self {
        let mut normal = Vec3::ZERO;
        let mut uv = Vec2::ZERO;
        let mut color = Vec4::ZERO;
        for (part, weight) in parts {
            normal += part.normal * weight;
            uv += part.uv * weight;
            color += part.rgba() * weight;
        }
        Self { normal, uv, ..Self::NONE }.with_color(color)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corner {
    pub position: u32,
    pub attributes: Attributes,
}

/// Three or more corners, counter-clockwise from the front.
#[derive(Debug, Clone, Copy)]
pub struct Face {
    first: u32,
    count: u32,
    pub material: u32,
}

impl Face {
    pub fn corners(&self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StrokeKind {
    Points,
    Lines,
    LineStrip,
}

/// The side of a point in the picture. Lines are 1 pixel wide.
pub const POINT_PIXELS: f64 = 3.0;

/// Points or lines. They are drawn unlit, and no mesh operation changes them.
#[derive(Debug, Clone)]
pub struct Stroke {
    pub kind: StrokeKind,
    pub material: u32,
    pub points: Vec<(DVec3, [u8; 4])>,
}

#[derive(Debug, Clone, Default)]
pub struct Mesh {
    pub positions: Vec<DVec3>,
    pub corners: Vec<Corner>,
    pub faces: Vec<Face>,
    pub strokes: Vec<Stroke>,
}

impl Mesh {
    pub fn add_face(&mut self, material: u32, corners: impl IntoIterator<Item = Corner>) {
        let first = self.corners.len() as u32;
        self.corners.extend(corners);
        self.faces.push(Face { first, count: self.corners.len() as u32 - first, material });
    }

    pub fn corners_of(&self, face: &Face) -> &[Corner] {
        &self.corners[face.corners()]
    }

    pub fn position(&self, corner: &Corner) -> DVec3 {
        self.positions[corner.position as usize]
    }

    pub fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.faces.len()
    }

    /// The face's normal, as long as twice its area.
    pub fn area_normal(&self, face: &Face) -> DVec3 {
        let corners = self.corners_of(face);
        let spoke = |corner| self.position(corner) - self.position(&corners[0]);
        corners[1..].windows(2).map(|pair| spoke(&pair[0]).cross(spoke(&pair[1]))).sum()
    }

    /// Joins corners that lie in the same place, and drops unused positions and faces that have shrunk to a line.
    pub fn weld(&mut self) {
        let (positions, numbers) = weld(self.corners.iter().map(|corner| self.position(corner)));
        self.positions = positions;
        let mut kept = 0;
        self.faces.retain_mut(|face| {
            let first = kept;
            for corner in face.corners() {
                let next = if corner + 1 == face.corners().end { face.corners().start } else { corner + 1 };
                if numbers[corner] != numbers[next] {
                    self.corners[kept] = Corner { position: numbers[corner], ..self.corners[corner] };
                    kept += 1;
                }
            }
            if kept - first < 3 {
                kept = first;
            }
            face.first = first as u32;
            face.count = (kept - first) as u32;
            kept > first
        });
        self.corners.truncate(kept);
    }

    /// Centres the mesh and scales it to fill the unit sphere. Returns the same move, for other points.
    pub fn normalize(&mut self) -> impl Fn(DVec3) -> DVec3 + use<> {
        let stroked = self.strokes.iter().flat_map(|stroke| &stroke.points).map(|point| point.0);
        let points = self.positions.iter().copied().chain(stroked);
        let low = points.clone().reduce(DVec3::min).unwrap_or_default();
        let centre = (low + points.clone().reduce(DVec3::max).unwrap_or_default()) / 2.0;
        let radius = points.map(|point| point.distance(centre)).fold(0.0, f64::max);
        let fit = move |point: DVec3| (point - centre) / if radius > 0.0 { radius } else { 1.0 };
        let stroked = self.strokes.iter_mut().flat_map(|stroke| &mut stroke.points).map(|point| &mut point.0);
        self.positions.iter_mut().chain(stroked).for_each(|point| *point = fit(*point));
        fit
    }

    /// Cuts every face, concave ones too, into triangles.
    pub fn triangulate(&mut self) {
        if self.corners.len() == 3 * self.faces.len() {
            return;
        }
        let mut cut = Mesh { corners: Vec::with_capacity(3 * self.triangle_count()), ..Mesh::default() };
        let mut earcut = earcut::Earcut::new();
        let mut order = Vec::<usize>::new();
        for face in &self.faces {
            let corners = self.corners_of(face);
            let normal = self.area_normal(face).normalize_or(DVec3::Z);
            let at = |index: usize| self.position(&corners[index % corners.len()]);
            let turn = |[a, b, c]: [usize; 3]| (at(b) - at(a)).cross(at(c) - at(a)).dot(normal);
            order.clear();
            if (0..corners.len()).all(|index| turn([index, index + 1, index + 2]) > 0.0) {
                order.extend((2..corners.len()).flat_map(|index| [0, index - 1, index]));
            } else {
                let (across, up) = normal.any_orthonormal_pair();
                let outline = (0..corners.len()).map(|index| [at(index).dot(across), at(index).dot(up)]);
                earcut.earcut(outline, &[], &mut order);
            }
            for &[a, b, c] in order.as_chunks().0 {
                let triangle = if turn([a, b, c]) < 0.0 { [a, c, b] } else { [a, b, c] };
                cut.add_face(face.material, triangle.map(|index| corners[index]));
            }
        }
        self.corners = cut.corners;
        self.faces = cut.faces;
    }

    /// Gives a mesh with no texture coordinates those of the nearest side of a box.
    pub fn ensure_uvs(&mut self) {
        if self.corners.iter().any(|corner| corner.attributes.uv != Vec2::ZERO) {
            return;
        }
        for face in &self.faces {
            let [across, up] = box_axes(self.area_normal(face));
            for corner in &mut self.corners[face.corners()] {
                let position = self.positions[corner.position as usize].as_vec3();
                corner.attributes.uv = Vec2::new(position[across], position[up]);
            }
        }
    }
}

/// The axes of the side of a box that faces most nearly along `normal`.
pub fn box_axes(normal: DVec3) -> [usize; 2] {
    [[2, 1], [0, 2], [0, 1]][normal.abs().max_position()]
}

/// The distinct points, in the order of their first use, and each given point's number among them.
pub fn weld(points: impl Iterator<Item = DVec3>) -> (Vec<DVec3>, Vec<u32>) {
    let mut distinct = Vec::new();
    let mut known = HashMap::new();
    let numbers = points.map(|point| {
        // Adding zero turns −0 into 0.
        *known.entry((point + 0.0).to_array().map(f64::to_bits)).or_insert_with(|| {
            distinct.push(point);
            distinct.len() as u32 - 1
        })
    });
    let numbers = numbers.collect();
    (distinct, numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_concave_face_keeps_its_area_and_its_side() {
        let outline = [(3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3), (0, 0), (3, 0)];
        for side in [1.0, -1.0] {
            let positions = outline.map(|(x, y)| DVec3::new(f64::from(x) * side, y.into(), 0.0)).to_vec();
            let mut mesh = Mesh { positions, ..Mesh::default() };
            mesh.add_face(0, (0..8).map(|position| Corner { position, attributes: Attributes::NONE }));
            mesh.triangulate();
            let areas: Vec<f64> = mesh.faces.iter().map(|face| mesh.area_normal(face).z * side / 2.0).collect();
            assert!(areas.iter().all(|&area| area > 0.0), "{areas:?}");
            assert_eq!(areas.iter().sum::<f64>(), 7.0);
        }
    }
}

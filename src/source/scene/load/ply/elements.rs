//! Builds a mesh from the rows of each kind of element.

use glam::DVec3;
use ply_rs_bw::ply::ElementDef;

use super::columns::{self, Color, Columns};
use super::rows::{Header, Row, Rows};
use crate::error::{Result, bail};
use crate::source::scene::geometry::{Attributes, Corner, Mesh, Stroke, StrokeKind, check_face, finite_uv};
use crate::source::scene::size::SizeCheck;
use crate::text::shorten;

const INDICES: &[&str] = &["vertex_indices", "vertex_index"];
const UVS: &[[&str; 2]] = &[["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

pub struct Reader<'a> {
    pub rows: Rows<'a>,
    size: SizeCheck,
    vertex_count: usize,
    texture_count: usize,
    mesh: Mesh,
    /// One for each position.
    attributes: Vec<Attributes>,
    /// The two ends of each edge, and any colour of its own.
    edge_ends: Vec<(usize, Option<[u8; 4]>)>,
    pub has_colors: bool,
}

impl<'a> Reader<'a> {
    pub fn new(header: &Header, rows: Rows<'a>, size: SizeCheck) -> Result<Self> {
        let vertex_count = header.elements.iter().find(|element| element.name == "vertex").map_or(0, |it| it.count);
        size.check(0, vertex_count)?;
        Ok(Self {
            rows,
            size,
            vertex_count,
            texture_count: header.textures.len(),
            mesh: Mesh::default(),
            attributes: Vec::new(),
            edge_ends: Vec::new(),
            has_colors: false,
        })
    }

    pub fn each_row(
        &mut self,
        element: &ElementDef,
        mut take: impl FnMut(&mut Self, &Row) -> Result<()>,
    ) -> Result<()> {
        for number in 0..element.count {
            let taken = self.rows.next(element).and_then(|row| take(self, &row));
            let within_limit = taken.and_then(|()| self.size.check(self.mesh.triangle_count(), self.edge_ends.len()));
            within_limit.map_err(|error| error.at(format_args!("{} {number}", shorten(&element.name))))?;
        }
        Ok(())
    }

    fn color(&mut self, element: &ElementDef) -> Option<Color> {
        Color::find(element).inspect(|_| self.has_colors = true)
    }

    pub fn vertices(&mut self, element: &ElementDef) -> Result<()> {
        let Some(position) = Columns::find(element, &[["x", "y", "z"]]) else {
            bail!("a vertex needs `x`, `y` and `z`")
        };
        let normal = Columns::find(element, &[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
        let uv = Columns::find(element, UVS);
        let color = self.color(element);
        self.each_row(element, |reader, row| {
            reader.mesh.positions.push(position.read(row).into());
            reader.attributes.push(Attributes {
                normal: normal.map_or(DVec3::ZERO, |normal| normal.read(row).into()).normalize_or_zero().as_vec3(),
                uv: uv.map(|uv| finite_uv(uv.read(row))).unwrap_or_default(),
                color: color.map_or([255; 4], |color| color.read(row)),
            });
            Ok(())
        })
    }

    fn vertex(&self, index: f64) -> Result<usize> {
        if self.attributes.len() < self.vertex_count {
            bail!("the vertices must come first");
        }
        if index.fract() != 0.0 || !(0.0..self.vertex_count as f64).contains(&index) {
            bail!("there is no vertex {index}: the file has {}, from 0", self.vertex_count);
        }
        if !self.mesh.positions[index as usize].as_vec3().is_finite() {
            bail!("the position of vertex {index} is not finite");
        }
        Ok(index as usize)
    }

    fn corners(&self, indices: &[f64]) -> Result<Vec<Corner>> {
        let corner = |vertex: usize| Corner { position: vertex as u32, attributes: self.attributes[vertex] };
        indices.iter().map(|&index| self.vertex(index).map(corner)).collect()
    }

    pub fn faces(&mut self, element: &ElementDef) -> Result<()> {
        let Some(indices) = columns::list(element, INDICES) else { bail!("a face needs the list `vertex_indices`") };
        let uvs = columns::list(element, &["texcoord"]);
        let color = self.color(element);
        let texture = Columns::find(element, &[["texnumber"]]).filter(|_| self.texture_count > 0);
        self.each_row(element, |reader, row| {
            check_face(row.get(indices).len())?;
            let mut corners = reader.corners(row.get(indices))?;
            if corners.len() < 3 {
                bail!("a face needs 3 or more vertices, not {}", corners.len());
            }
            for (corner, &uv) in corners.iter_mut().zip(uvs.map_or(&[][..], |uvs| row.get(uvs)).as_chunks().0) {
                corner.attributes.uv = finite_uv(uv);
            }
            if let Some(color) = color {
                corners.iter_mut().for_each(|corner| corner.attributes.color = color.read(row));
            }
            let material = texture.map_or(0, |texture| texture.read(row)[0] as u32);
            if material as usize >= reader.texture_count.max(1) {
                bail!("there is no texture {material}: the header names {}, from 0", reader.texture_count);
            }
            reader.mesh.add_face(material, corners);
            Ok(())
        })
    }

    /// An index of −1 starts a new strip.
    pub fn strips(&mut self, element: &ElementDef) -> Result<()> {
        let Some(indices) = columns::list(element, INDICES) else { bail!("strips need the list `vertex_indices`") };
        self.each_row(element, |reader, row| {
            for strip in row.get(indices).split(|&index| index == -1.0) {
                reader.size.check(reader.mesh.triangle_count() + strip.len().saturating_sub(2), 0)?;
                for (place, &[a, b, c]) in reader.corners(strip)?.array_windows().enumerate() {
                    reader.mesh.add_face(0, if place % 2 == 0 { [a, b, c] } else { [b, a, c] });
                }
            }
            Ok(())
        })
    }

    pub fn edges(&mut self, element: &ElementDef) -> Result<()> {
        let Some(ends) = Columns::find(element, &[["vertex1", "vertex2"]]) else {
            bail!("an edge needs `vertex1` and `vertex2`");
        };
        let color = self.color(element);
        self.each_row(element, |reader, row| {
            for end in ends.read(row) {
                reader.edge_ends.push((reader.vertex(end)?, color.map(|color| color.read(row))));
            }
            Ok(())
        })
    }

    pub fn finish(self) -> Mesh {
        let Self { mut mesh, attributes, edge_ends, .. } = self;
        let point = |(vertex, color): (usize, Option<[u8; 4]>)| {
            (mesh.positions[vertex], color.unwrap_or(attributes[vertex].color))
        };
        let mut stroke =
            Stroke { kind: StrokeKind::Lines, material: 0, points: edge_ends.into_iter().map(point).collect() };
        if mesh.faces.is_empty() && stroke.points.is_empty() {
            // A depth camera writes `nan` where it saw nothing.
            let all = (0..attributes.len()).map(|vertex| point((vertex, None)));
            stroke.points = all.filter(|(position, _)| position.as_vec3().is_finite()).collect();
            stroke.kind = StrokeKind::Points;
        }
        mesh.strokes.extend(Some(stroke).filter(|stroke| !stroke.points.is_empty()));
        mesh
    }
}

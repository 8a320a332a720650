//! Wavefront OBJ files.
//!
//! The `tobj` crate would do most of this, but its errors name no line, and it holds a mesh several times over.

mod mtl;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use glam::{DVec3, Vec2, Vec3};
use mtl::MAX_LIBRARIES;

use super::assets::Assets;
use super::statements::{self, Statement};
use crate::error::Result;
use crate::source::scene::geometry::{Attributes, Corner, Mesh, Stroke, StrokeKind, check_face};
use crate::source::scene::material::Material;
use crate::source::scene::size::SizeCheck;
use crate::text::shorten;

/// Statements that change nothing in the picture.
const IGNORED: &[&str] = &["o", "g", "mg", "lod", "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj", "usemap"];

pub fn read(path: &Path, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    let mut reader = Reader { material_names: vec![String::new()], ..Reader::default() };
    statements::for_each(path, |statement| reader.statement(statement, size, assets))?;
    let Reader { mut mesh, colors, libraries, material_names, .. } = reader;
    if mesh.faces.is_empty() && mesh.strokes.is_empty() && !mesh.positions.is_empty() {
        let color = |index| colors.get(index).copied().unwrap_or([255; 4]);
        let points = mesh.positions.iter().enumerate().map(|(index, &point)| (point, color(index))).collect();
        mesh.strokes.push(Stroke { kind: StrokeKind::Points, material: 0, points });
    }
    let library = mtl::read_all(path, &libraries, assets)?;
    let mut placements = Vec::new();
    for name in material_names {
        let (material, placement) = library.find(&name, assets).unwrap_or((Material::UNNAMED, mtl::UNMOVED));
        assets.palette.add_material(Material { vertex_colors: !colors.is_empty(), ..material });
        placements.push(placement);
    }
    for face in &mesh.faces {
        let [scale, offset] = placements[face.material as usize];
        mesh.corners[face.corners()].iter_mut().for_each(|at| at.attributes.uv = at.attributes.uv * scale + offset);
    }
    Ok(mesh)
}

pub fn named_files(model: &Path) -> BTreeSet<PathBuf> {
    let mut lines = BTreeSet::new();
    let _ = statements::for_each(model, |statement| {
        if statement.keyword == "mtllib" && lines.len() < MAX_LIBRARIES {
            lines.insert(statement.rest.to_owned());
        }
        Ok(())
    });
    let libraries = lines.iter().filter_map(|line| mtl::find_libraries(model, line).ok()).flatten();
    let libraries: BTreeSet<_> = libraries.collect();
    libraries.into_iter().flat_map(|library| mtl::pictures(&library).into_iter().chain([library])).collect()
}

#[derive(Default)]
struct Reader {
    mesh: Mesh,
    /// For the positions up to the last that has a colour.
    colors: Vec<[u8; 4]>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    libraries: Vec<String>,
    material_names: Vec<String>,
    material_numbers: HashMap<String, u32>,
    material: u32,
    /// After `s off`.
    is_faceted: bool,
    stroked_points: usize,
}

impl Reader {
    fn statement(&mut self, statement: &Statement, size: SizeCheck, assets: &mut Assets) -> Result<()> {
        match statement.keyword {
            "v" => self.position(statement)?,
            "vt" => self.uvs.push(DVec3::from(statement.numbers(1)?.0).truncate().as_vec2()),
            "vn" => self.normals.push(DVec3::from(statement.numbers(3)?.0).normalize_or_zero().as_vec3()),
            "f" => {
                let corners = self.corners(statement, 3)?;
                check_face(corners.len()).map_err(|error| statement.error(error))?;
                self.mesh.add_face(self.material, corners);
                if self.is_faceted {
                    self.mesh.flatten_last_face();
                }
            }
            "l" => {
                let corners = self.corners(statement, 2)?;
                self.stroke(StrokeKind::Lines, corners.windows(2).flatten());
            }
            "p" => self.stroke(StrokeKind::Points, self.corners(statement, 1)?.iter()),
            "s" => self.is_faceted = statement.rest == "0" || statement.rest.eq_ignore_ascii_case("off"),
            "mtllib" if self.libraries.iter().all(|known| known != statement.rest) => {
                self.libraries.push(statement.rest.into());
                if self.libraries.len() > MAX_LIBRARIES {
                    return Err(
                        statement.error(format_args!("the model passes the limit of {MAX_LIBRARIES} libraries"))
                    );
                }
            }
            "usemtl" => {
                self.material = *self.material_numbers.entry(statement.rest.into()).or_insert_with(|| {
                    self.material_names.push(statement.rest.into());
                    self.material_names.len() as u32 - 1
                });
            }
            keyword if keyword == "mtllib" || IGNORED.contains(&keyword) => {}
            keyword => assets.warn(format!("`{}` statements are left out", shorten(keyword))),
        }
        let vertices = self.mesh.positions.len().max(self.uvs.len()).max(self.normals.len()).max(self.stroked_points);
        size.check(self.mesh.triangle_count(), vertices).map_err(|error| statement.error(error))
    }

    /// x y z, then a weight, which only curves use, or a colour.
    fn position(&mut self, statement: &Statement) -> Result<()> {
        let ([x, y, z, red, green, blue, _], count) = statement.numbers(3)?;
        if count >= 6 {
            let color = DVec3::new(red, green, blue);
            let color = if color.max_element() > 1.5 { color / 255.0 } else { color };
            self.colors.resize(self.mesh.positions.len(), [255; 4]);
            self.colors.push(Attributes::NONE.with_color(color.as_vec3().extend(1.0)).color);
        }
        self.mesh.positions.push(DVec3::new(x, y, z));
        Ok(())
    }

    fn corners(&self, statement: &Statement, least: usize) -> Result<Vec<Corner>> {
        let corners = statement.rest.split_whitespace().map(|word| self.corner(statement, word));
        let corners = corners.collect::<Result<Vec<_>>>()?;
        if corners.len() < least {
            let keyword = statement.keyword;
            let count = corners.len();
            return Err(statement.error(format_args!("`{keyword}` needs {least} or more vertices, not {count}")));
        }
        Ok(corners)
    }

    /// `v`, `v/vt`, `v//vn` or `v/vt/vn`. Negative numbers count back from the latest.
    fn corner(&self, statement: &Statement, word: &str) -> Result<Corner> {
        let index = |part: &str, what: &str, count: usize| match part.parse::<i64>() {
            Ok(number) if (1..=count as u64).contains(&number.unsigned_abs()) => {
                Ok(if number > 0 { number - 1 } else { count as i64 + number } as usize)
            }
            Ok(_) => {
                Err(statement.line.error(part, format_args!("there is no {what} {part}: {count} come before, from 1")))
            }
            Err(_) => Err(statement.line.error(word, format_args!("expected the whole number of a {what}"))),
        };
        let mut parts = word.splitn(3, '/');
        let position = index(parts.next().unwrap_or(word), "vertex", self.mesh.positions.len())?;
        let mut attributes =
            Attributes { color: self.colors.get(position).copied().unwrap_or([255; 4]), ..Attributes::NONE };
        if let Some(part) = parts.next().filter(|part| !part.is_empty()) {
            attributes.uv = self.uvs[index(part, "texture coordinate", self.uvs.len())?];
        }
        if let Some(part) = parts.next().filter(|part| !part.is_empty()) {
            attributes.normal = self.normals[index(part, "normal", self.normals.len())?];
        }
        Ok(Corner { position: position as u32, attributes })
    }

    fn stroke<'a>(&mut self, kind: StrokeKind, corners: impl Iterator<Item = &'a Corner>) {
        let points: Vec<_> = corners.map(|corner| (self.mesh.position(corner), corner.attributes.color)).collect();
        self.stroked_points += points.len();
        match self.mesh.strokes.last_mut() {
            Some(last) if (last.kind, last.material) == (kind, self.material) => last.points.extend(points),
            _ => self.mesh.strokes.push(Stroke { kind, material: self.material, points }),
        }
    }
}

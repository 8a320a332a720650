//! PLY files, text or binary: meshes, triangle strips, edges and clouds of points.

mod columns;
mod elements;
mod rows;

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use glam::DVec4;

use self::elements::Reader;
use self::rows::{Header, Rows};
use super::assets::Assets;
use super::files::{find, read_bytes};
use crate::error::{Error, Result};
use crate::source::picture;
use crate::source::scene::geometry::Mesh;
use crate::source::scene::material::{Alpha, Material};
use crate::source::scene::size::SizeCheck;
use crate::text::{Lines, shorten};

pub fn read(path: &Path, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    let bytes = read_bytes(path)?;
    let (header, rows) = Rows::open(&bytes)?;
    let mut reader = Reader::new(&header, rows, size)?;
    for element in header.elements.iter().filter(|element| element.count > 0 && !element.properties.is_empty()) {
        match element.name.as_str() {
            "vertex" => reader.vertices(element)?,
            "face" => reader.faces(element)?,
            "tristrips" => reader.strips(element)?,
            "edge" => reader.edges(element)?,
            name => {
                if name != "camera" {
                    assets.warn(format!("`{}` elements are left out", shorten(name)));
                }
                reader.each_row(element, |_, _| Ok(()))?;
            }
        }
    }
    if !reader.rows.is_finished()? {
        assets.warn("the file goes on past the counts in its header, and the rest is left out".into());
    }
    let has_colors = reader.has_colors;
    let mut mesh = reader.finish();
    let color = if has_colors || !header.textures.is_empty() { DVec4::ONE } else { Material::UNNAMED.color };
    let material = Material { color, vertex_colors: has_colors, alpha: settle_alpha(&mut mesh), ..Material::UNNAMED };
    for name in &header.textures {
        let texture = assets.texture(name, name, || picture::read(&find(path, name)?));
        assets.palette.add_material(Material { texture, ..material });
    }
    if header.textures.is_empty() {
        assets.palette.add_material(material);
    }
    Ok(mesh)
}

pub fn named_files(model: &Path) -> BTreeSet<PathBuf> {
    let header = File::open(model).map_err(Error::new).and_then(|file| Header::read(&mut Lines::new(file)));
    header.iter().flat_map(|header| &header.textures).filter_map(|name| find(model, name).ok()).collect()
}

/// Scanners write an alpha of 0 throughout, and nobody means an invisible model.
fn settle_alpha(mesh: &mut Mesh) -> Alpha {
    if mesh.corners.iter().all(|corner| corner.attributes.color[3] == 0) {
        mesh.corners.iter_mut().for_each(|corner| corner.attributes.color[3] = 255);
    }
    if mesh.corners.iter().all(|corner| corner.attributes.color[3] == 255) { Alpha::Opaque } else { Alpha::Blend }
}

//! STL files, binary or text. Their normals are often wrong and always follow from the winding, so they are not read.
//!
//! `stl_io` reads the binary kind. Its text reader names no line and stops silently after the first solid.

use std::io::Cursor;
use std::path::Path;

use glam::{DVec3, Vec3};

use super::assets::Assets;
use super::files::read_bytes;
use super::statements;
use crate::error::{Error, Result, bail};
use crate::source::scene::geometry::{Attributes, Corner, Mesh, check_face};
use crate::source::scene::material::Material;
use crate::source::scene::size::SizeCheck;
use crate::text::{self, shorten};

const TITLE_BYTES: usize = 80;
const HEADER_BYTES: usize = TITLE_BYTES + 4;
/// A triangle's normal and three vertices. Two bytes of attributes follow them.
const GEOMETRY_BYTES: usize = 48;
const TRIANGLE_BYTES: usize = GEOMETRY_BYTES + 2;

pub fn read(path: &Path, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    assets.palette.add_material(Material::UNNAMED);
    let bytes = read_bytes(path)?;
    if is_text(&bytes) { read_text(path, size) } else { read_binary(bytes, size, assets) }
}

fn stated_triangles(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(TITLE_BYTES..)?.first_chunk()?) as usize)
}

/// Many binary files start with `solid` too, but their counts and numbers are not printable.
fn is_text(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(512)]).to_lowercase();
    let has_binary_length =
        stated_triangles(bytes).is_some_and(|count| bytes.len() == HEADER_BYTES + count * TRIANGLE_BYTES);
    !has_binary_length && !start.contains('\0')
}

fn add_facet(mesh: &mut Mesh, points: &[DVec3]) {
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(points);
    let corner = |position| Corner { position, attributes: Attributes::NONE };
    mesh.add_face(0, (first..mesh.positions.len() as u32).map(corner));
}

fn read_binary(mut bytes: Vec<u8>, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    let Some(count) = stated_triangles(&bytes) else {
        bail!("it is not text, and is shorter than the {HEADER_BYTES} bytes of a binary STL file's header");
    };
    let held = (bytes.len() - HEADER_BYTES) / TRIANGLE_BYTES;
    if held < count {
        bail!("the header gives {count} triangles, but the file ends after {held}");
    }
    if held > count {
        assets.warn(format!("the header gives {count} triangles, so the bytes of {} more are left out", held - count));
    }
    size.check(count, 0)?;
    let triangles = &bytes[HEADER_BYTES..].as_chunks::<TRIANGLE_BYTES>().0[..count];
    let mut attributes = triangles.iter().map(|triangle| &triangle[GEOMETRY_BYTES..]);
    if attributes.next().is_some_and(|first| attributes.any(|other| other != first)) {
        assets.warn("the colours of facets are left out, since programs disagree on how STL stores them".into());
    }
    // The crate goes by the title alone.
    bytes[..TITLE_BYTES].fill(0xff);
    let mut mesh = Mesh::default();
    for (number, triangle) in stl_io::create_stl_reader(&mut Cursor::new(bytes)).map_err(Error::new)?.enumerate() {
        let points = triangle.map_err(Error::new)?.vertices.map(|vertex| Vec3::from(vertex.0).as_dvec3());
        if !points.iter().all(|point| point.is_finite()) {
            bail!("triangle {number}: a vertex is not finite");
        }
        add_facet(&mut mesh, &points);
    }
    Ok(mesh)
}

fn read_text(path: &Path, size: SizeCheck) -> Result<Mesh> {
    let mut mesh = Mesh::default();
    let mut facet: Option<Vec<DVec3>> = None;
    let mut is_in_solid = false;
    statements::for_each(path, |statement| {
        match (statement.keyword, &mut facet) {
            ("solid", None) => is_in_solid = true,
            ("endsolid", None) => is_in_solid = false,
            ("facet", None) => facet = Some(Vec::new()),
            ("outer" | "endloop", Some(_)) => {}
            ("vertex", Some(points)) => {
                points.push(statement.numbers(3)?.0.into());
                let triangles = mesh.triangle_count() + points.len().saturating_sub(2);
                check_face(points.len()).and(size.check(triangles, 0)).map_err(|error| statement.error(error))?;
            }
            ("endfacet", Some(points)) if points.len() < 3 => {
                return Err(statement.error(format_args!("a facet needs 3 vertices, not {}", points.len())));
            }
            ("endfacet", Some(points)) => {
                add_facet(&mut mesh, points);
                facet = None;
            }
            (keyword, facet) => {
                let expected =
                    if facet.is_some() { "`vertex` or `endfacet`" } else { "`solid`, `facet` or `endsolid`" };
                return Err(statement.error(format_args!("expected {expected}, not `{}`", shorten(keyword))));
            }
        }
        Ok(())
    })?;
    if is_in_solid || facet.is_some() {
        bail!("the file is cut off: it has no `endsolid` after facet {}", mesh.faces.len());
    }
    Ok(mesh)
}

//! The meshes that a scene starts from: a file or a built-in shape, and the second solid of `--csg`.

use std::path::Path;

use clap::ValueEnum;
use glam::dvec4;

use super::geometry::curve::Basis;
use super::geometry::field::Field;
use super::geometry::surface::{self, Patch};
use super::geometry::{Edges, Mesh, check_size, isosurface, shapes};
use super::load::{self, Assets};
use super::material::{Material, Palette};
use super::options::{Csg, Options, Shape};
use super::parse;
use super::size::SizeCheck;
use crate::error::{Result, bail};

const ORANGE: Material = Material::plastic(dvec4(0.9, 0.5, 0.25, 1.0));
const BLUE: Material = Material::plastic(dvec4(0.3, 0.55, 0.85, 1.0));

fn shape_named(path: &Path) -> Option<Shape> {
    Shape::from_str(path.to_str()?, true).ok()
}

/// The field that the model is a mesh of, if any.
pub fn field(path: &Path, options: &Options) -> Result<Option<Field>> {
    if shape_named(path) != Some(Shape::Field) {
        if !options.field.is_empty() && options.csg.is_none_or(|csg| csg.shape != Shape::Field) {
            bail!("--field goes with the shape `field`");
        }
        return Ok(None);
    }
    if options.csg.is_some() || options.displace.is_some() {
        bail!("a field is shaped by --field, and not by --csg or --displace");
    }
    Field::new(&options.field).map(Some)
}

pub fn open(path: &Path, options: &Options, assets: &mut Assets) -> Result<(Mesh, Vec<Patch>)> {
    let size = SizeCheck::new(options);
    match shape_named(path) {
        Some(shape) => {
            let (mut mesh, patches) = make_shape(shape, options, |triangles| size.check(triangles, 0))?;
            size.check(mesh.triangle_count(), 0)?;
            mesh.weld();
            assets.palette.add_material(Material { two_sided: !Edges::of_mesh(&mesh).is_closed(), ..ORANGE });
            Ok((mesh, patches))
        }
        None if path.extension().is_none() => {
            bail!("expected an .obj, .gltf, .glb, .stl or .ply file, or one of the shapes {}", parse::names::<Shape>())
        }
        None => Ok((load::model(path, size, assets)?, Vec::new())),
    }
}

/// `check` sees the triangles of a shape that may have many, before they are made.
fn make_shape(shape: Shape, options: &Options, check: impl Fn(usize) -> Result<()>) -> Result<(Mesh, Vec<Patch>)> {
    let detail = options.detail;
    let grid =
        |side| if options.control_points.is_empty() { surface::hills(side) } else { options.control_points.clone() };
    let patches = match shape {
        Shape::BezierSurface => surface::patches(Basis::Bezier, &grid(4))?,
        Shape::BSplineSurface => surface::patches(Basis::BSpline, &grid(6))?,
        _ => Vec::new(),
    };
    let squares = match shape {
        Shape::Sphere | Shape::Torus => 2,
        Shape::Plane => 1,
        _ => patches.len(),
    };
    check(2 * squares * detail as usize * detail as usize)?;
    let mesh = match shape {
        Shape::Sphere => shapes::sphere(detail),
        Shape::Torus => shapes::torus(detail),
        Shape::Cube => shapes::cube(),
        Shape::Cylinder => shapes::frustum(detail, 1.0),
        Shape::Cone => shapes::frustum(detail, 0.0),
        Shape::Plane => shapes::plane(detail),
        Shape::Tetrahedron => shapes::tetrahedron(),
        Shape::Octahedron => shapes::octahedron(),
        Shape::Icosahedron => shapes::icosahedron(),
        Shape::Field => isosurface::mesh(&Field::new(&options.field)?, detail)?,
        Shape::BezierSurface | Shape::BSplineSurface | Shape::Nothing => surface::tessellate(&patches, detail),
    };
    Ok((mesh, patches))
}

pub fn operand(csg: Csg, options: &Options, palette: &mut Palette) -> Result<Mesh> {
    let (mut mesh, _) = make_shape(csg.shape, options, check_size)?;
    mesh.weld();
    let _ = mesh.normalize();
    mesh.positions.iter_mut().for_each(|point| *point = *point * csg.radius + csg.centre);
    let material = palette.add_material(BLUE);
    mesh.faces.iter_mut().for_each(|face| face.material = material);
    mesh.ensure_uvs();
    Ok(mesh)
}

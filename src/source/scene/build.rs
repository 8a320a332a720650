//! Puts a scene together: loads the model, shapes its mesh and dresses it as the options say.

use std::path::Path;

use clap::ValueEnum;
use glam::{DVec3, Vec2, dvec3, dvec4};

use super::dress::dress;
use super::geometry::curve::Basis;
use super::geometry::surface::{self, Patch};
use super::geometry::{
    Edges, Mesh, Model, Stroke, StrokeKind, check_size, is_convex, shapes, simplify, subdivide, vertex_cache,
};
use super::load::{self, Assets};
use super::material::{Map, Material, Palette};
use super::options::{Csg, Floor, Operation, Options, Order, Shading, Shadows, Shape};
use super::size::SizeCheck;
use super::view::View;
use super::{parse, procedural};
use crate::chip::command::{LIGHTS, routine::MAX_PATCH_STEPS};
use crate::error::{Result, bail};
use crate::source::Caveats;

/// Half the floor's side.
pub const FLOOR_REACH: f64 = 3.0;
/// Folds sharper than this many degrees stay sharp where normals are computed.
const CREASE: f64 = 40.0;
const YELLOW: [u8; 4] = [255, 230, 77, 255];
const ORANGE: Material = Material::plastic(dvec4(0.9, 0.5, 0.25, 1.0));
const BLUE: Material = Material::plastic(dvec4(0.3, 0.55, 0.85, 1.0));

pub struct Scene {
    pub(super) options: Options,
    pub(super) model: Model,
    /// The same surface as `model`, if the chip is to tessellate it.
    pub(super) patches: Vec<Patch>,
    /// The second solid of `--csg`.
    pub(super) operand: Option<Model>,
    pub(super) floor: Option<Model>,
    pub(super) palette: Palette,
    /// The height map of `--displace`, and its height.
    pub(super) displacement: Option<(Map, f64)>,
    pub caveats: Caveats,
}

impl Scene {
    /// `model` is a file, or the name of a built-in shape.
    pub fn build(model: &Path, options: Options) -> Result<Self> {
        Self::assemble(model, options).map_err(|error| error.in_file(model))
    }

    fn assemble(path: &Path, options: Options) -> Result<Self> {
        check_options(&options)?;
        let mut assets = Assets::default();
        let (mut mesh, mut patches) = open(path, &options, &mut assets)?;
        if patches.is_empty() && (options.patches || !options.control_points.is_empty()) {
            bail!("--patches and --control-points go with the shapes bezier-surface and b-spline-surface");
        }
        mesh.weld();
        if let Some((scheme, levels)) = options.subdivide {
            mesh = subdivide::subdivide(mesh, scheme, levels)?;
        }
        // Before simplifying, so that every ratio is framed alike.
        let fit = mesh.normalize();
        patches.retain(|_| options.patches);
        patches.iter_mut().flatten().flatten().for_each(|point| *point = fit(*point));
        if let Some(ratio) = options.simplify {
            let wanted = (mesh.triangle_count() as f64 * ratio) as usize;
            mesh = simplify::simplify(mesh, ratio);
            if mesh.faces.len() > wanted + 1 {
                assets.warn(format!("seams and folds stopped --simplify at {} triangles", mesh.faces.len()));
            }
        }
        let operand = options.csg.map(|csg| operand(csg, &options, &mut assets.palette)).transpose()?;
        dress(&mut mesh, &options, &mut assets.palette)?;
        add_curves(&mut mesh, &options)?;
        if mesh.faces.is_empty() && mesh.strokes.is_empty() && !options.has_floor() {
            bail!("there is nothing to draw: no faces, lines or points");
        }
        if let Some(operand) = &operand
            && options.csg.is_some_and(|csg| csg.operation != Operation::Union)
            && !(is_convex(&mesh) && is_convex(operand))
        {
            bail!("an intersection or a difference needs two closed, convex shapes");
        }
        let mut model = Model::new(mesh, if options.subdivide.is_some_and(|way| way.1 > 0) { 180.0 } else { CREASE });
        if options.order == Order::VertexCache {
            vertex_cache::optimize(&mut model);
        }
        let Assets { mut palette, warnings, .. } = assets;
        let operand = operand.map(|mesh| Model::new(mesh, CREASE));
        let knobs = |height| (palette.add_image(procedural::height_map(options.texture_size)), height);
        let displacement = options.displace.map(knobs);
        let caveats = Caveats { left_out: warnings, ..Caveats::default() };
        let mut scene = Self { options, model, patches, operand, floor: None, palette, displacement, caveats };
        scene.floor = scene.options.has_floor().then(|| scene.make_floor());
        Ok(scene)
    }

    /// The model, and the second solid if there is one.
    pub(super) fn solids(&self) -> impl Iterator<Item = &Model> {
        std::iter::once(&self.model).chain(&self.operand)
    }

    pub(super) fn floor_height(&self) -> f64 {
        let heights = self.solids().flat_map(|solid| &solid.vertices).map(|vertex| f64::from(vertex.position.y));
        heights.reduce(f64::min).unwrap_or(-1.0) - self.options.displace.unwrap_or(0.0) - 0.004
    }

    fn make_floor(&mut self) -> Model {
        let is_checked = self.options.floor == Some(Floor::Checker);
        let texture = is_checked.then(|| self.palette.add_image(procedural::checker(self.options.texture_size)));
        let material = self.palette.add_material(Material { texture, two_sided: false, ..Material::PLAIN });
        let (mut mesh, height) = (Mesh::default(), self.floor_height());
        mesh.add_grid([4; 2], Vec2::splat(2.0), |uv| {
            let place = (uv * 2.0 - 1.0) * FLOOR_REACH;
            (dvec3(place.x, height, -place.y), DVec3::Y)
        });
        mesh.faces.iter_mut().for_each(|face| face.material = material);
        Model::new(mesh, CREASE)
    }
}

/// Refuses what would come out wrong.
fn check_options(options: &Options) -> Result<()> {
    if options.lights.len() > LIGHTS {
        bail!("the chip has {LIGHTS} lights, not {}", options.lights.len());
    }
    if options.bump.is_some() && options.shading != Shading::Phong {
        bail!("--bump needs --shading phong, which lights each pixel");
    }
    if options.patches && options.detail > MAX_PATCH_STEPS {
        bail!("the firmware takes a --detail of at most {MAX_PATCH_STEPS}");
    }
    let light = View::new(options, 0).key_light();
    match options.shadows {
        Some(Shadows::Volumes) if options.patches || options.displace.is_some() => {
            bail!("shadow volumes cannot follow vertices that the chip makes or moves; try --shadows map")
        }
        Some(Shadows::Planar | Shadows::Projected | Shadows::Map) if light.y <= light.w * options.radius() * 1.05 => {
            bail!("these shadows need the first light above the model; --shadows volumes takes any light")
        }
        _ => Ok(()),
    }
}

fn open(path: &Path, options: &Options, assets: &mut Assets) -> Result<(Mesh, Vec<Patch>)> {
    let size = SizeCheck::new(options);
    match path.to_str().and_then(|name| Shape::from_str(name, true).ok()) {
        Some(shape) => {
            let (mut mesh, patches) = make_shape(shape, options, |triangles| size.check(triangles, 0))?;
            size.check(mesh.triangle_count(), 0)?;
            mesh.weld();
            assets.palette.add_material(Material { two_sided: !Edges::of_mesh(&mesh).is_closed(), ..ORANGE });
            Ok((mesh, patches))
        }
        None if path.extension().is_none() => {
            bail!("expected an .obj, .gltf or .glb file, or one of the shapes {}", parse::names::<Shape>())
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
        Shape::BezierSurface | Shape::BSplineSurface | Shape::Nothing => surface::tessellate(&patches, detail),
    };
    Ok((mesh, patches))
}

fn operand(csg: Csg, options: &Options, palette: &mut Palette) -> Result<Mesh> {
    let (mut mesh, _) = make_shape(csg.shape, options, check_size)?;
    mesh.weld();
    let _ = mesh.normalize();
    mesh.positions.iter_mut().for_each(|point| *point = *point * csg.radius + csg.centre);
    let material = palette.add_material(BLUE);
    mesh.faces.iter_mut().for_each(|face| face.material = material);
    mesh.ensure_uvs();
    Ok(mesh)
}

fn add_curves(mesh: &mut Mesh, options: &Options) -> Result<()> {
    check_size(options.curves.iter().map(|curve| curve.segments.len() * options.detail as usize).sum())?;
    for curve in &options.curves {
        let steps = curve.segments.len() as u32 * options.detail;
        let points = (0..=steps).map(|step| (curve.point(f64::from(step) / f64::from(steps)), YELLOW)).collect();
        mesh.strokes.push(Stroke { kind: StrokeKind::LineStrip, material: 0, points });
    }
    Ok(())
}

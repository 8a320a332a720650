//! Puts a scene together: loads the model, shapes its mesh and dresses it as the options say.

use std::path::Path;

use glam::{DVec3, Vec2, dvec3};

use super::dress::dress;
use super::geometry::curve::Curve;
use super::geometry::field::Field;
use super::geometry::surface::Patch;
use super::geometry::{Mesh, Model, Stroke, StrokeKind, check_size, is_convex, simplify, subdivide, vertex_cache};
use super::load::Assets;
use super::material::{Map, Material, Palette};
use super::options::{Floor, Operation, Options, Order, Shading, Shadows};
use super::procedural;
use super::solids::{field, open, operand};
use super::view::View;
use crate::chip::command::{LIGHTS, routine::MAX_PATCH_STEPS};
use crate::error::{Result, bail};
use crate::source::Caveats;

/// Half the floor's side.
pub const FLOOR_REACH: f64 = 3.0;
/// Folds sharper than this many degrees stay sharp where normals are computed.
const CREASE: f64 = 40.0;
const YELLOW: [u8; 4] = [255, 230, 77, 255];

pub struct Scene {
    pub(super) options: Options,
    pub(super) model: Model,
    /// The same surface as `model`, if the chip is to tessellate it.
    pub(super) patches: Vec<Patch>,
    /// What `model` is a mesh of, if it is the shape `field`.
    pub(super) field: Option<Field>,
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
        let field = field(path, &options)?;
        let (mut mesh, mut patches) = open(path, &options, &mut assets)?;
        if patches.is_empty() && (options.patches || !options.control_points.is_empty()) {
            bail!("--patches and --control-points go with the shapes bezier-surface and b-spline-surface");
        }
        mesh.weld();
        if let Some((scheme, levels)) = options.subdivide {
            mesh = subdivide::subdivide(mesh, scheme, levels)?;
        }
        // Before simplifying, so that every ratio is framed alike.
        if field.is_none() {
            let fit = mesh.normalize();
            patches.retain(|_| options.patches);
            patches.iter_mut().flatten().flatten().for_each(|point| *point = fit(*point));
        }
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
        let is_subdivided = options.subdivide.is_some_and(|(_, levels)| levels > 0);
        let mut model = Model::new(mesh, if is_subdivided { 180.0 } else { CREASE });
        if options.order == Order::VertexCache {
            vertex_cache::optimize(&mut model);
        }
        let Assets { mut palette, warnings, .. } = assets;
        let operand = operand.map(|mesh| Model::new(mesh, CREASE));
        let knobs = |height| (palette.add_image(procedural::height_map(options.texture_size)), height);
        let displacement = options.displace.map(knobs);
        let caveats = Caveats { left_out: warnings, ..Caveats::default() };
        let mut scene = Self { options, model, patches, field, operand, floor: None, palette, displacement, caveats };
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
        let mut mesh = Mesh::default();
        let height = self.floor_height();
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

fn add_curves(mesh: &mut Mesh, options: &Options) -> Result<()> {
    check_size(options.curves.iter().map(|curve| curve.segment_count() * options.detail as usize).sum())?;
    for curve in &options.curves {
        let steps = curve.segment_count() as u32 * options.detail;
        let points = (0..=steps).map(|step| (curve.point(f64::from(step) / f64::from(steps)), YELLOW)).collect();
        mesh.strokes.push(Stroke { kind: StrokeKind::LineStrip, material: 0, points });
        if let Curve::Fit(fit) = curve {
            let points = fit.points.iter().map(|&point| (point, [255; 4])).collect();
            mesh.strokes.push(Stroke { kind: StrokeKind::Points, material: 0, points });
        }
    }
    Ok(())
}

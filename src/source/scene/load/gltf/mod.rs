//! The geometry of glTF 2 and GLB files: the default scene, at rest.

mod document;
mod left_out;
mod material;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Mat4, Quat, Vec3};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Index, Node, Root};
use serde_json::Value;

use self::document::{Document, valid};
use self::material::{Look, Placement};
use super::assets::Assets;
use super::files::{find_uri, read_bytes};
use crate::error::{Error, Result, bail};
use crate::source::scene::geometry::{Attributes, Corner, Mesh, Stroke, StrokeKind, finite_uv};
use crate::source::scene::material::Material;
use crate::source::scene::size::SizeCheck;
use crate::text;

/// Counting each use of a mesh.
const MAX_PRIMITIVES: usize = 500_000;
const EXTENSIONS: &[&str] = &[
    left_out::EMISSIVE_STRENGTH,
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

pub fn read(path: &Path, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    let (root, chunk) = parse(&read_bytes(path)?)?;
    let document = Document::new(path, root, chunk)?;
    let root = &document.root;
    let scene = root.scene.map(|index| document.get(index, "scene")).transpose()?.or(root.scenes.first());
    let tops = scene.map_or(&[][..], |scene| &scene.nodes);
    let mut pending: Vec<(Index<Node>, DMat4)> = tops.iter().rev().map(|&node| (node, DMat4::IDENTITY)).collect();
    let mut placed = Vec::new();
    let mut seen = vec![false; root.nodes.len()];
    let mut triangles = 0usize;
    let mut vertices = 0usize;
    while let Some((index, parent)) = pending.pop() {
        let node = document.get(index, "node")?;
        if std::mem::replace(&mut seen[index.value()], true) {
            bail!("node {index} has two parents, or is its own ancestor");
        }
        let transform = parent * local_transform(node);
        pending.extend(node.children.iter().flatten().rev().map(|&child| (child, transform)));
        let Some(number) = node.mesh else { continue };
        let source = document.get(number, "mesh")?;
        if node.skin.is_some() || node.weights.iter().chain(&source.weights).flatten().any(|&weight| weight != 0.0) {
            assets.warn("skins and morph targets are left out, so the model is drawn at rest".into());
        }
        for (place, primitive) in source.primitives.iter().enumerate() {
            let (more_triangles, more_vertices) = stated_size(root, primitive);
            triangles = triangles.saturating_add(more_triangles);
            vertices = vertices.saturating_add(more_vertices);
            size.check(triangles, vertices)?;
            placed.push((number, place, primitive, transform));
            if placed.len() > MAX_PRIMITIVES {
                bail!("the scene passes the limit of {MAX_PRIMITIVES} primitives");
            }
        }
    }
    let mut mesh = Mesh::default();
    for (number, place, primitive, transform) in placed {
        add_primitive(&document, primitive, transform, &mut mesh, assets)
            .map_err(|error| error.at(format_args!("mesh {number}, primitive {place}")))?;
    }
    Ok(mesh)
}

/// The buffers and images that are files of their own; none if the model cannot be read.
pub fn named_files(path: &Path) -> BTreeSet<PathBuf> {
    let Ok((root, _)) = read_bytes(path).and_then(|bytes| parse(&bytes)) else { return BTreeSet::new() };
    let uris = root.buffers.into_iter().map(|buffer| buffer.uri).chain(root.images.into_iter().map(|image| image.uri));
    uris.flatten().filter(|uri| !uri.starts_with("data:")).filter_map(|uri| find_uri(path, &uri).ok()).collect()
}

/// The triangles and the vertices that a primitive will have, before any is read.
fn stated_size(root: &Root, primitive: &Primitive) -> (usize, usize) {
    let count = |index: &Index<Accessor>| root.get(*index).map_or(0, |accessor| accessor.count.0 as usize);
    let vertices = primitive.attributes.values().map(count).max().unwrap_or(0);
    let corners = primitive.indices.as_ref().map_or(vertices, count);
    match primitive.mode {
        Checked::Valid(Mode::Triangles) => (corners.div_ceil(3), vertices),
        Checked::Valid(Mode::TriangleStrip | Mode::TriangleFan) => (corners.saturating_sub(2), vertices),
        _ => (0, vertices.max(corners)),
    }
}

/// The JSON, and the binary chunk of a GLB file.
fn parse(bytes: &[u8]) -> Result<(Root, Option<Vec<u8>>)> {
    let (json, chunk) = match bytes {
        [b'g', b'l', b'T', b'F', 1, ..] => bail!("this is glTF 1; only glTF 2 can be read"),
        // The crate subtracts the header's size from this length without looking.
        [b'g', b'l', b'T', b'F', _, _, _, _, 0..12, 0, 0, 0, ..] => bail!("the GLB header gives too short a length"),
        [b'g', b'l', b'T', b'F', ..] => {
            let glb = gltf::Glb::from_slice(bytes).map_err(|cause| Error::new(cause).at("a broken GLB file"))?;
            (text::decode(&glb.json), glb.bin.map(Into::into))
        }
        _ => (text::decode(bytes), None),
    };
    #[derive(serde::Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Needs {
        asset: Value,
        #[serde(default)]
        extensions_required: Vec<String>,
    }
    // These come first, since a file of another kind may well not parse.
    let invalid = |cause| Error::new(cause).at("not valid glTF");
    let needs: Needs = serde_json::from_str(&json).map_err(invalid)?;
    if !needs.asset["version"].as_str().is_some_and(|version| version.starts_with('2')) {
        bail!("its `asset.version` is {}; only glTF 2 can be read", needs.asset["version"]);
    }
    if let Some(name) = needs.extensions_required.iter().find(|name| !EXTENSIONS.contains(&name.as_str())) {
        bail!("it needs the extension {}, which is not supported", text::shorten(name));
    }
    let root = Root::from_str(&json).or_else(|cause| with_empty_scenes(&json).ok_or(cause));
    Ok((root.map_err(invalid)?, chunk))
}

/// glTF lets a scene have no `nodes`, and the crate does not.
fn with_empty_scenes(json: &str) -> Option<Root> {
    let mut value: Value = serde_json::from_str(json).ok()?;
    for scene in value.get_mut("scenes")?.as_array_mut()? {
        scene.as_object_mut()?.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    serde_json::from_value(value).ok()
}

fn local_transform(node: &Node) -> DMat4 {
    let rotation = node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0)).as_dquat().normalize();
    let scale = node.scale.map_or(Vec3::ONE, Vec3::from);
    let shift = node.translation.map_or(Vec3::ZERO, Vec3::from);
    let composed = DMat4::from_scale_rotation_translation(scale.as_dvec3(), rotation, shift.as_dvec3());
    node.matrix.map_or(composed, |matrix| Mat4::from_cols_array(&matrix).as_dmat4())
}

fn add_primitive(
    document: &Document,
    primitive: &Primitive,
    transform: DMat4,
    mesh: &mut Mesh,
    assets: &mut Assets,
) -> Result<()> {
    let look = Look::read(document, primitive.material, assets)?;
    let (positions, attributes) = vertices(document, primitive, transform, &look)?;
    if let Some(Placement { uv_set, .. }) = look.placement
        && !primitive.attributes.contains_key(&Checked::Valid(Semantic::TexCoords(uv_set)))
    {
        assets.warn(format!("a textured primitive has no TEXCOORD_{uv_set}, so it shows one texel"));
    }
    let vertex_colors = primitive.attributes.contains_key(&Checked::Valid(Semantic::Colors(0)));
    let material = assets.palette.add_material(Material { vertex_colors, ..look.material });
    let indices: Vec<usize> = match primitive.indices {
        Some(accessor) => document.read(accessor, 1)?.into_iter().map(|[index]| index as usize).collect(),
        None => (0..positions.len()).collect(),
    };
    if let Some(index) = indices.iter().find(|&&index| index >= positions.len()) {
        bail!("the index {index} is past its {} vertices", positions.len());
    }
    let first = mesh.positions.len();
    mesh.positions.extend(&positions);
    let (kind, groups) = assemble(valid(&primitive.mode, "mode")?, &indices)?;
    if groups.is_empty() {
        return Ok(());
    }
    if let Some(kind) = kind {
        let points = groups.into_iter().map(|index| (positions[index], attributes[index].color)).collect();
        mesh.strokes.push(Stroke { kind, material, points });
        return Ok(());
    }
    let is_mirrored = transform.determinant() < 0.0;
    for &[a, b, c] in groups.as_chunks().0 {
        let corner = |index: usize| Corner { position: (first + index) as u32, attributes: attributes[index] };
        mesh.add_face(material, if is_mirrored { [a, c, b] } else { [a, b, c] }.map(corner));
        // glTF asks for flat shading where there are no normals.
        mesh.flatten_last_face();
    }
    Ok(())
}

fn vertices(
    document: &Document,
    primitive: &Primitive,
    transform: DMat4,
    look: &Look,
) -> Result<(Vec<DVec3>, Vec<Attributes>)> {
    let accessor = |semantic| primitive.attributes.get(&Checked::Valid(semantic)).copied();
    let Some(positions) = accessor(Semantic::Positions) else { bail!("it has no POSITION") };
    let positions: Vec<DVec3> =
        document.read(positions, 3)?.into_iter().map(|point| transform.transform_point3(point.into())).collect();
    if let Some(index) = positions.iter().position(|point| !point.as_vec3().is_finite()) {
        bail!("the position of vertex {index} is not finite");
    }
    let mut attributes = vec![Attributes::NONE; positions.len()];
    let mut fill = |semantic: Semantic, width, apply: &dyn Fn(&mut Attributes, DVec4)| {
        let Some(accessor) = accessor(semantic) else { return Ok(()) };
        let values = document.read(accessor, width)?;
        if values.len() != attributes.len() {
            bail!("accessor {accessor} has {} elements, and POSITION has {}", values.len(), attributes.len());
        }
        attributes.iter_mut().zip(values).for_each(|(attributes, value)| apply(attributes, value.into()));
        Ok(())
    };
    let to_normal = DMat3::from_mat4(transform).inverse().transpose();
    fill(Semantic::Normals, 3, &|to, normal| {
        to.normal = (to_normal * normal.truncate()).normalize_or_zero().as_vec3()
    })?;
    fill(Semantic::Colors(0), 3, &|to, color| *to = to.with_color((color * look.material.color).as_vec4()))?;
    // Without a texture of its own, the model keeps its coordinates for one that the options give it.
    let placement = look.placement.unwrap_or(Placement::new(0, None));
    fill(Semantic::TexCoords(placement.uv_set), 2, &|to, uv| {
        let from_top = placement.transform.transform_point2(DVec2::new(uv.x, uv.y));
        to.uv = finite_uv([from_top.x, 1.0 - from_top.y]);
    })?;
    Ok((positions, attributes))
}

/// The kind of stroke and its vertices, or else three vertices for each triangle.
fn assemble(mode: Mode, indices: &[usize]) -> Result<(Option<StrokeKind>, Vec<usize>)> {
    let count = indices.len();
    let triangles = |corners: fn(usize) -> [usize; 3]| (2..count).flat_map(corners).map(|at| indices[at]).collect();
    Ok(match mode {
        Mode::Lines if !count.is_multiple_of(2) => bail!("{count} vertices do not make whole lines"),
        Mode::Triangles if !count.is_multiple_of(3) => bail!("{count} vertices do not make whole triangles"),
        Mode::Points => (Some(StrokeKind::Points), indices.into()),
        Mode::Lines => (Some(StrokeKind::Lines), indices.into()),
        Mode::LineStrip => (Some(StrokeKind::LineStrip), indices.into()),
        Mode::LineLoop => (Some(StrokeKind::LineStrip), indices.iter().chain(indices.first()).copied().collect()),
        Mode::Triangles => (None, indices.into()),
        Mode::TriangleStrip => (None, triangles(|last| [last - 2 + last % 2, last - 1 - last % 2, last])),
        Mode::TriangleFan => (None, triangles(|last| [0, last - 1, last])),
    })
}

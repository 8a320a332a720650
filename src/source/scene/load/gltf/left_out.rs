//! The parts of a glTF material that fixed-function lighting has no place for.

use gltf::json::Material;
use serde_json::Value;

use crate::text::shorten;

pub const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";
/// Extensions that do nothing while one factor is 0, as it is by default.
const SWITCHED: &[(&str, &str)] = &[
    ("KHR_materials_anisotropy", "anisotropyStrength"),
    ("KHR_materials_clearcoat", "clearcoatFactor"),
    ("KHR_materials_diffuse_transmission", "diffuseTransmissionFactor"),
    ("KHR_materials_dispersion", "dispersion"),
    ("KHR_materials_iridescence", "iridescenceFactor"),
    ("KHR_materials_sheen", "sheenColorFactor"),
    ("KHR_materials_transmission", "transmissionFactor"),
    ("KHR_materials_volume", "thicknessFactor"),
];

/// The names of those that would change the picture of a lit material.
pub fn parts(material: &Material) -> Vec<String> {
    let extensions = material.extensions.as_ref();
    let shine_texture = match extensions.and_then(|all| all.pbr_specular_glossiness.as_ref()) {
        Some(gloss) => gloss.specular_glossiness_texture.as_ref().map(|_| "specularGlossinessTexture"),
        None => material.pbr_metallic_roughness.metallic_roughness_texture.as_ref().map(|_| "metallicRoughnessTexture"),
    };
    let occlusion = material.occlusion_texture.as_ref().filter(|texture| texture.strength.0 != 0.0);
    let others = extensions.iter().flat_map(|all| &all.others).filter(|(name, value)| would_show(name, value));
    let names = shine_texture.into_iter().chain(occlusion.map(|_| "occlusionTexture"));
    names.chain(others.map(|(name, _)| name.as_str())).map(shorten).collect()
}

fn would_show(extension: &str, value: &Value) -> bool {
    match (extension, SWITCHED.iter().find(|(name, _)| *name == extension)) {
        (_, Some((_, factor))) => differs(&value[factor], 0.0),
        ("KHR_materials_ior", _) => differs(&value["ior"], 1.5),
        ("KHR_materials_specular", _) => value.as_object().is_some_and(|all| all.values().any(|it| differs(it, 1.0))),
        (EMISSIVE_STRENGTH | "KHR_xmp_json_ld", _) => false,
        _ => true,
    }
}

/// Whether a number, a colour or a texture is given, and is other than `neutral`.
fn differs(value: &Value, neutral: f64) -> bool {
    match value {
        Value::Null => false,
        Value::Array(channels) => channels.iter().any(|channel| differs(channel, neutral)),
        _ => value.as_f64() != Some(neutral),
    }
}

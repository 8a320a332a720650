//! glTF's physically based materials, brought as near as fixed-function lighting can come.

use std::io::Cursor;

use glam::{DAffine2, DVec3, Vec2, Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::WrappingMode;
use gltf::json::{self, Index};

use super::document::{Document, valid};
use crate::chip::command::{Bump, Wrap};
use crate::error::{Result, bail};
use crate::source::picture;
use crate::source::scene::load::assets::Assets;
use crate::source::scene::material::{Alpha, Map, Material, Relief};

/// A material, and how it finds its texture coordinates. Its normal map shares them.
pub struct Look {
    pub material: Material,
    pub uv_set: u32,
    pub uv_transform: DAffine2,
}

impl Look {
    pub fn read(document: &Document, index: Option<Index<json::Material>>, assets: &mut Assets) -> Result<Self> {
        let mut look = Self { material: Material::UNNAMED, uv_set: 0, uv_transform: DAffine2::IDENTITY };
        let Some(index) = index else { return Ok(look) };
        let source = document.get(index, "material")?;
        let extensions = source.extensions.as_ref();
        let metal = &source.pbr_metallic_roughness;
        let (color, texture, roughness) = match extensions.and_then(|all| all.pbr_specular_glossiness.as_ref()) {
            Some(gloss) => (gloss.diffuse_factor.0, &gloss.diffuse_texture, 1.0 - gloss.glossiness_factor.0),
            None => (metal.base_color_factor.0, &metal.base_color_texture, metal.roughness_factor.0),
        };
        let (color, roughness) = (Vec4::from(color).as_dvec4(), f64::from(roughness).clamp(0.0, 1.0));
        let material = &mut look.material;
        material.color = displayed(color.truncate()).extend(color.w.clamp(0.0, 1.0));
        material.specular = DVec3::splat(0.6 * (1.0 - roughness));
        material.shininess = (2.0 / libm::pow(roughness, 4.0)).clamp(4.0, 128.0);
        // Without its texture, the factor would make the whole surface glow.
        if source.emissive_texture.is_none() {
            material.emission = displayed(Vec3::from(source.emissive_factor.0).as_dvec3());
        }
        material.two_sided = source.double_sided;
        material.is_lit = extensions.is_none_or(|all| all.unlit.is_none());
        material.alpha = match valid(&source.alpha_mode, "alphaMode")? {
            AlphaMode::Opaque => Alpha::Opaque,
            AlphaMode::Mask => Alpha::Mask(source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0.into())),
            AlphaMode::Blend => Alpha::Blend,
        };
        if let Some(normals) = &source.normal_texture {
            let scale = f64::from(normals.scale).clamp(-1000.0, 1000.0);
            material.relief =
                map(document, normals.index, assets)?.map(|map| Relief { map, kind: Bump::NormalMap, scale });
            look.uv_set = normals.tex_coord;
        }
        if let Some(texture) = texture {
            material.texture = map(document, texture.index, assets)?;
            look.uv_set = texture.tex_coord;
            if let Some(moved) = texture.extensions.as_ref().and_then(|all| all.texture_transform.as_ref()) {
                let [scale, offset] = [moved.scale.0, moved.offset.0].map(|pair| Vec2::from(pair).as_dvec2());
                look.uv_transform = DAffine2::from_scale_angle_translation(scale, -f64::from(moved.rotation.0), offset);
                look.uv_set = moved.tex_coord.unwrap_or(look.uv_set);
            }
        }
        Ok(look)
    }
}

/// glTF's factors are linear light, and the chip works on values as they are displayed.
fn displayed(linear: DVec3) -> DVec3 {
    linear.map(|channel| libm::pow(channel.clamp(0.0, 1.0), 1.0 / 2.2))
}

fn map(document: &Document, index: Index<json::Texture>, assets: &mut Assets) -> Result<Option<Map>> {
    let texture = document.get(index, "texture")?;
    let mut wrap = [Wrap::Repeat; 2];
    if let Some(sampler) = texture.sampler {
        let sampler = document.get(sampler, "sampler")?;
        wrap = [valid(&sampler.wrap_s, "wrapS")?, valid(&sampler.wrap_t, "wrapT")?].map(|mode| match mode {
            WrappingMode::ClampToEdge => Wrap::ClampToEdge,
            WrappingMode::MirroredRepeat => Wrap::MirroredRepeat,
            WrappingMode::Repeat => Wrap::Repeat,
        });
    }
    let image = document.get(texture.source, "image");
    let file = image.as_ref().ok().and_then(|image| image.uri.clone()).filter(|uri| !uri.starts_with("data:"));
    let name = file.unwrap_or(format!("image {}", texture.source));
    let map = assets.texture(&name, &name, || match image? {
        json::Image { uri: Some(uri), .. } => picture::decode(Cursor::new(document.fetch(uri)?), false),
        json::Image { buffer_view: Some(view), .. } => picture::decode(Cursor::new(document.view(*view)?), false),
        _ => bail!("it has no data"),
    });
    Ok(map.map(|map| Map { wrap, ..map }))
}

//! glTF's physically based materials, brought as near as fixed-function lighting can come.

use std::io::Cursor;

use glam::{DAffine2, DVec3, Vec2, Vec3, Vec4};
use gltf::json::extensions::texture::TextureTransform;
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, WrappingMode};
use gltf::json::{self, Index};
use serde::Deserialize;

use super::document::{Document, valid};
use super::left_out::{self, EMISSIVE_STRENGTH};
use crate::chip::command::{Bump, Wrap};
use crate::error::{Error, Result, bail};
use crate::source::picture;
use crate::source::scene::load::assets::Assets;
use crate::source::scene::material::{Alpha, Glow, Map, Material, Relief};

/// How a texture finds its coordinates.
#[derive(Clone, Copy, PartialEq)]
pub struct Placement {
    pub uv_set: u32,
    pub transform: DAffine2,
}

impl Placement {
    pub fn new(uv_set: u32, moved: Option<&TextureTransform>) -> Self {
        let Some(moved) = moved else { return Self { uv_set, transform: DAffine2::IDENTITY } };
        let [scale, offset] = [moved.scale.0, moved.offset.0].map(|pair| Vec2::from(pair).as_dvec2());
        let transform = DAffine2::from_scale_angle_translation(scale, -f64::from(moved.rotation.0), offset);
        Self { uv_set: moved.tex_coord.unwrap_or(uv_set), transform }
    }

    fn of(texture: &Info) -> Self {
        Self::new(texture.tex_coord, texture.extensions.as_ref().and_then(|all| all.texture_transform.as_ref()))
    }
}

pub struct Look {
    pub material: Material,
    /// That of its first texture. A vertex has one pair of coordinates, so the others share it.
    pub placement: Option<Placement>,
}

impl Look {
    pub fn read(document: &Document, index: Option<Index<json::Material>>, assets: &mut Assets) -> Result<Self> {
        let mut look = Self { material: Material::UNNAMED, placement: None };
        let Some(index) = index else { return Ok(look) };
        let source = document.get(index, "material")?;
        let mut reader = Reader { document, assets, look: &mut look };
        reader.body(source)?;
        if reader.look.material.is_lit {
            reader.relief(source)?;
            reader.emission(source)?;
            for part in left_out::parts(source) {
                assets.warn(format!("`{part}` is left out of its materials"));
            }
        }
        Ok(look)
    }
}

struct Reader<'a> {
    document: &'a Document<'a>,
    assets: &'a mut Assets,
    look: &'a mut Look,
}

impl Reader<'_> {
    fn body(&mut self, source: &json::Material) -> Result<()> {
        let extensions = source.extensions.as_ref();
        let metal = &source.pbr_metallic_roughness;
        let (color, texture, roughness, tint) = match extensions.and_then(|all| all.pbr_specular_glossiness.as_ref()) {
            Some(gloss) => {
                let tint = Vec3::from(gloss.specular_factor.0);
                (gloss.diffuse_factor.0, &gloss.diffuse_texture, 1.0 - gloss.glossiness_factor.0, tint)
            }
            None => {
                // A metal's highlights have its own colour.
                let tint = Vec3::ONE.lerp(Vec4::from(metal.base_color_factor.0).truncate(), metal.metallic_factor.0);
                (metal.base_color_factor.0, &metal.base_color_texture, metal.roughness_factor.0, tint)
            }
        };
        let color = Vec4::from(color).as_dvec4();
        let roughness = f64::from(roughness).clamp(0.0, 1.0);
        let material = &mut self.look.material;
        material.color = displayed(color.truncate()).extend(color.w.clamp(0.0, 1.0));
        material.specular = displayed(tint.as_dvec3()) * 0.6 * (1.0 - roughness);
        material.shininess = (2.0 / libm::pow(roughness, 4.0)).clamp(4.0, 128.0);
        material.two_sided = source.double_sided;
        material.is_lit = extensions.is_none_or(|all| all.unlit.is_none());
        material.alpha = match valid(&source.alpha_mode, "alphaMode")? {
            AlphaMode::Opaque => Alpha::Opaque,
            AlphaMode::Mask => Alpha::Mask(source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0.into())),
            AlphaMode::Blend => Alpha::Blend,
        };
        if let Some(texture) = texture {
            self.look.material.texture = self.texture("baseColorTexture", texture.index, Placement::of(texture))?;
        }
        Ok(())
    }

    fn relief(&mut self, source: &json::Material) -> Result<()> {
        let Some(normals) = &source.normal_texture else { return Ok(()) };
        let moved = normals.extensions.as_ref().and_then(|all| all.others.get("KHR_texture_transform"));
        let moved = moved.map(TextureTransform::deserialize).transpose();
        let moved = moved.map_err(|cause| Error::new(cause).at("its normal map's `KHR_texture_transform`"))?;
        let map = self.texture("normalTexture", normals.index, Placement::new(normals.tex_coord, moved.as_ref()))?;
        let scale = f64::from(normals.scale).clamp(-1000.0, 1000.0);
        self.look.material.relief = map.map(|map| Relief { map, kind: Bump::NormalMap, scale });
        Ok(())
    }

    fn emission(&mut self, source: &json::Material) -> Result<()> {
        let strength = source.extensions.as_ref().and_then(|all| all.others.get(EMISSIVE_STRENGTH));
        let strength = strength.and_then(|extension| extension["emissiveStrength"].as_f64()).unwrap_or(1.0);
        let color = displayed(Vec3::from(source.emissive_factor.0).as_dvec3() * strength);
        if color == DVec3::ZERO {
            return Ok(());
        }
        let map = match &source.emissive_texture {
            Some(texture) => self.texture("emissiveTexture", texture.index, Placement::of(texture))?,
            // The lighting unit's emission would be multiplied by the base texture.
            None if self.look.material.texture.is_some() => self.assets.white(),
            None => {
                self.look.material.emission = color;
                None
            }
        };
        self.look.material.glow = map.map(|map| Glow { map, color });
        Ok(())
    }

    fn texture(&mut self, name: &str, index: Index<json::Texture>, placement: Placement) -> Result<Option<Map>> {
        let map = map(self.document, index, self.assets)?;
        if map.is_some() && *self.look.placement.get_or_insert(placement) != placement {
            self.assets.warn(format!("the coordinates of `{name}` are left out, so it lies as the first texture does"));
        }
        Ok(map)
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
    let file = image.as_ref().ok().and_then(|image| image.uri.as_deref()).filter(|uri| !uri.starts_with("data:"));
    let name = file.map_or_else(|| format!("image {}", texture.source), String::from);
    let map = assets.texture(&name, &name, || match image? {
        json::Image { uri: Some(uri), .. } => picture::decode(Cursor::new(document.fetch(uri)?), false),
        json::Image { buffer_view: Some(view), .. } => picture::decode(Cursor::new(document.view(*view)?), false),
        _ => bail!("it has no data"),
    });
    Ok(map.map(|map| Map { wrap, ..map }))
}

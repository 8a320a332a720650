//! The options that change how a surface looks.

use std::path::Path;

use glam::DVec3;

use super::geometry::{Attributes, Mesh};
use super::load;
use super::material::{Alpha, Palette, Relief};
use super::options::{BumpMap, Options, Shading};
use super::procedural;
use crate::chip::command::Bump;
use crate::error::Result;

pub fn dress(mesh: &mut Mesh, options: &Options, palette: &mut Palette) -> Result<()> {
    let side = options.texture_size;
    let texture = match options.texture.as_deref() {
        None => None,
        Some("checker") => Some(procedural::checker(side)),
        Some("bricks") => Some(procedural::bricks(side)),
        Some("marble") => Some(procedural::marble((side / 4).min(256))),
        Some("wood") => Some(procedural::wood((side / 4).min(256))),
        Some(file) => Some(load::image(Path::new(file))?),
    };
    let texture = texture.map(|image| palette.add_image(image));
    let relief = options.bump.map(|bump| {
        let (image, kind, scale) = match bump {
            BumpMap::Normal => (procedural::normal_map(side), Bump::NormalMap, 1.0),
            BumpMap::Height => {
                (procedural::height_map(side), Bump::HeightMap, procedural::KNOB_HEIGHT * f64::from(side))
            }
        };
        Relief { map: palette.add_image(image), kind, scale }
    });
    if texture.is_some() || relief.is_some() || options.displace.is_some() {
        mesh.ensure_uvs();
    }
    let opacity = options.opacity.or(options.refract.map(|_| 0.25));
    for corner in &mut mesh.corners {
        corner.attributes.uv *= options.repeat.unwrap_or(1.0) as f32;
        corner.attributes.color[3] = opacity.map_or(corner.attributes.color[3], |share| (share * 255.0).round() as u8);
    }
    for material in &mut palette.materials {
        if let Some(color) = options.color.or(texture.map(|_| DVec3::splat(0.95))) {
            material.color = color.extend(material.color.w);
            material.vertex_colors = false;
        }
        if let Some(opacity) = opacity {
            material.color.w = opacity;
            material.alpha = Alpha::Blend;
            material.two_sided = true;
        }
        if options.matte {
            material.specular = DVec3::ZERO;
        }
        material.texture = texture.or(material.texture);
        material.relief = relief.or(material.relief).filter(|_| options.shading == Shading::Phong);
        material.reflect = options.reflect.unwrap_or(0.0);
        material.two_sided = options.cull.map_or(material.two_sided, |cull| !cull);
    }
    for stroke in &mut mesh.strokes {
        let material = palette.materials[stroke.material as usize];
        let color = Attributes::NONE.with_color(material.color.as_vec4()).color;
        stroke.points.iter_mut().filter(|_| !material.vertex_colors).for_each(|point| point.1 = color);
    }
    Ok(())
}

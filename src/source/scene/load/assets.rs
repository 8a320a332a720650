//! The materials, images and warnings of a model that is being loaded.

use std::collections::HashMap;

use crate::chip::command::ImageKind;
use crate::error::{Result, bail};
use crate::source::picture::Bitmap;
use crate::source::scene::material::{Image, Map, Palette};

/// The most texels in all of a model's images.
const MAX_TEXELS: usize = 1 << 27;
const MOST_WARNINGS: usize = 100;

/// All that loading gathers besides the mesh.
#[derive(Default)]
pub struct Assets {
    pub palette: Palette,
    pub warnings: Vec<String>,
    textures: HashMap<String, Option<Map>>,
}

impl Assets {
    pub fn warn(&mut self, warning: String) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// A texture of one white texel.
    pub fn white(&mut self) -> Option<Map> {
        self.texture("\0white", "white", || Ok(Bitmap { width: 1, height: 1, rgba: vec![255; 4] }))
    }

    /// Loads the texture that `key` stands for, once. One that cannot be loaded is left out, with a warning that has
    /// its `name` in the model: `key` may be a path, which results must not hold.
    pub fn texture(&mut self, key: &str, name: &str, load: impl FnOnce() -> Result<Bitmap>) -> Option<Map> {
        if let Some(&known) = self.textures.get(key) {
            return known;
        }
        let used: usize = self.palette.images.iter().map(|image| image.texels.len()).sum();
        let within_limit = |picture: Bitmap| {
            if used + picture.width as usize * picture.height as usize > MAX_TEXELS {
                bail!("the model's images pass the limit of {MAX_TEXELS} texels");
            }
            Ok(picture)
        };
        let picture = load().and_then(within_limit);
        let picture = picture.map_err(|error| self.warn(format!("the texture `{name}` is left out: {error}")));
        let map = picture.ok().map(|picture| self.palette.add_image(to_image(picture)));
        self.textures.insert(key.into(), map);
        map
    }
}

pub fn to_image(picture: Bitmap) -> Image {
    let texels = picture.rgba.as_chunks().0.chunks(picture.width as usize).rev().flatten().copied().collect();
    Image { kind: ImageKind::Texture2d, size: [picture.width, picture.height, 1], texels }
}

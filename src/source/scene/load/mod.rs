//! Model files, and the files that they name.

mod accessor;
mod gltf;
mod gltf_material;
mod mtl;
mod named;
mod obj;
mod statements;

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use image::DynamicImage;
pub use named::named_files;

use super::geometry::Mesh;
use super::material::{Image, Map, Palette};
use super::size::SizeCheck;
use crate::chip::command::ImageKind;
use crate::error::{Error, Result, bail};
use crate::source::picture;

/// The largest binary file: a model, a buffer or an image.
const MAX_FILE_BYTES: u64 = 1 << 30;
/// The most texels in all of a model's images.
const MAX_TEXELS: usize = 1 << 27;
const MOST_WARNINGS: usize = 100;

enum Format {
    Obj,
    Gltf,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("obj") => Ok(Self::Obj),
            Some("gltf" | "glb") => Ok(Self::Gltf),
            _ => bail!("a model's name must end in .obj, .gltf or .glb"),
        }
    }
}

pub fn model(path: &Path, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    match Format::of(path)? {
        Format::Obj => obj::read(path, size, assets),
        Format::Gltf => gltf::read(path, size, assets),
    }
}

pub fn image(path: &Path) -> Result<Image> {
    picture::read(path).map(to_image).map_err(|error| error.in_file(path))
}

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

    /// Loads the texture that `key` stands for, once. One that cannot be loaded is left out, with a warning that has
    /// its `name` in the model: `key` may be a path, which results must not hold.
    fn texture(&mut self, key: &str, name: &str, load: impl FnOnce() -> Result<DynamicImage>) -> Option<Map> {
        if let Some(&known) = self.textures.get(key) {
            return known;
        }
        let used: usize = self.palette.images.iter().map(|image| image.texels.len()).sum();
        let within_limit = |picture: DynamicImage| {
            if used + picture.width() as usize * picture.height() as usize > MAX_TEXELS {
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

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(Error::new)?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
        bail!("it must be a plain file of at most {} MiB", MAX_FILE_BYTES >> 20);
    }
    fs::read(path).map_err(Error::new)
}

fn to_image(picture: DynamicImage) -> Image {
    let size = [picture.width(), picture.height(), 1];
    let texels = picture.into_rgba8().rows().rev().flatten().map(|pixel| pixel.0).collect();
    Image { kind: ImageKind::Texture2d, size, texels }
}

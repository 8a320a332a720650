//! Model files, and the files that they name.

mod accessor;
mod gltf;
mod gltf_material;
mod mtl;
mod obj;
mod statements;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use image::DynamicImage;

use super::geometry::Mesh;
use super::material::{Image, Map, Palette};
use super::size::SizeCheck;
use crate::command::{ImageKind, picture};
use crate::error::{Error, Result, bail};

/// The largest binary file: a model, a buffer or an image.
const MAX_FILE_BYTES: u64 = 1 << 30;
/// The most texels in all of a model's images.
const MAX_TEXELS: usize = 1 << 27;
const MOST_WARNINGS: usize = 100;

pub fn model(path: &Path, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    assets.inputs.push(path.into());
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("obj") => obj::read(path, size, assets),
        Some("gltf" | "glb") => gltf::read(path, size, assets),
        _ => bail!("a model's name must end in .obj, .gltf or .glb"),
    }
}

/// All that loading gathers besides the mesh.
#[derive(Default)]
pub struct Assets {
    pub palette: Palette,
    pub warnings: Vec<String>,
    pub inputs: Vec<PathBuf>,
    textures: HashMap<String, Option<Map>>,
}

impl Assets {
    pub fn warn(&mut self, warning: String) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn read_image(&mut self, path: &Path) -> Result<Image> {
        self.inputs.push(path.into());
        picture::read(path).map(to_image)
    }

    /// Finds a file that the model `beside` names.
    fn find(&mut self, beside: &Path, name: &str) -> Result<PathBuf> {
        let path = find(beside.parent().unwrap_or(beside), name).ok_or_else(|| Error::new("there is no such file"))?;
        self.inputs.push(path.clone());
        Ok(path)
    }

    /// Loads the texture `name` once. One that cannot be loaded is left out with a warning.
    fn texture(&mut self, name: &str, load: impl FnOnce(&mut Self) -> Result<DynamicImage>) -> Option<Map> {
        if let Some(&known) = self.textures.get(name) {
            return known;
        }
        let used: usize = self.palette.images.iter().map(|image| image.texels.len()).sum();
        let within_limit = |picture: DynamicImage| {
            if used + picture.width() as usize * picture.height() as usize > MAX_TEXELS {
                bail!("the model's images pass the limit of {MAX_TEXELS} texels");
            }
            Ok(picture)
        };
        let picture = load(self).and_then(within_limit);
        let picture = picture.map_err(|error| self.warn(format!("the texture `{name}` is left out: {error}")));
        let map = picture.ok().map(|picture| self.palette.add_image(to_image(picture)));
        self.textures.insert(name.into(), map);
        map
    }
}

/// Looks for `name` in any letter case, with either kind of slash. Models often keep the folders of the machine
/// that they were made on, so ever shorter tails of the path are tried.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let step = |folder: PathBuf, part: &&str| {
        let exact = folder.join(part);
        if exact.exists() {
            return Some(exact);
        }
        let names = fs::read_dir(folder.join(".")).ok()?.flatten().map(|entry| entry.file_name());
        let name = names.filter(|name| name.to_string_lossy().to_lowercase() == part.to_lowercase()).min()?;
        Some(folder.join(name))
    };
    let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !part.is_empty()).take(256).collect();
    let tails = (0..parts.len()).filter_map(|first| parts[first..].iter().try_fold(folder.to_path_buf(), step));
    std::iter::once(folder.join(name)).chain(tails).find(|path| path.is_file())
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

//! Model files, and the files that they name.

mod assets;
mod files;
mod gltf;
mod obj;
mod ply;
mod statements;
mod stl;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub use assets::Assets;

use super::geometry::Mesh;
use super::material::Image;
use super::size::SizeCheck;
use crate::error::{Result, bail};
use crate::source::picture;

enum Format {
    Obj,
    Gltf,
    Stl,
    Ply,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("obj") => Ok(Self::Obj),
            Some("gltf" | "glb") => Ok(Self::Gltf),
            Some("stl") => Ok(Self::Stl),
            Some("ply") => Ok(Self::Ply),
            _ => bail!("a model's name must end in .obj, .gltf, .glb, .stl or .ply"),
        }
    }
}

pub fn model(path: &Path, size: SizeCheck, assets: &mut Assets) -> Result<Mesh> {
    match Format::of(path)? {
        Format::Obj => obj::read(path, size, assets),
        Format::Gltf => gltf::read(path, size, assets),
        Format::Stl => stl::read(path, size, assets),
        Format::Ply => ply::read(path, size, assets),
    }
}

pub fn image(path: &Path) -> Result<Image> {
    picture::read(path).map(assets::to_image).map_err(|error| error.in_file(path))
}

/// The libraries, buffers and pictures that a model names and that exist, used or not. It loads no geometry, and
/// leaves faults for loading to tell of.
pub fn named_files(model: &Path) -> BTreeSet<PathBuf> {
    match Format::of(model) {
        // A pipe can be read only once.
        _ if !model.is_file() => BTreeSet::new(),
        Ok(Format::Obj) => obj::named_files(model),
        Ok(Format::Gltf) => gltf::named_files(model),
        Ok(Format::Ply) => ply::named_files(model),
        Ok(Format::Stl) | Err(_) => BTreeSet::new(),
    }
}

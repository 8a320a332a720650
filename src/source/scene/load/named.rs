//! Finds the files that a model names.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Format, gltf, mtl, statements};
use crate::error::{Error, Result};

/// The libraries, buffers and pictures that a model names and that exist, used or not. It loads no geometry, and
/// leaves faults for loading to tell of.
pub fn named_files(model: &Path) -> BTreeSet<PathBuf> {
    match Format::of(model) {
        // A pipe can be read only once.
        _ if !model.is_file() => BTreeSet::new(),
        Ok(Format::Obj) => named_by_obj(model),
        Ok(Format::Gltf) => gltf::uris(model).iter().filter_map(|uri| find_uri(model, uri).ok()).collect(),
        Err(_) => BTreeSet::new(),
    }
}

fn named_by_obj(model: &Path) -> BTreeSet<PathBuf> {
    let mut lines = BTreeSet::new();
    let _ = statements::for_each(model, |statement| {
        if statement.keyword == "mtllib" && lines.len() < mtl::MAX_LIBRARIES {
            lines.insert(statement.rest.to_owned());
        }
        Ok(())
    });
    let libraries = lines.iter().filter_map(|line| find_libraries(model, line).ok()).flatten();
    let libraries: BTreeSet<_> = libraries.collect();
    libraries.into_iter().flat_map(|library| mtl::pictures(&library).into_iter().chain([library])).collect()
}

/// The files of an `mtllib` line, which names one file with spaces in it, or several files.
pub fn find_libraries(model: &Path, line: &str) -> Result<Vec<PathBuf>> {
    let one = |name: &str| find(model, name).map(|path| vec![path]);
    let several = || line.split_whitespace().map(|name| find(model, name)).collect::<Result<_>>();
    // A model and its library are often renamed together.
    let namesake = format!("{}.mtl", model.file_stem().unwrap_or_default().display());
    one(line.trim_matches('"')).or_else(|_| several()).or_else(|_| one(&namesake))
}

/// Some exporters do not escape their URIs.
pub fn find_uri(model: &Path, uri: &str) -> Result<PathBuf> {
    find(model, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy()).or_else(|_| find(model, uri))
}

/// Looks for `name` beside the file that names it, in any letter case, with either kind of slash. Models often keep
/// the folders of the machine that they were made on, so ever shorter tails of the path are tried.
pub fn find(beside: &Path, name: &str) -> Result<PathBuf> {
    let step = |folder: PathBuf, part: &&str| {
        let exact = folder.join(part);
        if exact.exists() {
            return Some(exact);
        }
        let names = fs::read_dir(folder.join(".")).ok()?.flatten().map(|entry| entry.file_name());
        let name = names.filter(|name| name.to_string_lossy().to_lowercase() == part.to_lowercase()).min()?;
        Some(folder.join(name))
    };
    let folder = beside.parent().unwrap_or(beside);
    let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !part.is_empty()).take(256).collect();
    let tails = (0..parts.len()).filter_map(|first| parts[first..].iter().try_fold(folder.to_path_buf(), step));
    let found = std::iter::once(folder.join(name)).chain(tails).find(|path| path.is_file());
    found.ok_or_else(|| Error::new("there is no such file"))
}

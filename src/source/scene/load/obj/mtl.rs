//! The material libraries of OBJ files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{DVec3, Vec2};

use crate::chip::command::{Bump, Wrap};
use crate::error::Result;
use crate::source::picture;
use crate::source::scene::load::assets::Assets;
use crate::source::scene::load::files::find;
use crate::source::scene::load::statements::{self, Statement};
use crate::source::scene::material::{Alpha, Glow, Map, Material, Relief};
use crate::text::shorten;

/// The `mtllib` lines of one model.
pub const MAX_LIBRARIES: usize = 1000;
/// The slope that a height map's step from black to white makes, at `-bm 1`.
const HEIGHT_SCALE: f64 = 4.0;

/// The scale and the offset of texture coordinates.
pub type Placement = [Vec2; 2];
pub const UNMOVED: Placement = [Vec2::ONE, Vec2::ZERO];

/// A material whose images are not loaded yet, since a model may use only a few of a library's.
struct Entry {
    material: Material,
    texture: Option<MapLine>,
    bump: Option<MapLine>,
    glow: Option<MapLine>,
    /// The maps that are not drawn, each with its keyword.
    other_maps: Vec<(String, MapLine)>,
    has_dissolve: bool,
    has_highlights: bool,
}

struct MapLine {
    library: PathBuf,
    file: String,
    clamp: bool,
    multiplier: f64,
    placement: Placement,
}

#[derive(Default)]
pub struct Library {
    /// By the name taken loosely, then as it is written.
    entries: BTreeMap<String, BTreeMap<String, Entry>>,
    is_complete: bool,
}

/// Reads the files of the model's `mtllib` lines.
pub fn read_all(model: &Path, lines: &[String], assets: &mut Assets) -> Result<Library> {
    let mut library = Library { is_complete: !lines.is_empty(), ..Library::default() };
    for line in lines {
        match find_libraries(model, line) {
            Ok(paths) => paths.iter().try_for_each(|path| library.read(path))?,
            Err(error) => {
                library.is_complete = false;
                assets.warn(format!("the materials in `{}` are left out: {error}", shorten(line)));
            }
        }
    }
    Ok(library)
}

/// The files of an `mtllib` line, which names one file with spaces in it, or several files.
pub fn find_libraries(model: &Path, line: &str) -> Result<Vec<PathBuf>> {
    let one = |name: &str| find(model, name).map(|path| vec![path]);
    let several = || line.split_whitespace().map(|name| find(model, name)).collect::<Result<_>>();
    // A model and its library are often renamed together.
    let namesake = format!("{}.mtl", model.file_stem().unwrap_or_default().display());
    one(line.trim_matches('"')).or_else(|_| several()).or_else(|_| one(&namesake))
}

/// The pictures that a library names and that exist, also those of maps that are not drawn.
pub fn pictures(library: &Path) -> Vec<PathBuf> {
    let mut pictures = Vec::new();
    let _ = statements::for_each(library, |statement| {
        if is_map(statement.keyword) {
            let line = MapLine::parse(statement, library).ok().flatten();
            pictures.extend(line.and_then(|line| find(library, &line.file).ok()));
        }
        Ok(())
    });
    pictures
}

fn is_map(keyword: &str) -> bool {
    keyword.starts_with("map_") || ["bump", "norm", "disp", "decal", "refl"].contains(&keyword)
}

/// A name without regard to letter case or the kind of spaces.
fn loosely(name: &str) -> String {
    name.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Library {
    fn read(&mut self, path: &Path) -> Result<()> {
        let mut entries = Vec::new();
        statements::for_each(path, |statement| {
            if statement.keyword == "newmtl" {
                let entry = Entry {
                    material: Material::PLAIN,
                    texture: None,
                    bump: None,
                    glow: None,
                    other_maps: Vec::new(),
                    has_dissolve: false,
                    has_highlights: true,
                };
                entries.push((statement.rest.to_owned(), entry));
            }
            match entries.last_mut() {
                Some((_, entry)) => entry.statement(statement, path),
                None => Err(statement.error("expected `newmtl` first")),
            }
        })?;
        for (name, entry) in entries {
            self.entries.entry(loosely(&name)).or_default().insert(name, entry);
        }
        Ok(())
    }

    pub fn find(&self, name: &str, assets: &mut Assets) -> Option<(Material, Placement)> {
        let alike = self.entries.get(&loosely(name));
        let Some(entry) = alike.and_then(|alike| alike.get(name).or(alike.values().next())) else {
            if self.is_complete && !name.is_empty() {
                assets.warn(format!("the material `{}` is in no library, so it is drawn grey", shorten(name)));
            }
            return None;
        };
        let mut material = entry.material;
        material.texture = entry.texture.as_ref().and_then(|line| line.load(assets));
        material.relief = entry.bump.as_ref().and_then(|line| {
            let map = line.load(assets)?;
            // Exporters put both kinds of map under either keyword.
            let is_height = assets.palette.images[map.image].is_grey();
            let (kind, scale) = if is_height { (Bump::HeightMap, HEIGHT_SCALE) } else { (Bump::NormalMap, 1.0) };
            Some(Relief { map, kind, scale: scale * line.multiplier })
        });
        if let Some(line) = &entry.glow {
            // Exporters leave `Ke` at 0 beside a map.
            let color = if material.emission == DVec3::ZERO { DVec3::ONE } else { material.emission };
            material.glow = line.load(assets).map(|map| Glow { map, color });
            material.emission = DVec3::ZERO;
        }
        for (keyword, line) in &entry.other_maps {
            // The diffuse map gives the ambient colour and the holes too.
            let is_diffuse = entry.texture.as_ref().is_some_and(|texture| texture.file == line.file);
            if !(is_diffuse && ["map_ka", "map_d"].contains(&keyword.as_str())) {
                assets.warn(format!("`{}` is left out of its materials", shorten(keyword)));
            }
        }
        if !entry.has_highlights || material.shininess < 1.0 {
            material.specular = DVec3::ZERO;
        }
        if material.color.w < 1.0 {
            material.alpha = Alpha::Blend;
        } else if material.texture.is_some_and(|map| !assets.palette.images[map.image].is_opaque()) {
            material.alpha = Alpha::Mask(0.5);
        }
        let first_map = [&entry.texture, &entry.bump, &entry.glow].into_iter().flatten().next();
        Some((material, first_map.map_or(UNMOVED, |line| line.placement)))
    }
}

impl Entry {
    fn statement(&mut self, statement: &Statement, library: &Path) -> Result<()> {
        let color = || -> Result<DVec3> {
            let (numbers, count) = statement.numbers::<3>(1)?;
            let color = if count == 1 { DVec3::splat(numbers[0]) } else { statement.numbers(3)?.0.into() };
            Ok(color.clamp(DVec3::ZERO, DVec3::ONE))
        };
        let number = || statement.number(statement.rest.trim_start_matches("-halo").trim_start());
        let material = &mut self.material;
        match statement.keyword {
            "kd" => material.color = color()?.extend(material.color.w),
            "ks" => material.specular = color()?,
            "ke" => material.emission = color()?,
            "ns" => material.shininess = number()?.clamp(0.0, 128.0),
            "illum" => self.has_highlights = number()? >= 2.0,
            "d" => {
                material.color.w = number()?.clamp(0.0, 1.0);
                self.has_dissolve = true;
            }
            // Some exporters write `Tr 1` for opaque, and nobody means an invisible material.
            "tr" if !self.has_dissolve && number()? < 1.0 => material.color.w = 1.0 - number()?.max(0.0),
            "map_kd" => self.texture = MapLine::parse(statement, library)?,
            "bump" | "map_bump" | "norm" | "map_kn" => self.bump = MapLine::parse(statement, library)?,
            "map_ke" => self.glow = MapLine::parse(statement, library)?,
            keyword if is_map(keyword) => {
                let line = MapLine::parse(statement, library).ok().flatten();
                self.other_maps.extend(line.map(|line| (keyword.into(), line)));
            }
            _ => {}
        }
        Ok(())
    }
}

impl MapLine {
    /// Options, then a file's name, which may have spaces.
    fn parse(statement: &Statement, library: &Path) -> Result<Option<Self>> {
        let mut line =
            Self { library: library.into(), file: String::new(), clamp: false, multiplier: 1.0, placement: UNMOVED };
        let mut rest = statement.rest;
        let mut option = String::new();
        // The words that have followed the option. Its own name does not count.
        let mut values = 0;
        while let Some((word, after)) = rest.split_once(char::is_whitespace) {
            let number = word.parse::<f64>().ok();
            match (option.as_str(), values, number) {
                ("-bm", 0, _) => line.multiplier = statement.number(word)?.clamp(-1000.0, 1000.0),
                ("-clamp", 0, _) => line.clamp = word.eq_ignore_ascii_case("on"),
                ("-s", 0..2, Some(_)) => line.placement[0][values as usize] = statement.number(word)? as f32,
                ("-o", 0..2, Some(_)) => line.placement[1][values as usize] = statement.number(word)? as f32,
                ("-s" | "-o" | "-t" | "-mm", 0..3, Some(_)) => {}
                (option, 0, _) if !option.is_empty() => {}
                _ if word.starts_with('-') => {
                    option = word.to_lowercase();
                    values = -1;
                }
                _ => break,
            }
            rest = after.trim_start();
            values += 1;
        }
        line.file = rest.trim_matches('"').into();
        Ok(Some(line).filter(|line| !line.file.is_empty()))
    }

    fn load(&self, assets: &mut Assets) -> Option<Map> {
        let found = find(&self.library, &self.file);
        let key = found.as_ref().map_or(self.file.clone(), |path| path.display().to_string());
        let map = assets.texture(&key, &self.file, || picture::read(&found?))?;
        Some(Map { wrap: [if self.clamp { Wrap::ClampToEdge } else { Wrap::Repeat }; 2], ..map })
    }
}

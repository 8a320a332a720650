//! `fillrate scene`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, value_parser};

use super::terminal;
use crate::command::{Source, binary, text};
use crate::error::{Result, bail};
use crate::output::{self, PendingFile};
use crate::scene::{Commands, Options, Scene, reference};

/// Turn a model into a command trace, or ray-trace it for comparison
#[derive(clap::Args)]
#[command(group(ArgGroup::new("results").required(true).multiple(true)))]
#[command(after_help = "Examples:
  fillrate scene teapot.obj --turntable 24 -o teapot.frb
  fillrate scene torus --shadows volumes --antialias msaa:4 -o torus.frb --reference true.png
  fillrate scene cube --subdivide catmull-clark:5 --order vertex-cache -o small.frb
  fillrate scene cube --csg difference:sphere -o hollow.frt")]
pub struct Arguments {
    /// An .obj, .gltf or .glb file, or sphere, torus, cube, cylinder, cone, plane, tetrahedron, octahedron,
    /// icosahedron, bezier-surface, b-spline-surface or nothing
    model: PathBuf,
    /// The trace to write: .frb or .frt
    #[arg(short, long, value_name = "FILE", group = "results")]
    out: Option<PathBuf>,
    /// Ray-trace the first frame into this PNG file
    #[arg(long, value_name = "FILE", group = "results")]
    reference: Option<PathBuf>,
    /// The reference takes N x N rays a pixel
    #[arg(long, value_name = "N", default_value = "4", value_parser = value_parser!(u32).range(1..=32))]
    #[arg(requires = "reference")]
    rays: u32,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let results = [(&arguments.out, &["frb", "frt"][..]), (&arguments.reference, &["png"])];
    let scene = Scene::build(&arguments.model, arguments.options)?;
    for (path, endings) in results.into_iter().filter_map(|(path, endings)| Some((path.as_ref()?, endings))) {
        output::refuse_overwrite(path, &scene.inputs)?;
        if !endings.iter().any(|ending| ends_in(path, ending)) {
            bail!("{}: the name must end in .{}", path.display(), endings.join(" or ."));
        }
    }
    scene.warnings.iter().for_each(|warning| terminal::warn(format_args!("{}: {warning}", arguments.model.display())));
    if let Some(path) = &arguments.reference {
        if scene.has_strokes() {
            terminal::warn("the reference leaves out lines and points, which no ray can hit");
        }
        let picture = reference::trace(&scene, arguments.rays);
        output::write_png(path, picture.width(), picture.height(), &picture)?;
    }
    let Some(path) = &arguments.out else { return Ok(()) };
    let mut commands = Commands::new(scene).map_err(|error| error.in_file(&arguments.model))?;
    save(&mut commands, path).map_err(|error| error.in_file(path))?;
    terminal::print(format_args!("{}: {} triangles", path.display(), commands.triangles()))
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

fn save(source: &mut Commands, path: &Path) -> Result<()> {
    let file = PendingFile::create(path)?;
    let mut commands = std::iter::from_fn(|| source.next_command().transpose());
    if ends_in(path, "frt") {
        let mut writer = text::Writer::new(file);
        commands.try_for_each(|numbered| writer.write(&numbered?.command))?;
        writer.finish()?.commit()
    } else {
        let mut writer = binary::Writer::new(file);
        commands.try_for_each(|numbered| writer.write(&numbered?.command))?;
        writer.finish()?.commit()
    }
}

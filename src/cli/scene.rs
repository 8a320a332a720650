//! `fillrate scene`.

use std::path::PathBuf;

use clap::{ArgGroup, value_parser};

use super::trace_file::{self, OnFault, Saved};
use super::{caveats, terminal};
use crate::error::Result;
use crate::output::{self, Inputs};
use crate::source::scene::{Commands, Options, Scene, named_files, reference};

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
    #[arg(short, long, value_name = "FILE", group = "results", value_parser = trace_file::parse_path)]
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
    let given = [arguments.model.clone()].into_iter().chain(arguments.options.texture.iter().map(PathBuf::from));
    let inputs: Inputs = given.chain(named_files(&arguments.model)).collect();
    arguments.out.iter().chain(&arguments.reference).try_for_each(|path| inputs.protect_from(path))?;
    output::check_distinct(arguments.out.iter().chain(&arguments.reference))?;
    let scene = Scene::build(&arguments.model, arguments.options)?;
    caveats::warn(&arguments.model, &scene.caveats);
    if let Some(path) = &arguments.reference {
        let picture = reference::trace(&scene, arguments.rays);
        output::write_png(path, picture.width(), picture.height(), &picture)?;
    }
    let Some(path) = &arguments.out else { return Ok(()) };
    let mut commands = Commands::new(scene).map_err(|error| error.in_file(&arguments.model))?;
    match trace_file::save(&mut commands, path, OnFault::WriteNothing)? {
        Saved::All { .. } => terminal::print(format_args!("{}: {} triangles", path.display(), commands.triangles())),
        Saved::Until { fault, .. } => Err(fault.in_file(&arguments.model)),
    }
}

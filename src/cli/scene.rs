//! `fillrate scene`.

use std::path::PathBuf;

use clap::{ArgGroup, value_parser};

use super::trace_file::{self, OnFault, Saved};
use super::{caveats, terminal};
use crate::error::Result;
use crate::output::{self, Inputs};
use crate::source::scene::reference::{self, Accelerator, Tests};
use crate::source::scene::{Commands, Options, Scene, named_files};

/// Turn a model into a command trace, or ray-trace it for comparison
#[derive(clap::Args)]
#[command(group(ArgGroup::new("results").required(true).multiple(true)))]
#[command(after_help = "Examples:
  fillrate scene teapot.obj --turntable 24 -o teapot.frb
  fillrate scene torus --shadows volumes --antialias msaa:4 -o torus.frb --reference true.png
  fillrate scene cube --subdivide catmull-clark:5 --order vertex-cache -o small.frb
  fillrate scene cube --csg difference:sphere -o hollow.frt
  fillrate scene field --field box:1 --field difference:sphere:1.2:0,0,0:0.2 -o cage.frb")]
pub struct Arguments {
    /// An .obj, .gltf, .glb, .stl or .ply file, or sphere, torus, cube, cylinder, cone, plane, tetrahedron, octahedron,
    /// icosahedron, bezier-surface, b-spline-surface, field or nothing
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
    /// How the reference finds the triangles that a ray may hit
    #[arg(long, default_value = "bvh", ignore_case = true, requires = "reference")]
    accelerator: Accelerator,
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
        let (picture, tests) = reference::trace(&scene, arguments.rays, arguments.accelerator);
        output::write_png(path, picture.width(), picture.height(), &picture)?;
        // The picture itself may be going to standard output.
        let report = format!("{}: {}", path.display(), describe(tests, arguments.accelerator));
        if path.is_file() && !path.starts_with("/dev") { terminal::print(report)? } else { terminal::note(report) }
    }
    let Some(path) = &arguments.out else { return Ok(()) };
    let mut commands = Commands::new(scene).map_err(|error| error.in_file(&arguments.model))?;
    match trace_file::save(&mut commands, path, OnFault::WriteNothing)? {
        Saved::All { .. } => terminal::print(format_args!("{}: {} triangles", path.display(), commands.triangles())),
        Saved::Until { fault, .. } => Err(fault.in_file(&arguments.model)),
    }
}

fn describe(tests: Tests, accelerator: Accelerator) -> String {
    let mean = |count: u64| count as f64 / tests.rays as f64;
    let mut text = format!("{} rays; a ray tests {:.1} {}", tests.rays, mean(tests.steps), accelerator.steps_name());
    text += &format!(" and {:.1} triangles", mean(tests.triangles));
    if tests.distances > 0 {
        text += &format!(", and reads the field {:.1} times", mean(tests.distances));
    }
    text
}

//! How host time and memory grow with the work.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::Result;
use crate::measure::{Contender, FILLRATE, median, medians};

/// A lit, textured ring.
fn ring(window: &str, grid: &str, frames: u32) -> String {
    format!(
        "fillrate 1\nwindow {window}\nperspective 30 1 20\nlook_at 0 1 4 0 0 0\nenable depth_test depth_write lighting light0\n\
         texture tiles 2x2\nffffff 3060c0\n3060c0 ffffff\nend\nset texture0.image tiles\nshape ring torus {grid} thickness 0.4\n\
         repeat {frames}\nclear\ndraw ring\nswap\nend\n"
    )
}

pub fn run(runs: usize, scratch: &Path) -> Result<()> {
    ten_times_the_work(runs, scratch)?;
    long_traces(runs, scratch)?;
    first_triangle(runs, scratch)
}

fn ten_times_the_work(runs: usize, scratch: &Path) -> Result<()> {
    let mut traces = Vec::new();
    for (name, text) in [
        ("base", ring("640x480", "100x50", 10)),
        ("pixels x10", ring("2024x1518", "100x50", 10)),
        ("triangles x10", ring("640x480", "316x158", 10)),
        ("frames x10", ring("640x480", "100x50", 100)),
    ] {
        let path = scratch.join(format!("{name}.frt"));
        std::fs::write(&path, text)?;
        traces.push(Contender::run(name, &path.display().to_string(), scratch, &[]));
    }
    let contenders: [Contender; 4] = traces.try_into().map_err(|_| "four traces")?;
    let costs = medians(&contenders, runs, scratch)?;
    for (contender, cost) in contenders.iter().zip(costs) {
        println!(
            "{:14} {:6.2} s of CPU, {:5.1} times the base, {:4.0} MB",
            contender.name,
            cost.cpu,
            cost.cpu / costs[0].cpu,
            cost.megabytes
        );
    }
    Ok(())
}

fn first_triangle(runs: usize, scratch: &Path) -> Result<()> {
    let once = |_| {
        let start = Instant::now();
        let trace = concat!(env!("CARGO_MANIFEST_DIR"), "/traces/first-triangle.frt");
        let output = Command::new(FILLRATE).args(["run", trace, "--out"]).arg(scratch.join("first")).output()?;
        if output.status.success() {
            Ok(start.elapsed().as_secs_f64())
        } else {
            Err("the first triangle failed".into())
        }
    };
    let times = (0..5 * runs).map(once).collect::<Result<Vec<_>>>()?;
    println!("the first triangle, with its PNG: {:.1} ms", 1e3 * median(times.into_iter()));
    Ok(())
}

/// The last frame of 500 and of 5,000, with and without a clear to hide the earlier ones.
fn long_traces(runs: usize, scratch: &Path) -> Result<()> {
    for clear in ["clear", "clear depth"] {
        let last_of = |frames: u32| -> Result<Contender> {
            let path = scratch.join(format!("{frames}.frt"));
            std::fs::write(&path, ring("320x240", "12x6", frames).replace("clear", clear))?;
            Ok(Contender::run("last", &path.display().to_string(), scratch, &["--frames", &(frames - 1).to_string()]))
        };
        for (frames, cost) in [500, 5000].into_iter().zip(medians(&[last_of(500)?, last_of(5000)?], runs, scratch)?) {
            println!(
                "the last of {frames:4} frames after `{clear}`: {:.2} s of CPU, {:.0} MB",
                cost.cpu, cost.megabytes
            );
        }
    }
    Ok(())
}

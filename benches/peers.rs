//! fillrate beside Mesa's two software rasterizers: `cargo bench --bench peers -- [--runs N] RECORDING...`.
//!
//! It needs Debian's apitrace, xvfb, libgl1-mesa-dri and time. With no recording it measures how host time scales.

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FILLRATE: &str = env!("CARGO_BIN_EXE_fillrate");

#[derive(Clone, Copy)]
struct Cost {
    cpu: f64,
    wall: f64,
    megabytes: f64,
}

/// A command, and what stands before the timer: the peers' X server is not counted.
struct Contender {
    name: &'static str,
    wrapper: &'static [&'static str],
    words: Vec<String>,
}

impl Contender {
    fn fillrate(name: &'static str, trace: &str, out: &Path, options: &[&str]) -> Self {
        let out = out.join(name).display().to_string();
        let words = [FILLRATE, "run", trace, "--no-images", "--out", &out].into_iter().chain(options.iter().copied());
        Self { name, wrapper: &["env"], words: words.map(String::from).collect() }
    }

    fn mesa(name: &'static str, wrapper: &'static [&'static str], trace: &str) -> Self {
        Self { name, wrapper, words: ["glretrace", "-b", trace].map(String::from).into() }
    }

    fn measure(&self, scratch: &Path) -> Result<Cost> {
        let log = scratch.join("time");
        let mut command = Command::new(self.wrapper[0]);
        command.args(&self.wrapper[1..]).args(["/usr/bin/time", "-f", "%U %S %e %M", "-o"]).arg(&log).args(&self.words);
        let output = command.output().map_err(|cause| format!("{}: {cause}", self.wrapper[0]))?;
        if !output.status.success() {
            return Err(format!("{} failed: {}", self.words.join(" "), String::from_utf8_lossy(&output.stderr)).into());
        }
        let numbers: Vec<f64> = std::fs::read_to_string(log)?.split_whitespace().flat_map(str::parse).collect();
        let [user, system, wall, kibibytes] = numbers[..] else { return Err("GNU time printed something else".into()) };
        Ok(Cost { cpu: user + system, wall, megabytes: kibibytes * 1024.0 / 1e6 })
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The contenders take turns, so that whatever else the machine does falls on all alike.
fn medians<const N: usize>(contenders: &[Contender; N], runs: usize, scratch: &Path) -> Result<[Cost; N]> {
    let round = |_| contenders.iter().map(|contender| contender.measure(scratch)).collect::<Result<Vec<_>>>();
    let rounds = (0..runs).map(round).collect::<Result<Vec<_>>>()?;
    Ok(std::array::from_fn(|index| {
        let of = |field: fn(&Cost) -> f64| median(rounds.iter().map(|round| field(&round[index])));
        Cost { cpu: of(|cost| cost.cpu), wall: of(|cost| cost.wall), megabytes: of(|cost| cost.megabytes) }
    }))
}

fn compare(trace: &str, runs: usize, scratch: &Path) -> Result<()> {
    let contenders = [
        Contender::fillrate("timed", trace, scratch, &[]),
        Contender::mesa("softpipe", &["xvfb-run", "-a", "env", "GALLIUM_DRIVER=softpipe"], trace),
        Contender::fillrate("untimed", trace, scratch, &["--untimed"]),
        Contender::mesa("llvmpipe", &["xvfb-run", "-a", "env", "GALLIUM_DRIVER=llvmpipe", "LP_NUM_THREADS=0"], trace),
        Contender::fillrate(
            "latency x10",
            trace,
            scratch,
            &["--set", &format!("memory.latency={}", 10 * default_latency()?)],
        ),
    ];
    let costs = medians(&contenders, runs, scratch)?;
    println!("\n{trace}\n{:12} {:>7} {:>7} {:>8}", "", "CPU s", "wall s", "peak MB");
    for (contender, Cost { cpu, wall, megabytes }) in contenders.iter().zip(costs) {
        println!("{:12} {cpu:7.2} {wall:7.2} {megabytes:8.0}", contender.name);
    }
    let stats: serde_json::Value = serde_json::from_slice(&std::fs::read(scratch.join("timed/stats.json"))?)?;
    let [timed, softpipe, untimed, llvmpipe, slow_memory] = costs.map(|cost| cost.cpu);
    println!(
        "timed / softpipe {:.2}, untimed / llvmpipe {:.2}, latency x10 / timed {:.2}",
        timed / softpipe,
        untimed / llvmpipe,
        slow_memory / timed
    );
    println!("{:.1} million cycles a second of CPU", stats["cycles"].as_f64().unwrap_or(0.0) / timed / 1e6);
    Ok(())
}

fn default_latency() -> Result<u32> {
    Ok(fillrate::Chip::default().get("memory.latency").unwrap_or_default().parse()?)
}

/// A lit, textured ring.
fn ring(window: &str, grid: &str, frames: u32) -> String {
    format!(
        "fillrate 1\nwindow {window}\nperspective 30 1 20\nlook_at 0 1 4 0 0 0\nenable depth_test depth_write lighting light0\n\
         texture tiles 2x2\nffffff 3060c0\n3060c0 ffffff\nend\nset texture0.image tiles\nshape ring torus {grid} thickness 0.4\n\
         repeat {frames}\nclear\ndraw ring\nswap\nend\n"
    )
}

fn scaling(runs: usize, scratch: &Path) -> Result<()> {
    let mut traces = Vec::new();
    for (name, text) in [
        ("base", ring("640x480", "100x50", 10)),
        ("pixels x10", ring("2024x1518", "100x50", 10)),
        ("triangles x10", ring("640x480", "316x158", 10)),
        ("frames x10", ring("640x480", "100x50", 100)),
    ] {
        let path = scratch.join(format!("{name}.frt"));
        std::fs::write(&path, text)?;
        traces.push(Contender::fillrate(name, &path.display().to_string(), scratch, &[]));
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
    let first_triangle = |_| {
        let start = Instant::now();
        let trace = concat!(env!("CARGO_MANIFEST_DIR"), "/traces/first-triangle.frt");
        let output = Command::new(FILLRATE).args(["run", trace, "--out"]).arg(scratch.join("first")).output()?;
        if output.status.success() {
            Ok(start.elapsed().as_secs_f64())
        } else {
            Err("the first triangle failed".into())
        }
    };
    let times = (0..5 * runs).map(first_triangle).collect::<Result<Vec<_>>>()?;
    println!("the first triangle, with its PNG: {:.1} ms", 1e3 * median(times.into_iter()));
    Ok(())
}

fn run() -> Result<()> {
    let (mut runs, mut traces) = (3, Vec::new());
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--runs" => runs = arguments.next().unwrap_or_default().parse::<usize>()?.max(1),
            _ => traces.push(argument),
        }
    }
    let scratch = tempfile::tempdir()?;
    if traces.is_empty() {
        return scaling(runs, scratch.path());
    }
    traces.iter().try_for_each(|trace| compare(trace, runs, scratch.path()))
}

fn main() -> ExitCode {
    run().inspect_err(|cause| eprintln!("error: {cause}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

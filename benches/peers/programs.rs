//! The ratios of each recording: to Mesa, of reaching its last frame to reading it, and of two jobs to one.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::measure::{Contender, FILLRATE, medians};

const LEGEND: &str = "\
timed    CPU time of a timed run on one job ÷ softpipe's
untimed  CPU time of --untimed on one job ÷ llvmpipe's on one thread
reach    wall time of a run of the last frame, less that frame's own ÷ that of `info`
2 jobs   wall time on two jobs ÷ on one
latency  CPU time with ten times memory.latency ÷ timed
drawn    the earlier frames that the last one needs; 0 if the program clears each frame";

struct Ratios {
    name: String,
    timed: f64,
    others: String,
}

pub fn run(recordings: &[PathBuf], runs: usize, scratch: &Path) -> Result<()> {
    let mut rows = Vec::new();
    let mut failures = 0;
    for recording in recordings {
        // One recording that Mesa cannot replay should not lose the figures of the rest.
        match compare(recording, runs, scratch) {
            Ok(row) => rows.push(row),
            Err(cause) => {
                eprintln!("error: {}: {cause}", recording.display());
                failures += 1;
            }
        }
    }
    rows.sort_by(|a, b| b.timed.total_cmp(&a.timed));
    let titles =
        ["timed", "untimed", "reach", "2 jobs", "latency", "drawn", "Mcycle/s"].map(|title| format!("{title:>9}"));
    println!("\n{LEGEND}\n\n{:20}{}", "", titles.concat());
    rows.iter().for_each(|Ratios { name, timed, others }| println!("{name:20}{timed:9.2}{others}"));
    if failures > 0 || rows.is_empty() {
        return Err(format!("{} of {} recordings were measured", rows.len(), recordings.len()).into());
    }
    Ok(())
}

fn printed_by(program: &str, trace: &str) -> Result<String> {
    let output = Command::new(program).args(["info", trace]).output().map_err(|cause| format!("{program}: {cause}"))?;
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

fn last_frame(trace: &str) -> Result<String> {
    let listing = printed_by(FILLRATE, trace)?;
    let last_row = listing.lines().skip(1).take_while(|line| !line.is_empty()).last();
    Ok(last_row.and_then(|row| row.split_whitespace().next()).ok_or("it has no frames")?.into())
}

fn compare(recording: &Path, runs: usize, scratch: &Path) -> Result<Ratios> {
    let trace = &recording.display().to_string();
    let retracer = if printed_by("apitrace", trace)?.contains("+ EGL") { "eglretrace" } else { "glretrace" };
    let latency: u32 = fillrate::Chip::default().get("memory.latency").unwrap_or_default().parse()?;
    let contenders = [
        Contender::run("timed", trace, scratch, &[]),
        Contender::mesa("softpipe", &["GALLIUM_DRIVER=softpipe"], retracer, trace),
        Contender::run("untimed", trace, scratch, &["--untimed"]),
        Contender::mesa("llvmpipe", &["GALLIUM_DRIVER=llvmpipe", "LP_NUM_THREADS=0"], retracer, trace),
        Contender::run("latency x10", trace, scratch, &["--set", &format!("memory.latency={}", 10 * latency)]),
        Contender::run("two jobs", trace, scratch, &["--jobs", "2"]),
        Contender::run("last frame", trace, scratch, &["--frames", &last_frame(trace)?]),
        Contender::info(trace),
    ];
    let costs = medians(&contenders, runs, scratch)?;
    println!("\n{trace}\n{:12} {:>7} {:>7} {:>8}", "", "CPU s", "wall s", "peak MB");
    for (contender, cost) in contenders.iter().zip(costs) {
        println!("{:12} {:7.2} {:7.3} {:8.0}", contender.name, cost.cpu, cost.wall, cost.megabytes);
    }

    let stats: serde_json::Value = serde_json::from_slice(&std::fs::read(scratch.join("timed/stats.json"))?)?;
    let megacycles = stats["cycles"].as_f64().unwrap_or(0.0) / 1e6;
    let [timed, softpipe, untimed, llvmpipe, slow_memory, two_jobs, last, info] = costs;
    let ratios = [
        untimed.cpu / llvmpipe.cpu,
        (last.wall - last.chosen) / info.wall,
        two_jobs.wall / timed.wall,
        slow_memory.cpu / timed.cpu,
    ];
    let ratios = ratios.map(|ratio| format!("{ratio:9.2}")).concat();
    Ok(Ratios {
        name: recording.file_stem().unwrap_or_default().to_string_lossy().into(),
        timed: timed.cpu / softpipe.cpu,
        others: format!("{ratios}{:9.0}{:9.1}", last.others_drawn, megacycles / timed.cpu),
    })
}

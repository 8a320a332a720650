//! `fillrate sweep`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use super::options::{Jobs, Machine};
use super::{caveats, progress, terminal};
use crate::error::{Result, bail};
use crate::experiment::sweep::{Axis, Cost, Plan, Results, Shard, SweepFolder, run_points, slurm};
use crate::experiment::with_jobs;
use crate::interrupt;
use crate::profile::units::{counted, rounded};

const MOST_PROBLEMS_TOLD: usize = 5;

/// Run every combination of some keys' values, and compare them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate sweep demo --vary fifo.depth=1..32:x2 --vary raster.tile=8,16,32x16 --out study
  fillrate sweep a.trace b.trace --frames 47 --vary memory.latency=0..200:20 --out latency
  fillrate sweep a.trace --vary fifo.depth=1..64 --out depth --slurm -- --partition=short

Run again with the same --out, a sweep does only the points that are missing.")]
pub struct Arguments {
    /// Recordings, command traces or models
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// A key and its values: a list, or a range such as 1..8, 8..64:8 or 1..64:x2; may be repeated
    #[arg(long, required = true, value_name = "KEY=V1,V2,...")]
    vary: Vec<Axis>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    jobs: Jobs,
    /// The folder for sweep.csv, report.html and the finished points
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The costs over which the Pareto front is taken
    #[arg(long, value_name = "COST,...", value_delimiter = ',', default_value = "cycles,bits")]
    pareto: Vec<Cost>,
    /// Run only part I of N; whichever part finishes the sweep writes its results
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    shard: Option<Shard>,
    /// Submit the sweep as a Slurm job array, wait for it, and merge; --jobs is then the cores of each task
    #[arg(long)]
    slurm: bool,
    /// Further options for sbatch
    #[arg(last = true, requires = "slurm", value_name = "SBATCH_OPTION")]
    sbatch: Vec<OsString>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let traces = arguments.traces.iter().map(|path| arguments.machine.trace(path)).collect::<Result<_>>()?;
    let base = arguments.machine.unchecked_chip()?;
    let plan = Plan::new(traces, &base, &arguments.vary)?;
    let varied = plan.keys.iter().map(|(key, _)| key.as_str());
    let chips: Vec<_> = plan.points.iter().map(|point| &point.chip).collect();
    caveats::warn_of_idle_keys(varied.chain(arguments.machine.chosen_keys(&base)), &chips);
    let store = SweepFolder::open(arguments.machine.folder(&arguments.out, &plan.traces)?)?;
    ["sweep.csv", "report.html"].into_iter().try_for_each(|name| store.folder.file(name).map(drop))?;
    let points = plan.points_of(arguments.shard.unwrap_or(Shard::WHOLE));
    let missing = store.missing(points.clone())?;
    let started = Instant::now();
    let run_count = missing.len() as u64;

    terminal::stop_soon();
    let mut logs = None;
    if arguments.slurm && !missing.is_empty() {
        let job = slurm::Job::submit(&store, missing.len(), &arguments.sbatch_options(), &arguments.for_shards())?;
        terminal::note(format_args!("waiting for Slurm job {}", job.id));
        let bar = progress::bar(Some(run_count), "points");
        job.wait(&store, missing, |left| bar.set_position(run_count - left as u64))?;
        logs = Some(job.logs);
    } else {
        let bar = progress::bar(Some(run_count), "points");
        let ran = with_jobs(arguments.jobs.count(), || run_points(&plan, &store, &missing, || bar.inc(1)));
        if interrupt::is_requested() {
            bail!("interrupted; the finished points are kept, and the same command carries on from them");
        }
        ran?;
    }

    let reused = points.len() as u64 - run_count;
    let seconds = rounded(started.elapsed().as_secs_f64());
    let effort = format!("{} run in {seconds} s, and {reused} reused", counted(run_count, "point"));
    let left = plan.points.iter().filter(|point| !store.has_file(point)).count() as u64;
    if arguments.shard.is_some() && left > 0 {
        terminal::print(format_args!("{effort}; other shards have {} to go", counted(left, "point")))?;
        return fail_on(&Results::load(&plan, &store, points).problems());
    }
    let results = Results::load(&plan, &store, &plan.points).ranked(&arguments.pareto);
    store.folder.write("sweep.csv", results.to_csv()?)?;
    store.folder.write("report.html", results.to_html(&arguments.machine.describe())?)?;
    let out = arguments.out.display();
    terminal::print(format_args!("{}\n\n{effort}; sweep.csv and report.html are in {out}", results.to_text()))?;
    for (place, trace) in plan.traces.iter().enumerate() {
        caveats::warn(trace.path(), &results.caveats(place));
    }
    fail_on(&results.problems()).inspect_err(|_| {
        logs.inspect(|logs| terminal::note(format_args!("the tasks' logs are in {}", logs.path().display())));
    })
}

fn fail_on(problems: &[String]) -> Result<()> {
    if problems.is_empty() {
        return Ok(());
    }
    let told = problems[..problems.len().min(MOST_PROBLEMS_TOLD)].join("\n  ");
    let more = if problems.len() > MOST_PROBLEMS_TOLD { "\n  and so on" } else { "" };
    bail!("{} went wrong:\n  {told}{more}", counted(problems.len() as u64, "point"))
}

impl Arguments {
    fn sbatch_options(&self) -> Vec<OsString> {
        let cores = self.jobs.jobs.map(|jobs| format!("--cpus-per-task={jobs}").into());
        cores.into_iter().chain(self.sbatch.iter().cloned()).collect()
    }

    /// The same sweep, without what only says where it runs.
    fn for_shards(&self) -> Vec<OsString> {
        let Machine { chip, set, frames, firmware, windows } = &self.machine;
        let mut words: Vec<OsString> = vec!["sweep".into(), "--out".into(), self.out.clone().into()];
        words.extend(self.traces.iter().map(Into::into));
        words.extend(self.vary.iter().map(|axis| format!("--vary={axis}").into()));
        words.extend([format!("--chip={chip}").into(), format!("--frames={frames}").into()]);
        words.extend(self.pareto.iter().map(|cost| format!("--pareto={}", cost.name()).into()));
        words.extend(set.iter().map(|(key, value)| format!("--set={key}={value}").into()));
        words.extend(firmware.iter().flat_map(|folder| ["--firmware".into(), folder.into()]));
        words.extend(windows.options().words().into_iter().map(Into::into));
        words
    }
}

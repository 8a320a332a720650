//! A sweep as a Slurm job array. Each task runs one shard into the sweep's folder, which all nodes must share.

use std::ffi::OsString;
use std::process::{Command, Output};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::folder::SweepFolder;
use super::plan::Point;
use crate::error::{Error, Result, bail};
use crate::interrupt;
use crate::output::Folder;

/// Each task fast-forwards for itself, so more tasks are not always faster. `-- --array=1-N` overrides this.
const MOST_TASKS: usize = 16;
/// The sweep's command line reaches the script as its arguments, so nothing needs quoting.
const SCRIPT: &str = r#"#!/bin/sh
exec "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
"#;
/// The folder is watched often. The controller serves a whole cluster, and is asked ever more rarely.
const LOOK: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const MOST_FAILED_QUESTIONS: u32 = 10;

pub struct Job {
    pub id: String,
    /// The option that names its cluster, if that is not the local one.
    cluster: Option<String>,
    pub logs: Folder,
}

fn run(command: &mut Command) -> Result<Output> {
    let program = command.get_program().display().to_string();
    command.output().map_err(|cause| Error::new(format_args!("cannot run `{program}`, which --slurm needs: {cause}")))
}

fn complaint(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).trim().into()
}

impl Job {
    /// Submits `fillrate` with `arguments`. `options` go to sbatch, after the defaults that they may override.
    pub fn submit(store: &SweepFolder, points: usize, options: &[OsString], arguments: &[OsString]) -> Result<Self> {
        let logs = store.folder.subfolder("slurm")?;
        logs.write("task.sh", SCRIPT)?;
        let program = env::current_exe().map_err(|cause| Error::new(format_args!("cannot find fillrate: {cause}")))?;
        let output = run(Command::new("sbatch")
            .args(["--parsable", "--job-name=fillrate", &format!("--array=1-{}", points.min(MOST_TASKS))])
            .arg(format!("--output={}/%A_%a.log", logs.path().display().to_string().replace('%', "%%")))
            .args(options)
            .args([logs.file("task.sh")?, program])
            .args(arguments))?;
        let answer = String::from_utf8_lossy(&output.stdout);
        let mut fields = answer.lines().last().unwrap_or_default().trim().split(';');
        let Some(id) = fields.next().filter(|id| output.status.success() && id.parse::<u64>().is_ok()) else {
            bail!("sbatch submitted no job: {}", complaint(&output));
        };
        Ok(Self { id: id.into(), cluster: fields.next().map(|name| format!("--clusters={name}")), logs })
    }

    /// Waits until `points` are saved or the job has left the queue. An interrupt cancels it.
    pub fn wait(&self, store: &SweepFolder, mut points: Vec<&Point>, on_left: impl Fn(usize)) -> Result<()> {
        let mut asked = Instant::now();
        let mut pause = LOOK * 4;
        let mut failures = 0;
        while !points.is_empty() {
            thread::sleep(LOOK);
            if interrupt::is_requested() {
                let output = run(Command::new("scancel").args(&self.cluster).arg(&self.id))?;
                let fate = if output.status.success() { "was cancelled".into() } else { complaint(&output) };
                bail!("interrupted; Slurm job {}: {fate}", self.id);
            }
            points.retain(|point| !store.has_file(point));
            on_left(points.len());
            if asked.elapsed() >= pause {
                asked = Instant::now();
                pause = (pause * 2).min(LONGEST_PAUSE);
                match self.is_queued() {
                    Ok(false) => break,
                    Ok(true) => failures = 0,
                    Err(error) if failures == MOST_FAILED_QUESTIONS => return Err(error),
                    Err(_) => failures += 1,
                }
            }
        }
        Ok(())
    }

    fn is_queued(&self) -> Result<bool> {
        let output = run(Command::new("squeue").args(&self.cluster).args(["-h", "-o", "%F", "-j", &self.id]))?;
        if !output.status.success() && !complaint(&output).contains("Invalid job id") {
            bail!("squeue cannot tell whether job {} still runs: {}", self.id, complaint(&output));
        }
        Ok(String::from_utf8_lossy(&output.stdout).lines().any(|line| line.trim() == self.id))
    }
}

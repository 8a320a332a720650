//! Times commands against each other.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::Result;

pub const FILLRATE: &str = env!("CARGO_BIN_EXE_fillrate");

#[derive(Clone, Copy)]
pub struct Cost {
    pub cpu: f64,
    pub wall: f64,
    pub megabytes: f64,
    /// What a `fillrate run` says of itself: the seconds of its chosen frames, and how many others it had to draw.
    pub chosen: f64,
    pub others_drawn: f64,
}

/// A command, and what stands before the timer: the peers' X server is not counted.
pub struct Contender {
    pub name: &'static str,
    wrapper: Vec<&'static str>,
    words: Vec<String>,
}

fn number_after(text: &str, words: &str) -> f64 {
    let word = text.split_once(words).and_then(|(_, rest)| rest.split([' ', ';']).next());
    word.and_then(|word| word.replace(',', "").parse().ok()).unwrap_or(0.0)
}

impl Contender {
    /// On one job, unless `options` names more.
    pub fn run(name: &'static str, trace: &str, out: &Path, options: &[&str]) -> Self {
        let out = out.join(name).display().to_string();
        let jobs: &[&str] = if options.contains(&"--jobs") { &[] } else { &["--jobs", "1"] };
        Self::new(name, &[], &[&[FILLRATE, "run", trace, "--no-images", "--out", &out], options, jobs].concat())
    }

    pub fn info(trace: &str) -> Self {
        Self::new("info", &[], &[FILLRATE, "info", trace])
    }

    pub fn mesa(name: &'static str, variables: &[&'static str], retracer: &str, trace: &str) -> Self {
        Self::new(name, &[&["xvfb-run", "-a", "env"], variables].concat(), &[retracer, "-b", trace])
    }

    fn new(name: &'static str, wrapper: &[&'static str], words: &[&str]) -> Self {
        Self { name, wrapper: wrapper.into(), words: words.iter().map(|&word| word.into()).collect() }
    }

    fn measure(&self, scratch: &Path) -> Result<Cost> {
        let log = scratch.join("time");
        let timer = [&self.wrapper[..], &["/usr/bin/time", "-f", "%U %S %e %M", "-o"]].concat();
        let started = Instant::now();
        let output = Command::new(timer[0]).args(&timer[1..]).arg(&log).args(&self.words).output();
        let elapsed = started.elapsed().as_secs_f64();
        let output = output.map_err(|cause| format!("{}: {cause}", timer[0]))?;
        if !output.status.success() {
            return Err(format!("{} failed: {}", self.words.join(" "), String::from_utf8_lossy(&output.stderr)).into());
        }
        let numbers: Vec<f64> = std::fs::read_to_string(log)?.split_whitespace().flat_map(str::parse).collect();
        let [user, system, wall, kibibytes] = numbers[..] else { return Err("GNU time printed something else".into()) };
        let printed = String::from_utf8_lossy(&output.stdout);
        Ok(Cost {
            cpu: user + system,
            // GNU time counts in hundredths, which is too coarse for `info`.
            wall: if self.wrapper.is_empty() { elapsed } else { wall },
            megabytes: kibibytes * 1024.0 / 1e6,
            chosen: number_after(&printed, "Host: "),
            others_drawn: number_after(&printed, ", drawing "),
        })
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The contenders take turns, so that whatever else the machine does falls on all alike.
pub fn medians<const N: usize>(contenders: &[Contender; N], runs: usize, scratch: &Path) -> Result<[Cost; N]> {
    let round = |_| contenders.iter().map(|contender| contender.measure(scratch)).collect::<Result<Vec<_>>>();
    let rounds = (0..runs).map(round).collect::<Result<Vec<_>>>()?;
    Ok(std::array::from_fn(|index| {
        let of = |field: fn(&Cost) -> f64| median(rounds.iter().map(|round| field(&round[index])));
        Cost {
            cpu: of(|cost| cost.cpu),
            wall: of(|cost| cost.wall),
            megabytes: of(|cost| cost.megabytes),
            chosen: of(|cost| cost.chosen),
            others_drawn: of(|cost| cost.others_drawn),
        }
    }))
}

//! Runs points on all threads.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use super::folder::{Measurement, Outcome, SweepFolder};
use super::picture_error::Reference;
use super::plan::{Plan, Point};
use crate::error::Result;
use crate::replay::{Stats, Workload};

/// Made by the first point that needs it, and freed with the last.
type Shared<T> = Arc<OnceLock<Result<T>>>;

struct Task<'a> {
    point: &'a Point,
    workload: Shared<Workload>,
    reference: Shared<Reference>,
}

/// A point's figures, or why it failed.
pub type Measured = Result<(Box<Measurement>, Stats)>;

/// Runs and saves `points`, which [`Plan::points_of`] has ordered. A point's failure is saved, and stops no other.
pub fn run_points(plan: &Plan, store: &SweepFolder, points: &[&Point], on_point: impl Fn() + Sync) -> Result<()> {
    measure_points(plan, store.folder.path(), points, &|point, measured| {
        let outcome = measured.map_or_else(|error| Outcome::Failed(error.to_string()), |(it, _)| Outcome::Done(it));
        store.save(plan, point, outcome).inspect(|()| on_point())
    })
}

/// `keep` sees one of each set of equal points. Reference pictures lie in the folder `scratch`.
pub fn measure_points(
    plan: &Plan,
    scratch: &Path,
    points: &[&Point],
    keep: &(dyn Fn(&Point, Measured) -> Result<()> + Sync),
) -> Result<()> {
    let mut tasks = Vec::new();
    let mut seen = BTreeSet::new();
    for of_trace in points.chunk_by(|a, b| a.trace == b.trace) {
        let reference = Shared::default();
        for group in of_trace.chunk_by(|a, b| a.chip.state_keys() == b.chip.state_keys()) {
            let workload = Shared::default();
            let distinct = group.iter().filter(|point| seen.insert(&point.id));
            tasks.extend(distinct.map(|point| Task {
                point,
                workload: workload.clone(),
                reference: reference.clone(),
            }));
        }
    }
    // A bridge hands tasks out in order, so that few workloads are in memory at once.
    tasks.into_iter().par_bridge().try_for_each(|task| {
        let measured = task.measure(plan, scratch);
        if measured.is_err() {
            plan.traces[task.point.trace].check_interrupt()?;
        }
        keep(task.point, measured)
    })
}

fn get<T>(shared: &Shared<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    shared.get_or_init(make).as_ref().map_err(Clone::clone)
}

impl Task<'_> {
    fn measure(&self, plan: &Plan, scratch: &Path) -> Measured {
        let trace = &plan.traces[self.point.trace];
        let chip = &self.point.chip;
        let workload = get(&self.workload, || trace.prepare(chip))?;
        let draw_reference = |exact| get(&self.reference, || Reference::draw(trace, exact, scratch));
        let reference = plan.reference.as_ref().map(draw_reference).transpose()?;

        let mut pixels = Xxh3::new();
        let mut squared_error = 0;
        let mut values = 0;
        let stats = workload.run_frames(chip, |frame| {
            pixels.update(frame.picture.hash().as_bytes());
            squared_error += reference.map_or(Ok(0), |reference| reference.squared_error(values, &frame.picture))?;
            values += frame.picture.rgb.len() as u64;
            Ok(())
        })?;
        let counts = &stats.counts;
        let measurement = Measurement {
            frames: stats.frames(),
            cycles: stats.cycles(),
            limit: stats.limit().unwrap_or_default().into(),
            pixels: format!("{:016x}", pixels.digest()),
            storage_bits: stats.total_bits(chip),
            fifo_bits: counts.fifos.iter().map(|fifo| u64::from(fifo.depth) * u64::from(fifo.bits)).sum(),
            picojoules: stats.total_picojoules(chip).round() as u64,
            stages: counts.stages.iter().map(|stage| (stage.name.into(), stage.cycles)).collect(),
            caches: stats.caches().into_iter().map(|(name, hits, accesses)| (name.into(), hits, accesses)).collect(),
            traffic: stats.traffic().iter().map(|it| (it.client.into(), it.bytes())).collect(),
            picture_error: reference.map(|_| (squared_error, values)),
            unsupported: workload.caveats().unsupported.clone(),
            warnings: workload.caveats().warnings().map(String::from).collect(),
        };
        Ok((measurement.into(), stats))
    }
}

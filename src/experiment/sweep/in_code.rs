//! A sweep for a program to run, which keeps its results in memory.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::results::{Results, Row};
use super::runner::measure_points;
use super::{Axis, Cost, Plan, Shard};
use crate::chip::config::Chip;
use crate::error::{Error, Result};
use crate::experiment::with_jobs;
use crate::replay::{Stats, Trace};

/// Every combination of some keys' values on some traces, as `fillrate sweep` runs it.
///
/// ```
/// use fillrate::{Chip, Sweep, Trace};
///
/// let sweep = Sweep::new([Trace::open("traces/first-triangle.frt")?]).vary("fifo.depth", "1..4:x2")?;
/// let points = sweep.run(&Chip::default())?.points;
/// assert_eq!(points[2].chip.get("fifo.raster").as_deref(), Some("4"));
/// assert!(points[2].stats.clone()?.cycles() < points[0].stats.clone()?.cycles());
/// # Ok::<(), fillrate::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sweep {
    traces: Vec<Trace>,
    axes: Vec<Axis>,
    jobs: usize,
}

/// What a [`Sweep`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepResults {
    /// By trace, then with the last key changing fastest.
    pub points: Vec<SweepPoint>,
    /// The same as the text of `sweep.csv`.
    pub csv: String,
}

/// One run of a [`Sweep`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The place of its trace among the sweep's.
    pub trace: usize,
    /// The chip with this point's values.
    pub chip: Chip,
    /// What the chosen frames cost, or why they failed. That stops no other point.
    pub stats: Result<Stats>,
    /// Whether no other point of its trace is as good in cycles and in bits, and better in one.
    pub is_pareto: bool,
}

impl Sweep {
    /// With no key varied yet, and one thread for each core.
    pub fn new(traces: impl IntoIterator<Item = Trace>) -> Self {
        Self { traces: traces.into_iter().collect(), axes: Vec::new(), jobs: 0 }
    }

    /// Takes values as `--vary` does: a list such as `8,16,32x16`, whose items may be ranges such as `1..64:x2`.
    pub fn vary(mut self, key: &str, values: &str) -> Result<Self> {
        self.axes.push(format!("{key}={values}").parse().map_err(|error: Error| error.at(key))?);
        Ok(self)
    }

    /// How many runs go on at once; 0 is one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Checks every point, and then runs them all. The keys that are not varied are those of `chip`.
    pub fn run(&self, chip: &Chip) -> Result<SweepResults> {
        let plan = Plan::new(self.traces.clone(), chip, &self.axes)?;
        let found = Mutex::new(BTreeMap::new());
        with_jobs(self.jobs, || {
            measure_points(&plan, &std::env::temp_dir(), &plan.points_of(Shard::WHOLE), &|point, measured| {
                found.lock().unwrap_or_else(PoisonError::into_inner).insert(point.id.clone(), measured);
                Ok(())
            })
        })?;
        let found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        let rows = plan.points.iter().map(|point| {
            let measured = found[&point.id].as_ref().map(|(it, _)| it.clone()).map_err(Error::to_string);
            Row { point, measured, is_pareto: false }
        });
        let results =
            Results { plan: &plan, rows: rows.collect(), costs: Vec::new() }.ranked(&[Cost::Cycles, Cost::Bits]);
        let points = results.rows.iter().map(|&Row { point, is_pareto, .. }| {
            let stats = found[&point.id].clone().map(|(_, stats)| stats);
            SweepPoint { trace: point.trace, chip: point.chip.clone(), stats, is_pareto }
        });
        Ok(SweepResults { points: points.collect(), csv: String::from_utf8_lossy(&results.to_csv()?).into() })
    }
}

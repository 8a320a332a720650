//! The saved points of a sweep read back, checked against each other, and ranked.

use std::collections::BTreeMap;

use super::folder::{Measurement, Outcome, SweepFolder};
use super::pareto::{Cost, front};
use super::plan::{Plan, Point};
use crate::profile::diff::psnr;
use crate::replay::share;
use crate::source::Caveats;

/// A point with its result.
pub struct Row<'a> {
    pub point: &'a Point,
    pub measured: Result<Box<Measurement>, String>,
    /// Whether no point of the same trace is at least as good in every chosen cost, and better in one.
    pub is_pareto: bool,
}

impl Measurement {
    pub fn frames_per_second(&self, point: &Point) -> f64 {
        point.chip.per_second(self.frames, self.cycles)
    }

    pub fn joules(&self) -> f64 {
        self.picojoules as f64 / 1e12
    }

    pub fn traffic_bytes(&self) -> u64 {
        self.traffic.iter().map(|(_, bytes)| bytes).sum()
    }

    /// `None` if the cache was not used.
    pub fn hit_rate(&self, cache: &str) -> Option<f64> {
        let used = self.caches.iter().find(|(name, _, accesses)| name == cache && *accesses > 0);
        used.map(|&(_, hits, accesses)| share(hits, accesses))
    }

    pub fn psnr(&self) -> Option<f64> {
        self.picture_error.map(|(squares, values)| psnr(squares, values))
    }
}

pub struct Results<'a> {
    pub(super) plan: &'a Plan,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) costs: Vec<Cost>,
}

impl<'a> Results<'a> {
    pub fn load(plan: &'a Plan, store: &SweepFolder, points: impl IntoIterator<Item = &'a Point>) -> Self {
        let row = |point: &'a Point| {
            let measured = match store.load(&point.id) {
                Some(Outcome::Done(measurement)) => Ok(measurement),
                Some(Outcome::Failed(cause)) => Err(cause),
                None => Err("it was not run to its end".into()),
            };
            Row { point, measured, is_pareto: false }
        };
        Self { plan, rows: points.into_iter().map(row).collect(), costs: Vec::new() }
    }

    /// Marks each trace's Pareto front over `costs`.
    pub fn ranked(mut self, costs: &[Cost]) -> Self {
        self.rows.chunk_by_mut(|a, b| a.point.trace == b.point.trace).for_each(|rows| mark_pareto(rows, costs));
        Self { costs: costs.into(), ..self }
    }

    pub(super) fn measured(&self) -> impl Iterator<Item = (&Row<'a>, &Measurement)> {
        self.rows.iter().filter_map(|row| Some((row, &**row.measured.as_ref().ok()?)))
    }

    /// Those of a trace's first point that has a result.
    pub fn caveats(&self, trace: usize) -> Caveats {
        let Some((_, first)) = self.measured().find(|(row, _)| row.point.trace == trace) else {
            return Caveats::default();
        };
        Caveats { unsupported: first.unsupported.clone(), doubts: first.warnings.clone(), ..Caveats::default() }
    }

    /// The points that failed, and those that drew other pixels than they should have.
    pub fn problems(&self) -> Vec<String> {
        let settings = |point: &Point| self.plan.settings(&point.at).join(" ");
        let mut first_of_kind = BTreeMap::new();
        let problems = self.rows.iter().filter_map(|Row { point, measured, .. }| {
            let measured = match measured {
                Ok(measured) => measured,
                Err(cause) => return Some(format!("{}: {cause}", settings(point))),
            };
            let kind = (point.trace, point.chip.precision_keys());
            let (first, pixels) = *first_of_kind.entry(kind).or_insert((point, &measured.pixels));
            let trace = self.plan.traces[point.trace].name();
            (*pixels != measured.pixels).then(|| {
                format!(
                    "{}: {trace}: the pixels differ from those of {}, which is a bug",
                    settings(point),
                    settings(first)
                )
            })
        });
        problems.collect()
    }
}

fn mark_pareto(rows: &mut [Row], costs: &[Cost]) {
    let costs = |row: &Row| row.measured.as_ref().ok().map(|it| costs.iter().map(|cost| cost.of(it)).collect());
    let front = front(rows.iter().filter_map(costs).collect());
    for row in rows {
        row.is_pareto = costs(row).is_some_and(|costs| front.binary_search(&costs).is_ok());
    }
}

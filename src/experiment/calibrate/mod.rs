//! Holds a chip against measured cycle counts, and fits keys to them.

mod cells;
mod findings;
mod model;
mod parameter;
mod report;
mod runs;
mod search;
mod table;
#[cfg(test)]
mod tests;

use findings::Finding;
pub use parameter::Bounds;
use parameter::{Parameter, Point};
use runs::Runs;
use search::Search;
pub use table::{Defaults, Table};

use crate::error::{Result, bail};
use crate::source::Caveats;

/// The parts into which the rows are dealt, each to be predicted by a fit to the others.
const FOLDS: usize = 5;

pub struct Calibration<'a> {
    table: &'a Table,
    /// The cycles of each row on its chip as given.
    given: Vec<u64>,
    fit: Option<Fit>,
    run_count: u64,
    /// For each row that is the first to name its trace and frames.
    pub caveats: Vec<(usize, Caveats)>,
}

struct Fit {
    parameters: Vec<Parameter>,
    point: Point,
    cycles: Vec<u64>,
    /// The cycles of each row with the keys that were fitted without it. A table of one row has none.
    left_out: Option<Vec<u64>>,
    findings: Vec<Finding>,
}

impl<'a> Calibration<'a> {
    pub fn run(table: &'a Table, bounds: &[Bounds], on_run: &(dyn Fn() + Sync)) -> Result<Self> {
        let parameters = Parameter::all(bounds, &table.chips[0].chip)?;
        let mut runs = Runs::new(table, &parameters, on_run);
        let given = runs.as_given()?;
        let measured: Vec<u64> = table.rows.iter().map(|row| row.cycles).collect();
        let fit = if parameters.is_empty() { None } else { Some(Fit::find(&parameters, &measured, &mut runs)?) };
        Ok(Self { table, given, fit, run_count: runs.count(), caveats: runs.caveats() })
    }
}

/// What a search asks of the emulator. Tests put a formula in its place.
trait Predictor {
    /// The cycles of `rows` at each point, or `None` where the keys make an impossible chip.
    fn predict(&mut self, points: &[Point], rows: &[usize]) -> Result<Vec<Option<Vec<u64>>>>;
}

impl Fit {
    fn find(parameters: &[Parameter], measured: &[u64], predictor: &mut dyn Predictor) -> Result<Self> {
        let all_rows: Vec<usize> = (0..measured.len()).collect();
        let mut search = Search::new(parameters, measured, all_rows.clone(), predictor);
        let best = search.fit()?;
        let findings = findings::at(&best, &mut search)?;
        let tried = search.into_tried();
        let cycles = cycles_at(&best.point, &all_rows, predictor)?;

        let mut left_out = None;
        if measured.len() > 1 {
            let mut cycles = vec![0; measured.len()];
            for fold in 0..FOLDS.min(measured.len()) {
                let (held, kept): (Vec<usize>, Vec<usize>) = all_rows.iter().partition(|&row| row % FOLDS == fold);
                let refitted = Search::new(parameters, measured, kept, predictor).refit(&tried)?;
                for (&row, predicted) in held.iter().zip(cycles_at(&refitted.point, &held, predictor)?) {
                    cycles[row] = predicted;
                }
            }
            left_out = Some(cycles);
        }
        Ok(Self { parameters: parameters.into(), point: best.point, cycles, left_out, findings })
    }
}

fn cycles_at(point: &Point, rows: &[usize], predictor: &mut dyn Predictor) -> Result<Vec<u64>> {
    match predictor.predict(std::slice::from_ref(point), rows)?.pop().flatten() {
        Some(cycles) => Ok(cycles),
        None => bail!("the fitted keys make an impossible chip"),
    }
}

//! Times rows on all threads. Each trace is prepared once, and no trace is run twice on the same chip.

use std::collections::BTreeMap;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_128;

use super::Predictor;
use super::parameter::{Parameter, Point};
use super::table::{Row, Table};
use crate::chip::config::Chip;
use crate::error::Result;
use crate::experiment::millionths::text;
use crate::replay::Workload;
use crate::source::Caveats;

/// Frames of a trace, which several rows may share.
struct Subject {
    first_row: usize,
    workload: Option<Workload>,
    caveats: Caveats,
    /// By the hash of the chip.
    cycles: BTreeMap<u128, u64>,
    waiting: Vec<Run>,
}

struct Run {
    row: usize,
    chip: Chip,
    hash: u128,
    /// The fitted keys, for an error to name.
    settings: Vec<(String, String)>,
}

pub struct Runs<'a> {
    table: &'a Table,
    parameters: &'a [Parameter],
    subjects: Vec<Subject>,
    subject_of_row: Vec<usize>,
    on_run: &'a (dyn Fn() + Sync),
}

pub fn settings(parameters: &[Parameter], point: &Point) -> Vec<(String, String)> {
    parameters.iter().zip(point).map(|(parameter, &value)| (parameter.key.clone(), text(value))).collect()
}

impl<'a> Runs<'a> {
    pub fn new(table: &'a Table, parameters: &'a [Parameter], on_run: &'a (dyn Fn() + Sync)) -> Self {
        let mut runs = Self { table, parameters, subjects: Vec::new(), subject_of_row: Vec::new(), on_run };
        let mut known = BTreeMap::new();
        for (index, row) in table.rows.iter().enumerate() {
            let name = (row.trace.path(), row.trace.selection.to_string(), row.chip.state_keys());
            let subject = *known.entry(name).or_insert(runs.subjects.len());
            if subject == runs.subjects.len() {
                runs.subjects.push(Subject {
                    first_row: index,
                    workload: None,
                    caveats: Caveats::default(),
                    cycles: BTreeMap::new(),
                    waiting: Vec::new(),
                });
            }
            runs.subject_of_row.push(subject);
        }
        runs
    }

    /// The cycles of every row with no key fitted.
    pub fn as_given(&mut self) -> Result<Vec<u64>> {
        let rows = self.table.rows.iter().enumerate();
        let hashes: Vec<u128> = rows.map(|(index, row)| self.ask(index, row.chip.clone(), &[])).collect();
        self.run_waiting()?;
        Ok(hashes.iter().enumerate().map(|(row, hash)| self.cycles(row, hash)).collect())
    }

    pub fn count(&self) -> u64 {
        self.subjects.iter().map(|subject| subject.cycles.len() as u64).sum()
    }

    pub fn caveats(&self) -> Vec<(usize, Caveats)> {
        self.subjects.iter().map(|subject| (subject.first_row, subject.caveats.clone())).collect()
    }

    fn cycles(&self, row: usize, hash: &u128) -> u64 {
        self.subjects[self.subject_of_row[row]].cycles[hash]
    }

    /// Queues a run unless it is known, and returns the chip's hash.
    fn ask(&mut self, row: usize, chip: Chip, settings: &[(String, String)]) -> u128 {
        let hash = xxh3_128(format!("{chip:?}").as_bytes());
        let subject = &mut self.subjects[self.subject_of_row[row]];
        if !subject.cycles.contains_key(&hash) && subject.waiting.iter().all(|run| run.hash != hash) {
            subject.waiting.push(Run { row, chip, hash, settings: settings.into() });
        }
        hash
    }

    fn run_waiting(&mut self) -> Result<()> {
        let outcomes = self.subjects.par_iter_mut().with_max_len(1).map(|subject| {
            let outcome = subject.run_waiting(self.table, self.on_run);
            // With nothing to fit there is no second run, and a long table need not fit in memory.
            subject.workload.take_if(|_| self.parameters.is_empty());
            outcome
        });
        // Collected first, so that the error is the same whichever thread meets its own sooner.
        outcomes.collect::<Vec<_>>().into_iter().collect()
    }
}

impl Subject {
    fn run_waiting(&mut self, table: &Table, on_run: &(dyn Fn() + Sync)) -> Result<()> {
        let workload = match &mut self.workload {
            Some(workload) => workload,
            absent => {
                let Row { trace, chip, line, .. } = &table.rows[self.first_row];
                let workload = trace.prepare(chip).map_err(|error| table.locate(*line, error))?;
                self.caveats = workload.caveats().clone();
                absent.insert(workload)
            }
        };
        let runs = std::mem::take(&mut self.waiting);
        let time = |run: &Run| workload.run(&run.chip).map(|stats| stats.cycles()).inspect(|_| on_run());
        let outcomes: Vec<_> = runs.par_iter().with_max_len(1).map(time).collect();
        for (run, outcome) in runs.iter().zip(outcomes) {
            let cycles = outcome.map_err(|error| {
                let error = run.settings.iter().fold(error, |error, (key, value)| error.at(format!("{key}={value}")));
                table.locate(table.rows[run.row].line, error)
            })?;
            self.cycles.insert(run.hash, cycles);
        }
        Ok(())
    }
}

impl Predictor for Runs<'_> {
    fn predict(&mut self, points: &[Point], rows: &[usize]) -> Result<Vec<Option<Vec<u64>>>> {
        let mut asked = Vec::new();
        for point in points {
            let settings = settings(self.parameters, point);
            // Every row must allow a point, also those that this fit leaves out and will be asked to predict.
            let chips = self.table.rows.iter().map(|row| row.chip_with(&self.table.chips[row.base].chip, &settings));
            let chips = chips.collect::<Result<Vec<_>>>().ok();
            let ask_all = |chips: Vec<Chip>| -> Vec<u128> {
                rows.iter().map(|&row| self.ask(row, chips[row].clone(), &settings)).collect()
            };
            asked.push(chips.map(ask_all));
        }
        self.run_waiting()?;
        let cycles = |hashes: Vec<u128>| rows.iter().zip(&hashes).map(|(&row, hash)| self.cycles(row, hash)).collect();
        Ok(asked.into_iter().map(|hashes| hashes.map(cycles)).collect())
    }
}

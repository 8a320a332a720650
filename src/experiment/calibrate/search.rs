//! The search for the keys with the least squared relative error.
//!
//! Cycles are a step function of most keys, and flat wherever a key is not the limit, so true derivatives are useless.
//! A scan of each key's whole range gets off the flats. A descent then takes Gauss-Newton steps on slopes measured over
//! a wide span, which narrows as it closes in. Which points are run never depends on the number of threads.

use std::collections::BTreeSet;

use super::Predictor;
use super::model::{Model, Trial, squared_errors};
use super::parameter::{Parameter, Point};
use crate::error::{Result, bail};

/// The distances over which slopes are measured, from a factor of 1.5 to 0.6%.
const SPANS: [f64; 4] = [0.4, 0.1, 0.025, 0.006];
/// How many spans a step may go.
const REACH: f64 = 4.0;
/// A fit whose rows are all about this near is finished.
const EXACT: f64 = 1e-5;
/// A change is progress if it leaves less than this share of the cost.
const PROGRESS: f64 = 0.98;
/// A guess far from the best trial is run if it leaves less than this share.
const PROMISE: f64 = 0.8;
/// The same for a step from the best trial itself.
const LEAST_PROMISE: f64 = 0.999;
/// After a move of less than this share of a span, the slopes are measured over the next narrower one.
const SHORT_MOVE: f64 = 0.9;
const MOST_ROUNDS: usize = 3;
const MOST_MODELS: usize = 24;
const MOST_STEPS_A_MODEL: usize = 5;
const MOST_REFINEMENTS: usize = 6;

pub struct Search<'a> {
    pub parameters: &'a [Parameter],
    measured: &'a [u64],
    /// The rows that count.
    rows: Vec<usize>,
    predictor: &'a mut dyn Predictor,
    tried: BTreeSet<Point>,
}

fn with(point: &Point, key: usize, value: u64) -> Point {
    let mut point = point.clone();
    point[key] = value;
    point
}

/// The first of those with the least cost.
fn cheapest(trials: impl IntoIterator<Item = Trial>) -> Option<Trial> {
    trials.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))
}

fn better(best: Trial, others: impl IntoIterator<Item = Trial>) -> Trial {
    cheapest(others).filter(|other| other.cost < best.cost).unwrap_or(best)
}

fn is_exact(trial: &Trial) -> bool {
    squared_errors(&trial.logs) <= EXACT * EXACT
}

impl<'a> Search<'a> {
    pub fn new(
        parameters: &'a [Parameter],
        measured: &'a [u64],
        rows: Vec<usize>,
        predictor: &'a mut dyn Predictor,
    ) -> Self {
        Self { parameters, measured, rows, predictor, tried: BTreeSet::new() }
    }

    pub fn into_tried(self) -> Vec<Point> {
        self.tried.into_iter().collect()
    }

    /// Leaves out the points that make an impossible chip.
    fn run(&mut self, points: Vec<Point>) -> Result<Vec<Trial>> {
        let predictions = self.predictor.predict(&points, &self.rows)?;
        let mut trials = Vec::new();
        for (point, cycles) in points.into_iter().zip(predictions) {
            let Some(cycles) = cycles else { continue };
            let ratios = cycles.iter().zip(&self.rows).map(|(&cycles, &row)| cycles as f64 / self.measured[row] as f64);
            self.tried.insert(point.clone());
            trials.push(Trial::new(self.parameters, point, ratios.map(libm::log).collect()));
        }
        Ok(trials)
    }

    fn best_of(&mut self, points: Vec<Point>) -> Result<Trial> {
        match cheapest(self.run(points)?) {
            Some(best) => Ok(best),
            None => bail!("the ranges of --fit start at a chip that is impossible; use --set to start at another"),
        }
    }

    pub fn fit(&mut self) -> Result<Trial> {
        let mut best = self.best_of(vec![self.parameters.iter().map(|parameter| parameter.start).collect()])?;
        for round in 0..MOST_ROUNDS {
            let before = best.cost;
            for key in 0..self.parameters.len() {
                best = if round == 0 { self.scan(best, key)? } else { self.escape(best, key)? };
            }
            if round > 0 && best.cost >= before * PROGRESS {
                break;
            }
            best = self.descend(best, &SPANS)?;
        }
        Ok(best)
    }

    /// Fits these rows, starting from the points that a fit to more rows has `tried`, whose runs cost nothing now.
    pub fn refit(&mut self, tried: &[Point]) -> Result<Trial> {
        let mut best = self.best_of(tried.into())?;
        // A key that only the other rows had settled goes back, or they would have helped to predict themselves.
        for (key, parameter) in self.parameters.iter().enumerate() {
            let undone = self.run(vec![with(&best.point, key, parameter.start)])?;
            best = better(best, undone);
        }
        self.descend(best, &SPANS[1..2])
    }

    fn scan(&mut self, best: Trial, key: usize) -> Result<Trial> {
        let line = self.line_through(&best, key, &Trial::clone)?;
        Ok(better(best, line))
    }

    /// Scans a key as if the others followed it, to leave a hollow that no key can leave alone.
    fn escape(&mut self, best: Trial, key: usize) -> Result<Trial> {
        if is_exact(&best) {
            return Ok(best);
        }
        let mut model = Model::new(self.parameters, &self.spans_around(&best, SPANS[0])?);
        let outlook = |trial: &Trial| model.step(trial, REACH * SPANS[0], Some(key));
        let line = self.line_through(&best, key, &outlook)?;
        let guess = cheapest(line.iter().filter(|trial| trial.point != best.point).map(outlook));
        let promising = guess.filter(|guess| guess.cost < best.cost * PROMISE);
        let mut found = self.run(promising.into_iter().map(|guess| guess.point).collect())?.pop();
        if let Some(start) = found.take() {
            found = Some(self.follow(&mut model, start, SPANS[0])?);
        }
        Ok(better(best, line.into_iter().chain(found)))
    }

    /// Tries one key across its range, and then between neighbours where the `outlook` from there is better.
    fn line_through(&mut self, best: &Trial, key: usize, outlook: &dyn Fn(&Trial) -> Trial) -> Result<Vec<Trial>> {
        if is_exact(best) {
            return Ok(Vec::new());
        }
        let parameter = &self.parameters[key];
        let values = [parameter.low, parameter.part_way(1.0 / 3.0), parameter.part_way(2.0 / 3.0), parameter.high];
        let mut line = self.run(values.map(|value| with(&best.point, key, value)).into())?;
        line.push(best.clone());
        for _ in 0..MOST_REFINEMENTS {
            line.sort_by_key(|trial| trial.point[key]);
            let least = line.iter().map(|trial| outlook(trial).cost).fold(f64::INFINITY, f64::min);
            let guesses = line.windows(2).flat_map(|pair| self.between(&pair[0], &pair[1], key));
            let judged = guesses.map(|guess| Trial { cost: outlook(&guess).cost, ..guess });
            let Some(guess) = cheapest(judged).filter(|guess| guess.cost < least * PROMISE) else { break };
            line.extend(self.run(vec![guess.point])?);
        }
        Ok(line)
    }

    /// Guesses on the straight line between two trials.
    fn between(&self, below: &Trial, above: &Trial, key: usize) -> Vec<Trial> {
        const SHARES: [f64; 13] = [0.01, 0.03, 0.06, 0.12, 0.25, 0.37, 0.5, 0.63, 0.75, 0.88, 0.94, 0.97, 0.99];
        let parameter = &self.parameters[key];
        let start = parameter.position(below.point[key]);
        let width = parameter.position(above.point[key]) - start;
        let at = |share: f64| {
            let logs = below.logs.iter().zip(&above.logs).map(|(below, above)| below + (above - below) * share);
            // Keeping away from the ends narrows the gap quickly even where one end lies on a flat.
            let value = parameter.value_at(start + width * share.clamp(0.33, 0.67));
            Trial::new(self.parameters, with(&below.point, key, value), logs.collect())
        };
        let is_new = |guess: &Trial| guess.point != below.point && guess.point != above.point;
        SHARES.into_iter().map(at).filter(|guess| width > SPANS[2] && is_new(guess)).collect()
    }

    /// For each key, the trials at `distance` below and above `centre`; the centre itself where there is none.
    pub fn spans_around(&mut self, centre: &Trial, distance: f64) -> Result<Vec<[Trial; 2]>> {
        let ends = |(key, parameter): (usize, &Parameter)| {
            let value = centre.point[key];
            [-distance, distance].map(|way| with(&centre.point, key, parameter.moved(value, way).unwrap_or(value)))
        };
        let ends: Vec<[Point; 2]> = self.parameters.iter().enumerate().map(ends).collect();
        let trials = self.run(ends.concat())?;
        let trial_at = |point: Point| trials.iter().find(|trial| trial.point == point).unwrap_or(centre).clone();
        Ok(ends.into_iter().map(|points| points.map(trial_at)).collect())
    }

    fn descend(&mut self, mut best: Trial, spans: &[f64]) -> Result<Trial> {
        let mut level = 0;
        for _ in 0..MOST_MODELS {
            let Some(&span) = spans.get(level).filter(|_| !is_exact(&best)) else { break };
            let centre = best.clone();
            let ends = self.spans_around(&centre, span)?;
            let mut model = Model::new(self.parameters, &ends);
            best = self.follow(&mut model, best, span)?;
            best = better(best, ends.concat());

            // The next value of a coarse key may pay only once the other keys have made up for it.
            let is_coarse = |&key: &usize| self.parameters[key].coarseness(centre.point[key]) > span;
            let shifted = (0..ends.len()).filter(is_coarse).flat_map(|key| ends[key].iter().map(move |end| (key, end)));
            let guesses = shifted.map(|(key, end)| model.step(end, REACH * SPANS[0], Some(key)));
            if let Some(guess) = cheapest(guesses).filter(|guess| guess.cost < best.cost * PROGRESS) {
                best = better(best, self.run(vec![guess.point])?);
            }

            let distance = model.distance(&centre.point, &best.point);
            if best.cost >= centre.cost * PROGRESS || distance < span * SHORT_MOVE {
                level += 1;
            }
        }
        Ok(best)
    }

    /// Steps on the model for as long as it promises progress. Each step is one point, and corrects the model.
    fn follow(&mut self, model: &mut Model, mut best: Trial, span: f64) -> Result<Trial> {
        let mut reach = REACH * span;
        for _ in 0..MOST_STEPS_A_MODEL {
            let guess = model.step(&best, reach, None);
            if is_exact(&best) || guess.cost >= best.cost * LEAST_PROMISE {
                break;
            }
            let distance = model.distance(&best.point, &guess.point);
            let trial = self.run(vec![guess.point])?.pop();
            trial.iter().for_each(|trial| model.learn(&best, trial));
            match trial.filter(|trial| trial.cost < best.cost) {
                Some(trial) => best = trial,
                None if distance <= span => break,
                None => reach = distance / 2.0,
            }
        }
        Ok(best)
    }
}

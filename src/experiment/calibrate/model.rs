//! A local model of the table: each row's log of predicted over measured, as a plane over the keys' positions.
//!
//! A row that one rate limits is exactly such a plane, so a step on the model often lands on the answer.

use super::parameter::{Parameter, Point};

/// The cost of moving a key by a factor of e from its start: that of an error of 0.02% in one row. It decides only
/// where the table does not.
const PULL: f64 = 4e-8;
const MOST_SWEEPS: usize = 20_000;

/// A point that has been run.
#[derive(Debug, Clone)]
pub struct Trial {
    pub point: Point,
    /// For each row, the logarithm of predicted over measured.
    pub logs: Vec<f64>,
    pub cost: f64,
}

impl Trial {
    pub fn new(parameters: &[Parameter], point: Point, logs: Vec<f64>) -> Self {
        let moves = parameters.iter().zip(&point).map(|(key, &value)| key.position(value) - key.position(key.start));
        let cost = squared_errors(&logs) + PULL * moves.map(|distance| distance * distance).sum::<f64>();
        Self { point, logs, cost }
    }
}

/// The sum of the squares of the relative errors.
pub fn squared_errors(logs: &[f64]) -> f64 {
    logs.iter().map(|&log| libm::expm1(log)).map(|error| error * error).sum()
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// The weights within `limits` whose sum of `columns` comes nearest to `target`, by projected Gauss-Seidel. Unlike a
/// factorisation it keeps to the limits, and needs no care for columns that are alike or zero.
pub fn least_squares(columns: &[Vec<f64>], target: &[f64], limits: &[[f64; 2]]) -> Vec<f64> {
    let products: Vec<Vec<f64>> = columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect();
    let wanted: Vec<f64> = columns.iter().map(|column| dot(column, target)).collect();
    let mut weights: Vec<f64> = limits.iter().map(|&[least, most]| 0f64.clamp(least, most)).collect();
    for _ in 0..MOST_SWEEPS {
        let mut largest_change = 0f64;
        for key in (0..columns.len()).filter(|&key| products[key][key] > 0.0) {
            let free = weights[key] + (wanted[key] - dot(&products[key], &weights)) / products[key][key];
            let weight = free.clamp(limits[key][0], limits[key][1]);
            largest_change = largest_change.max((weight - weights[key]).abs());
            weights[key] = weight;
        }
        if largest_change < 1e-9 {
            break;
        }
    }
    weights
}

pub struct Model<'a> {
    parameters: &'a [Parameter],
    /// For each key, each row's change for a unit of position.
    pub slopes: Vec<Vec<f64>>,
}

impl<'a> Model<'a> {
    /// `spans` has two trials for each key, which differ in that key alone.
    pub fn new(parameters: &'a [Parameter], spans: &[[Trial; 2]]) -> Self {
        let slope = |(key, [below, above]): (usize, &[Trial; 2])| {
            let width = parameters[key].position(above.point[key]) - parameters[key].position(below.point[key]);
            let rises = below.logs.iter().zip(&above.logs).map(|(below, above)| above - below);
            rises.map(|rise| if width > 0.0 { rise / width } else { 0.0 }).collect()
        };
        Self { parameters, slopes: spans.iter().enumerate().map(slope).collect() }
    }

    fn moves(&self, from: &Point, to: &Point) -> Vec<f64> {
        let keys = self.parameters.iter().enumerate();
        keys.map(|(key, parameter)| parameter.position(to[key]) - parameter.position(from[key])).collect()
    }

    /// The longest move of any key.
    pub fn distance(&self, from: &Point, to: &Point) -> f64 {
        self.moves(from, to).into_iter().map(f64::abs).fold(0.0, f64::max)
    }

    /// What the model expects of a point that has not been run.
    pub fn guess(&self, from: &Trial, point: Point) -> Trial {
        let mut logs = from.logs.clone();
        for (slopes, distance) in self.slopes.iter().zip(self.moves(&from.point, &point)) {
            logs.iter_mut().zip(slopes).for_each(|(log, slope)| *log += slope * distance);
        }
        Trial::new(self.parameters, point, logs)
    }

    /// Tilts the planes so that they pass through both trials: Broyden's update.
    pub fn learn(&mut self, from: &Trial, to: &Trial) {
        let moves = self.moves(&from.point, &to.point);
        let expected = self.guess(from, to.point.clone());
        let length = dot(&moves, &moves);
        for (slopes, distance) in self.slopes.iter_mut().zip(&moves).filter(|(_, distance)| **distance != 0.0) {
            // A row that has shown no sign of a key is not blamed on it.
            for (row, slope) in slopes.iter_mut().enumerate().filter(|(_, slope)| **slope != 0.0) {
                *slope += (to.logs[row] - expected.logs[row]) * distance / length;
            }
        }
    }

    /// The Gauss-Newton step, with no key moving further than `reach` and the key `held` not at all.
    pub fn step(&self, from: &Trial, reach: f64, held: Option<usize>) -> Trial {
        let pull = PULL.sqrt();
        let count = self.parameters.len();
        let mut target: Vec<f64> = from.logs.iter().map(|&log| -libm::expm1(log)).collect();
        let mut columns = Vec::new();
        let mut limits = Vec::new();
        for (key, parameter) in self.parameters.iter().enumerate() {
            let offset = |value| parameter.position(value) - parameter.position(from.point[key]);
            let rows = self.slopes[key].iter().zip(&from.logs).map(|(slope, &log)| slope * libm::exp(log));
            columns.push(rows.chain((0..count).map(|other| if other == key { pull } else { 0.0 })).collect());
            target.push(pull * offset(parameter.start));
            let reach = if held == Some(key) { 0.0 } else { reach };
            limits.push([offset(parameter.low).max(-reach), offset(parameter.high).min(reach)]);
        }
        // The coarsest key is rounded first, so that the finer ones can make up for it.
        let coarseness = |key: usize| self.parameters[key].coarseness(from.point[key]);
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| coarseness(b).total_cmp(&coarseness(a)));
        let mut point = from.point.clone();
        for key in order {
            let parameter = &self.parameters[key];
            let here = parameter.position(from.point[key]);
            let distance = least_squares(&columns, &target, &limits)[key];
            if distance != 0.0 {
                point[key] = parameter.value_at(here + distance);
            }
            limits[key] = [parameter.position(point[key]) - here; 2];
        }
        self.guess(from, point)
    }
}

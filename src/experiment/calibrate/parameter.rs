//! A key to be fitted, and the values that it may take.
//!
//! The search moves along a key's *position*, the logarithm of its value, so that a step means the same for a rate of
//! 0.02 and a clock of 300.

use std::str::FromStr;

use crate::chip::config::{Chip, Decimal};
use crate::error::{Error, Result, bail};
use crate::experiment::millionths::{self, text};

const ONE: u64 = Decimal::ONE;
/// The significant digits of a fitted decimal.
const DIGITS: u32 = 4;
/// A range from 0 has no logarithm, and is shifted by its end over this.
const SHIFT_DIVISOR: f64 = 16.0;

/// A value for each parameter, in millionths.
pub type Point = Vec<u64>;

/// `KEY=LOW..HIGH`, as `--fit` gives it.
#[derive(Debug, Clone)]
pub struct Bounds {
    key: String,
    low: u64,
    high: u64,
}

impl FromStr for Bounds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            let (key, range) = text.split_once('=')?;
            let (low, high) = range.split_once("..")?;
            Some(Self {
                key: key.trim().to_ascii_lowercase(),
                low: millionths::parse(low)?,
                high: millionths::parse(high)?,
            })
        };
        match parse() {
            None => bail!("it needs a key, `=` and a range, as in memory.latency=0..200"),
            Some(bounds) if bounds.low >= bounds.high => bail!("the range must end above its start"),
            Some(bounds) => Ok(bounds),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grid {
    Decimals,
    /// Of so many millionths.
    Multiples(u64),
    PowersOfTwo,
}

#[derive(Debug, Clone)]
pub struct Parameter {
    pub key: String,
    pub low: u64,
    pub high: u64,
    pub grid: Grid,
    /// Where the search starts, and where the key stays if the table says nothing of it.
    pub start: u64,
}

impl Parameter {
    pub fn all(bounds: &[Bounds], chip: &Chip) -> Result<Vec<Self>> {
        let mut parameters: Vec<Self> = Vec::new();
        for bounds in bounds {
            let place = format!("--fit {}={}..{}", bounds.key, text(bounds.low), text(bounds.high));
            if parameters.iter().any(|earlier| earlier.key == bounds.key) {
                bail!("{place}: the key is given twice");
            }
            parameters.push(Self::new(bounds, chip).map_err(|error| error.at(place))?);
        }
        Ok(parameters)
    }

    fn new(bounds: &Bounds, chip: &Chip) -> Result<Self> {
        let Bounds { key, low, high } = bounds.clone();
        let with = |value: u64| {
            let mut changed = chip.clone();
            changed.set(&key, &text(value)).map(|()| changed)
        };
        with(low)?;
        with(high)?;
        // The key itself tells its kind, by the values that it takes.
        let has_step = |step: u64| (1..=3).all(|count| with(high.min(low + count * step)).is_ok());
        let grid = match [1, ONE, 2 * ONE].into_iter().find(|&step| has_step(step)) {
            Some(1) => Grid::Decimals,
            Some(step) => Grid::Multiples(step),
            None => Grid::PowersOfTwo,
        };
        let own = chip.get(&key).and_then(|value| match value.as_str() {
            "true" => Some(ONE),
            "false" => Some(0),
            number => millionths::parse(number),
        });
        let mut parameter = Self { key, low, high, grid, start: low };
        parameter.start = own.map_or_else(|| parameter.part_way(0.5), |own| own.clamp(low, high));
        Ok(parameter)
    }

    fn shift(&self) -> f64 {
        if self.low == 0 { self.high as f64 / SHIFT_DIVISOR } else { 0.0 }
    }

    pub fn position(&self, value: u64) -> f64 {
        libm::log(value as f64 + self.shift())
    }

    /// The value nearest to a position.
    pub fn value_at(&self, position: f64) -> u64 {
        let exact = (libm::exp(position) - self.shift()).clamp(self.low as f64, self.high as f64);
        let value = match self.grid {
            Grid::Decimals => {
                let unit = last_digit(exact as u64);
                (exact / unit as f64).round() as u64 * unit
            }
            Grid::Multiples(step) => self.low + ((exact - self.low as f64) / step as f64).round() as u64 * step,
            Grid::PowersOfTwo => ONE << libm::log2(exact / ONE as f64).round() as u32,
        };
        value.clamp(self.low, self.high)
    }

    /// The value at a share of the way from the lowest position to the highest.
    pub fn part_way(&self, share: f64) -> u64 {
        self.value_at(self.position(self.low) * (1.0 - share) + self.position(self.high) * share)
    }

    /// The value about `distance` away, and at least the next one. `None` at the end of the range.
    pub fn moved(&self, value: u64, distance: f64) -> Option<u64> {
        let far = self.value_at(self.position(value) + distance);
        let (below, above) = match self.grid {
            Grid::Decimals => (value.saturating_sub(last_digit(value)), value + last_digit(value)),
            Grid::Multiples(step) => (value.saturating_sub(step), value + step),
            Grid::PowersOfTwo => (value / 2, value * 2),
        };
        let moved = if distance < 0.0 { far.min(below) } else { far.max(above) };
        Some(moved.clamp(self.low, self.high)).filter(|&moved| moved != value)
    }

    /// The distance from `value` to the next value.
    pub fn coarseness(&self, value: u64) -> f64 {
        let next = self.moved(value, f64::EPSILON).or_else(|| self.moved(value, -f64::EPSILON));
        (self.position(next.unwrap_or(value)) - self.position(value)).abs()
    }
}

/// The worth of the last significant digit.
fn last_digit(millionths: u64) -> u64 {
    10u64.pow((millionths.max(1).ilog10() + 1).saturating_sub(DIGITS))
}

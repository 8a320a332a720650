//! One varied key, as `--vary` gives it.

use std::fmt;
use std::str::FromStr;

use crate::chip::config::Decimal;
use crate::error::{Error, Result, bail};
use crate::experiment::millionths;

/// The most runs in a sweep: points times traces.
pub const MOST_RUNS: usize = 100_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Axis {
    pub key: String,
    /// Values, and ranges of them: `1..8`, `8..64:8` in steps, or `1..64:x2` in multiples.
    items: Vec<String>,
}

impl FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((key, list)) = text.split_once('=') else {
            bail!("it needs a key, `=` and values, as in fifo.depth=1,2,4");
        };
        let items: Vec<String> = list.split(',').map(|item| item.trim().into()).collect();
        if items.iter().any(String::is_empty) {
            bail!("a value is missing");
        }
        items.iter().try_for_each(|item| Range::parse(item).map(drop))?;
        Ok(Self { key: key.trim().to_ascii_lowercase(), items })
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}={}", self.key, self.items.join(","))
    }
}

impl Axis {
    pub fn values(&self) -> Result<Vec<String>> {
        let mut values = Vec::new();
        for item in &self.items {
            match Range::parse(item)? {
                Some(range) => values.extend(range.values().take(MOST_RUNS + 1)),
                None => values.push(item.clone()),
            }
            if values.len() > MOST_RUNS {
                bail!("--vary {self}: a sweep can have at most {MOST_RUNS} runs");
            }
        }
        Ok(values)
    }
}

/// All in millionths.
struct Range {
    first: u64,
    last: u64,
    step: u64,
    multiplies: bool,
}

impl Range {
    /// `None` for a plain value.
    fn parse(item: &str) -> Result<Option<Self>> {
        let number = millionths::parse;
        let dashed = item.split_once('-').filter(|(first, _)| number(first).is_some());
        let Some((first, rest)) = item.split_once("..").or(dashed) else { return Ok(None) };
        let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
        let factor = step.strip_prefix(['x', '*']);
        let (Some(first), Some(last), Some(step)) = (number(first), number(last), number(factor.unwrap_or(step)))
        else {
            bail!("`{item}` is not a range such as 1..8, 8..64:8 or 1..64:x2");
        };
        let range = Self { first, last, step, multiplies: factor.is_some() };
        if first > last || range.after(first).is_some_and(|second| second <= first) {
            bail!("the range `{item}` never reaches its end");
        }
        Ok(Some(range))
    }

    fn after(&self, value: u64) -> Option<u64> {
        let product = u128::from(value) * u128::from(self.step) / u128::from(Decimal::ONE);
        if self.multiplies { product.try_into().ok() } else { value.checked_add(self.step) }
    }

    fn values(&self) -> impl Iterator<Item = String> {
        let all = std::iter::successors(Some(self.first), |&value| self.after(value));
        all.take_while(|&value| value <= self.last).map(millionths::text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Result<String> {
        Ok(text.parse::<Axis>()?.values()?.join(" "))
    }

    #[test]
    fn ranges_include_their_end_and_are_exact() {
        assert_eq!(values("k=1..3,8-10,32x16,row-hit-first").unwrap(), "1 2 3 8 9 10 32x16 row-hit-first");
        assert_eq!(values("k=0..0.3:0.1").unwrap(), "0 0.1 0.2 0.3");
        assert_eq!(values("k=0.25..5:x2").unwrap(), "0.25 0.5 1 2 4");
    }

    #[test]
    fn endless_and_enormous_ranges_are_refused() {
        for text in ["k", "k=", "k=1,,2", "k=4..1", "k=0..8:x2", "k=1..8:x1", "k=1..8:0", "k=1..x", "k=1..4000000000"] {
            assert!(values(text).is_err(), "{text}");
        }
    }
}

//! Lists of numbers such as `1,9,35-47`, which choose frames, calls and cycles.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::error::{Error, Result, bail};

/// The end of a range that runs to the end of the trace.
const OPEN: u64 = u64::MAX;

/// A set of numbers, never empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection {
    /// Sorted, with a gap between each two.
    ranges: Vec<RangeInclusive<u64>>,
}

impl Selection {
    pub fn all() -> Self {
        Self { ranges: vec![0..=OPEN] }
    }

    /// The least member that is not below `number`.
    pub fn first_from(&self, number: u64) -> Option<u64> {
        let place = self.ranges.partition_point(|range| *range.end() < number);
        self.ranges.get(place).map(|range| number.max(*range.start()))
    }

    /// The greatest member, unless the selection runs to the end.
    pub fn last(&self) -> Option<u64> {
        self.ranges.last().map(|range| *range.end()).filter(|&end| end != OPEN)
    }

    /// The first number that was asked for and is not below `count`. An open range asks only for its start.
    pub fn first_missing(&self, count: u64) -> Option<u64> {
        let asked_end = |range: &RangeInclusive<u64>| if *range.end() == OPEN { *range.start() } else { *range.end() };
        let missing = self.ranges.iter().find(|range| asked_end(range) >= count)?;
        (*self != Self::all()).then(|| count.max(*missing.start()))
    }
}

/// Reads `9`, `35-47` or `35-`.
pub fn parse_range(item: &str) -> Result<RangeInclusive<u64>> {
    let number = |text: &str| text.trim().parse().ok().filter(|&number| number != OPEN);
    let bounds = match item.split_once('-').or_else(|| item.split_once("..")) {
        Some((first, "")) => number(first).zip(Some(OPEN)),
        Some((first, last)) => number(first).zip(number(last)),
        None => number(item).zip(number(item)),
    };
    match bounds {
        None => bail!("`{item}` is not a number such as 9, or a range such as 35-47 or 35-"),
        Some((first, last)) if first > last => bail!("the range `{item}` runs backwards"),
        Some((first, last)) => Ok(first..=last),
    }
}

impl FromStr for Selection {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("all") {
            return Ok(Self::all());
        }
        let mut ranges = text.split(',').map(|item| parse_range(item.trim())).collect::<Result<Vec<_>>>()?;
        ranges.sort_by_key(|range| *range.start());
        ranges.dedup_by(|later, earlier| {
            let touches = *later.start() <= earlier.end().saturating_add(1);
            if touches {
                *earlier = *earlier.start()..=*earlier.end().max(later.end());
            }
            touches
        });
        Ok(Self { ranges })
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::all() {
            return formatter.write_str("all");
        }
        let item = |range: &RangeInclusive<u64>| match (*range.start(), *range.end()) {
            (first, OPEN) => format!("{first}-"),
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        formatter.write_str(&self.ranges.iter().map(item).collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Selection {
        text.parse().unwrap()
    }

    #[test]
    fn items_are_sorted_and_merged() {
        let selection = parse("9, 1,3-5,4-6,7,20-");
        assert_eq!(selection.to_string(), "1,3-7,9,20-");
        assert_eq!(
            (0..12).filter(|&number| selection.first_from(number) == Some(number)).collect::<Vec<_>>(),
            [1, 3, 4, 5, 6, 7, 9]
        );
        assert_eq!((selection.last(), parse("2,8").last()), (None, Some(8)));
    }

    #[test]
    fn what_is_missing_is_the_first_number_past_the_end() {
        assert_eq!(parse("1,9").first_missing(10), None);
        assert_eq!(parse("1,9").first_missing(5), Some(9));
        assert_eq!(parse("3-9").first_missing(5), Some(5));
        assert_eq!(parse("3-").first_missing(5), None);
        assert_eq!(parse("5-").first_missing(5), Some(5));
        assert_eq!(Selection::all().first_missing(0), None);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "1,,2", "-3", "5-2", "1.5", "x", "99999999999999999999"] {
            assert!(text.parse::<Selection>().is_err(), "{text}");
        }
    }
}

//! Lists of numbers such as `1,9,35-47,100-5000:100`, which choose frames, calls and cycles.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::error::{Error, Result, bail};

/// The end of a range that runs to the end of the trace.
const OPEN: u64 = u64::MAX;

/// Every `step`th number from `first`. Unless it is open, `last` is one of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    first: u64,
    last: u64,
    step: u64,
}

impl Item {
    fn first_from(&self, number: u64) -> Option<u64> {
        let distance = number.saturating_sub(self.first).checked_next_multiple_of(self.step)?;
        self.first.checked_add(distance).filter(|&member| member <= self.last && member != OPEN)
    }

    fn parse(text: &str) -> Result<Self> {
        let (range, step) = text.split_once(':').unwrap_or((text, "1"));
        let Some(step) = step.trim().parse().ok().filter(|&step: &u64| step > 0) else {
            bail!("the step in `{text}` must be a whole number above 0, as in 100-5000:100");
        };
        let range = if range.trim().eq_ignore_ascii_case("all") { 0..=OPEN } else { parse_range(range.trim())? };
        let (first, end) = range.into_inner();
        if first == end && step > 1 && !text.contains(['-', '.']) {
            bail!("a step needs a range before it, as in 100-5000:100, and `{text}` has none");
        }
        let last = if end == OPEN { OPEN } else { end - (end - first) % step };
        Ok(Self { first, last, step: if first == last { 1 } else { step } })
    }
}

/// A set of numbers, never empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection {
    /// Sorted. Those with a step may overlap others.
    items: Vec<Item>,
}

impl Selection {
    pub fn all() -> Self {
        Self { items: vec![Item { first: 0, last: OPEN, step: 1 }] }
    }

    /// The least member that is not below `number`.
    pub fn first_from(&self, number: u64) -> Option<u64> {
        self.items.iter().filter_map(|item| item.first_from(number)).min()
    }

    /// The greatest member, unless the selection runs to the end.
    pub fn last(&self) -> Option<u64> {
        self.items.iter().map(|item| item.last).max().filter(|&last| last != OPEN)
    }

    /// The first number that was asked for and is not below `count`. An open range asks only for its start.
    pub fn first_missing(&self, count: u64) -> Option<u64> {
        let asks_beyond = |item: &&Item| item.last != OPEN || item.first >= count;
        let missing = self.items.iter().filter(asks_beyond).filter_map(|item| item.first_from(count)).min();
        missing.filter(|_| *self != Self::all())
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
        let mut items = text.split(',').map(|item| Item::parse(item.trim())).collect::<Result<Vec<_>>>()?;
        items.sort();
        items.dedup_by(|later, earlier| {
            let joins = later.step == 1 && earlier.step == 1 && later.first <= earlier.last.saturating_add(1);
            if joins {
                earlier.last = earlier.last.max(later.last);
            }
            joins
        });
        Ok(Self { items })
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::all() {
            return formatter.write_str("all");
        }
        let item = |&Item { first, last, step }: &Item| {
            let step = if step > 1 { format!(":{step}") } else { String::new() };
            match last {
                OPEN => format!("{first}-{step}"),
                _ if first == last => first.to_string(),
                _ => format!("{first}-{last}{step}"),
            }
        };
        formatter.write_str(&self.items.iter().map(item).collect::<Vec<_>>().join(","))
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
    fn a_step_counts_from_the_start_of_its_range() {
        let selection = parse("10-35:10, 12,25-:7,3-4:5");
        let members = std::iter::successors(selection.first_from(0), |last| selection.first_from(last + 1));
        assert_eq!(members.take(8).collect::<Vec<_>>(), [3, 10, 12, 20, 25, 30, 32, 39]);
        assert_eq!(selection.to_string(), "3,10-30:10,12,25-:7");
        assert_eq!(parse("all:50"), parse("0-:50"));
        assert_eq!([25, 31].map(|count| parse("10-35:10").first_missing(count)), [Some(30), None]);
        assert_eq!(parse("1-:18446744073709551615").first_from(2), None);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "1,,2", "-3", "5-2", "1.5", "x", "1-9:0", "1-9:", "5:2", "1-9:2:2", "99999999999999999999"] {
            assert!(text.parse::<Selection>().is_err(), "{text}");
        }
    }
}

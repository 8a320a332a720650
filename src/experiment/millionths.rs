//! The value of a numeric key as a whole number of millionths, in which steps, doublings and comparisons are exact.

use crate::chip::config::{Decimal, Setting};

pub fn parse(text: &str) -> Option<u64> {
    Decimal::parse(text.trim(), &(0..=u32::MAX)).map(|number| number.millionths)
}

/// As [`Chip::set`](crate::Chip::set) takes it.
pub fn text(millionths: u64) -> String {
    Decimal { millionths }.to_string()
}

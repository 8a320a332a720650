//! The words of one line, and the numbers in them.

use std::fmt::Display;

use super::NONE;
use crate::chip::number::Real;
use crate::error::{Error, Result};
use crate::text::{Line, parse_integer, shorten};

/// A line, read from left to right. Spaces part the words, and so does a comma before a space.
#[derive(Clone)]
pub struct Words<'a> {
    pub line: Line<'a>,
    rest: &'a str,
    /// The word taken last, where errors point.
    last: &'a str,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let rest = self.rest.trim_start();
        let length = match rest.strip_prefix('"') {
            Some(quoted) => quoted.find('"').map_or(rest.len(), |length| length + 2),
            None => rest.find(|letter: char| letter.is_whitespace() || letter == '#').unwrap_or(rest.len()),
        };
        if length == 0 {
            return None;
        }
        let word;
        (word, self.rest) = rest.split_at(length);
        self.last = word.strip_suffix(',').filter(|word| !word.is_empty()).unwrap_or(word);
        Some(self.last)
    }
}

impl<'a> Words<'a> {
    pub fn new(line: Line<'a>) -> Self {
        Self { line, rest: line.text, last: line.text }
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    pub fn is_empty(&self) -> bool {
        self.rest.trim_start().chars().next().is_none_or(|letter| letter == '#')
    }

    /// The word taken last, as a message should quote it.
    pub fn last_word(&self) -> String {
        shorten(self.last)
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.line.error(self.last, cause)
    }

    /// An error that underlines the whole line.
    pub fn line_error(&self, cause: impl Display) -> Error {
        self.line.error(self.line.text, cause)
    }

    /// The error for a last word that is not `what`.
    pub fn expected(&self, what: impl Display) -> Error {
        let word = self.last_word();
        if word.contains(',') && word.contains(|letter: char| letter.is_ascii_digit()) {
            return self.error(format_args!(
                "the comma in `{word}` is ambiguous; write a decimal point, or put spaces between numbers"
            ));
        }
        self.error(format_args!("expected {what}, not `{word}`"))
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| self.error(format_args!("expected {what} after this")))
    }

    /// Takes the next word if it is `keyword`.
    pub fn accept(&mut self, keyword: &str) -> bool {
        self.peek().is_some_and(|word| word.eq_ignore_ascii_case(keyword)) && self.next().is_some()
    }

    pub fn finish(&mut self) -> Result<()> {
        self.next().map_or(Ok(()), |_| Err(self.expected("the end of the line")))
    }

    /// Reads something that may be left out at the end of the line.
    pub fn or<T>(&mut self, default: T, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.is_empty() { Ok(default) } else { read(self) }
    }

    /// The position of the next word among `names`.
    pub fn choice(&mut self, what: &str, names: &[&str]) -> Result<usize> {
        match self.next() {
            Some(word) => self.line.choose(what, word, names),
            None => Err(self.error(format_args!("expected one of {} after this", names.join(", ")))),
        }
    }

    /// The next of the `names` that may follow a statement's fixed part, in any order.
    pub fn option(&mut self, names: &[&'static str]) -> Result<Option<&'static str>> {
        self.or(None, |words| Ok(Some(names[words.choice("option", names)?])))
    }

    /// Bits joined by `|`, or `none`.
    pub fn flags(&mut self, names: &[&str]) -> Result<i64> {
        let parts = self.word("a bit's name")?.split('|');
        let mut parts = parts.filter(|part| !part.is_empty() && !part.eq_ignore_ascii_case(NONE));
        parts.try_fold(0, |bits, part| Ok(bits | 1 << self.line.choose("bit", part, names)?))
    }

    pub fn integer(&mut self, least: i64, most: i64) -> Result<i64> {
        let number = parse_integer(self.word("a whole number")?).filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| self.expected(format_args!("a whole number from {least} to {most}")))
    }

    pub fn unsigned(&mut self) -> Result<u32> {
        Ok(self.integer(0, u32::MAX.into())? as u32)
    }

    /// The nearest [`Real`], with no detour through floating point.
    pub fn real(&mut self) -> Result<Real> {
        let word = self.word("a number")?;
        word.parse().map_err(|_| self.expected("a number from -2147483648 to 2147483647"))
    }

    /// A number that may be `nan` or `inf`, as data may be.
    pub fn any_float<T: std::str::FromStr>(&mut self) -> Result<T> {
        self.word("a number")?.parse().map_err(|_| self.expected("a number"))
    }

    pub fn float(&mut self) -> Result<f64> {
        let number: f64 = self.any_float()?;
        if number.is_finite() { Ok(number) } else { Err(self.expected("a finite number")) }
    }

    pub fn floats<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.float()?;
        }
        Ok(numbers)
    }

    /// `WxH`, or with `sides` = 3 also `WxHxD`. Gives `layers` for a third side that is left out.
    pub fn size(&mut self, sides: usize, layers: u32) -> Result<[u32; 3]> {
        let parts = self.word("a size such as 640x480")?.split(['x', 'X', '×']).map(|side| side.parse().ok());
        match parts.collect::<Option<Vec<u32>>>().as_deref() {
            Some(&[width, height]) => Ok([width, height, layers]),
            Some(&[width, height, layers]) if sides == 3 => Ok([width, height, layers]),
            _ => Err(self.expected("a size such as 640x480")),
        }
    }
}

/// Appends the bytes that pairs of hexadecimal digits spell.
pub fn parse_hex(word: &str, bytes: &mut Vec<u8>) -> Option<()> {
    let (pairs, []) = word.as_bytes().as_chunks() else { return None };
    let digit = |byte: u8| char::from(byte).to_digit(16);
    for &[high, low] in pairs {
        bytes.push((digit(high)? << 4 | digit(low)?) as u8);
    }
    Some(())
}

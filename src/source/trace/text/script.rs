//! The lines of a trace in the order in which they run. Only the lines inside a `repeat` are kept.

use std::io::Read;

use super::words::Words;
use crate::error::Result;
use crate::text::{Line, Lines};

/// The text of one `repeat`, were it written out.
const MAX_REPEATED_BYTES: u64 = 1 << 26;
const MAX_NESTING: usize = 16;

/// A line that is not blank.
#[derive(Clone)]
pub struct Row {
    pub number: u32,
    text: String,
}

impl Row {
    pub fn words(&self) -> Words<'_> {
        Words::new(Line { number: self.number, text: &self.text })
    }
}

struct Repeat {
    opening: Row,
    /// Where its body starts on the tape.
    start: usize,
    turns_left: u64,
    /// `bytes_run` when this turn began.
    bytes_before: u64,
}

pub struct Script {
    lines: Lines<Box<dyn Read + Send>>,
    tape: Vec<Row>,
    position: usize,
    repeats: Vec<Repeat>,
    bytes_run: u64,
}

impl Script {
    pub fn new(input: Box<dyn Read + Send>) -> Self {
        Self { lines: Lines::new(input), tape: Vec::new(), position: 0, repeats: Vec::new(), bytes_run: 0 }
    }

    pub fn next(&mut self) -> Result<Option<Row>> {
        let row = match self.tape.get(self.position) {
            Some(row) => row.clone(),
            None => match (self.read()?, self.repeats.last()) {
                (Some(row), _) => row,
                (None, Some(repeat)) => return Err(repeat.opening.words().error("this has no `end`")),
                (None, None) => return Ok(None),
            },
        };
        if let Some(outermost) = self.repeats.first() {
            self.bytes_run += row.text.len() as u64 + 1;
            outermost.check(self.bytes_run)?;
            if self.position == self.tape.len() {
                self.tape.push(row.clone());
            }
            self.position += 1;
        }
        Ok(Some(row))
    }

    fn read(&mut self) -> Result<Option<Row>> {
        let mut text = String::new();
        while let Some(number) = self.lines.read_into(&mut text)? {
            if !Words::new(Line { number, text: &text }).is_empty() {
                return Ok(Some(Row { number, text }));
            }
        }
        Ok(None)
    }

    /// Gives each line up to `end` to `read`, which must use all of it. `opening` is the line that began the block.
    pub fn block(&mut self, opening: &mut Words, mut read: impl FnMut(&mut Words) -> Result<()>) -> Result<()> {
        opening.finish()?;
        while let Some(row) = self.next()? {
            let mut words = row.words();
            if words.accept("end") {
                return words.finish();
            }
            read(&mut words)?;
            words.finish()?;
        }
        Err(opening.line_error("this has no `end`"))
    }

    pub fn begin_repeat(&mut self, words: &mut Words) -> Result<()> {
        if self.repeats.len() == MAX_NESTING {
            return Err(words.error(format_args!("repeats may be nested at most {MAX_NESTING} deep")));
        }
        let turns_left = words.integer(1, u32::MAX.into())? as u64;
        let opening = Row { number: words.line.number, text: words.line.text.into() };
        self.repeats.push(Repeat { opening, start: self.position, turns_left, bytes_before: self.bytes_run });
        Ok(())
    }

    pub fn end_repeat(&mut self, words: &Words) -> Result<()> {
        let Some(repeat) = self.repeats.last_mut() else {
            return Err(words.error("this `end` closes nothing"));
        };
        repeat.check(self.bytes_run)?;
        repeat.turns_left -= 1;
        if repeat.turns_left > 0 {
            self.position = repeat.start;
            repeat.bytes_before = self.bytes_run;
            return Ok(());
        }
        self.repeats.pop();
        if self.repeats.is_empty() {
            self.tape.clear();
            self.position = 0;
        }
        Ok(())
    }
}

impl Repeat {
    /// Every turn is as long as this one, so a repeat that is too long is refused during its first.
    fn check(&self, bytes_run: u64) -> Result<()> {
        if (bytes_run - self.bytes_before).saturating_mul(self.turns_left) > MAX_REPEATED_BYTES {
            let limit = MAX_REPEATED_BYTES >> 20;
            return Err(self.opening.words().error(format_args!("written out, this is past the limit of {limit} MiB")));
        }
        Ok(())
    }
}

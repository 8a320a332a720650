//! The line syntax that OBJ, MTL and text STL files share.

use std::fs::File;
use std::path::Path;

use crate::error::{Error, Result};
use crate::text::{Line, Lines, MAX_LINE_BYTES, shorten};

pub struct Statement<'a> {
    pub line: Line<'a>,
    /// In lower case.
    pub keyword: &'a str,
    /// What follows the keyword, trimmed, without any comment.
    pub rest: &'a str,
}

/// Calls `visit` for each line that is not blank or a comment. A line that ends in a backslash goes on in the next.
pub fn for_each(path: &Path, mut visit: impl FnMut(&Statement) -> Result<()>) -> Result<()> {
    let mut read = || -> Result<()> {
        let mut lines = Lines::new(File::open(path).map_err(Error::new)?);
        let mut text = String::new();
        let mut keyword = String::new();
        while let Some(number) = lines.read_into(&mut text)? {
            join_continued(&mut text, number, &mut lines)?;
            let content = without_comment(&text).trim_start();
            let (first, rest) = content.split_once(char::is_whitespace).unwrap_or((content, ""));
            first.clone_into(&mut keyword);
            keyword.make_ascii_lowercase();
            if !first.is_empty() {
                visit(&Statement { line: Line { number, text: &text }, keyword: &keyword, rest: rest.trim_start() })?;
            }
        }
        Ok(())
    };
    read().map_err(|error| error.in_file(path))
}

/// Appends to `text`, which is line `number`, the lines that continue it.
fn join_continued(text: &mut String, number: u32, lines: &mut Lines<File>) -> Result<()> {
    let mut more = String::new();
    // Where the latest line starts. Searching the whole text each time would take n² steps.
    let mut latest = 0;
    while let Some(kept) = without_comment(&text[latest..]).strip_suffix('\\').map(str::len)
        && lines.read_into(&mut more)?.is_some()
    {
        text.truncate(latest + kept);
        text.push(' ');
        latest = text.len();
        text.push_str(&more);
        if text.len() > MAX_LINE_BYTES {
            return Err(Line { number, text }.error("", "the continued line passes the limit of 1 MiB"));
        }
    }
    Ok(())
}

/// A `#` straight after a letter belongs to a name, as in `Material#25`.
fn without_comment(text: &str) -> &str {
    if !text.contains('#') {
        return text.trim_end();
    }
    let keyword = text.split_whitespace().next().unwrap_or_default();
    let names_material = ["usemtl", "newmtl"].iter().any(|name| name.eq_ignore_ascii_case(keyword));
    let starts_comment = |&(at, _): &(usize, &str)| {
        // 3ds Max writes names such as `Material #25`.
        let is_numbered = names_material && text[at + 1..].starts_with(|next: char| next.is_ascii_digit());
        !is_numbered && !text[..at].ends_with(|last: char| last.is_alphabetic() || last == '_')
    };
    text[..text.match_indices('#').find(starts_comment).map_or(text.len(), |(at, _)| at)].trim_end()
}

impl Statement<'_> {
    pub fn number(&self, word: &str) -> Result<f64> {
        match word.parse::<f64>() {
            Ok(number) if number.abs() <= f64::from(f32::MAX) => Ok(number),
            _ if word.contains(',') => Err(self.line.error(word, "numbers take a decimal point and no commas")),
            _ => Err(self.line.error(word, format_args!("`{}` is not a finite number", shorten(word)))),
        }
    }

    /// From `least` to `N` numbers, padded with zeros, and their count.
    pub fn numbers<const N: usize>(&self, least: usize) -> Result<([f64; N], usize)> {
        let mut numbers = [0.0; N];
        let mut count = 0;
        for word in self.rest.split_whitespace() {
            let too_many = || self.line.error(word, format_args!("`{}` takes at most {N} numbers", self.keyword));
            *numbers.get_mut(count).ok_or_else(too_many)? = self.number(word)?;
            count += 1;
        }
        if count < least {
            return Err(self.error(format_args!("`{}` needs {least} or more numbers, not {count}", self.keyword)));
        }
        Ok((numbers, count))
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.line.error(self.line.text, cause)
    }
}

//! Errors that show the line at fault.

use std::fmt::Display;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::error::{Error, Result, check_version, nearest};

/// Up to this many choices are listed after a wrong one.
const FEW: usize = 16;

/// One line of a file, for errors to point into.
#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    pub number: u32,
    pub text: &'a str,
}

impl Line<'_> {
    /// `line N: cause`, then the line with `word` underlined. If `word` is not a slice of the line, all of it is.
    pub fn error(&self, word: &str, cause: impl Display) -> Error {
        let start = word.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let is_inside = start <= self.text.len() && word.len() <= self.text.len() - start;
        let span = if is_inside { start..start + word.len() } else { 0..self.text.len() };
        // Only the neighbourhood of the word is shown, since a line of data may be very long.
        let from = self.text.floor_char_boundary(span.start.saturating_sub(60));
        let to = self.text.floor_char_boundary(span.start + 100);
        let underline = AnnotationKind::Primary.span(span.start - from..span.end.min(to) - from);
        let snippet = Snippet::source(&self.text[from..to]).line_start(self.number as usize).annotation(underline);
        let picture = Renderer::plain().term_width(200).render(&[Group::with_level(Level::ERROR).element(snippet)]);
        Error::new(format_args!("line {}: {cause}\n{picture}", self.number))
    }

    /// The error for a mistyped name, with the nearest valid one. `what` is a noun such as `register`.
    pub fn unknown<S: AsRef<str>>(&self, what: &str, word: &str, names: impl IntoIterator<Item = S>) -> Error {
        let names: Vec<S> = names.into_iter().collect();
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        let all = if (2..=FEW).contains(&names.len()) { format!(", of {}", names.join(", ")) } else { String::new() };
        let cure = super::spelling::cure(what, word).map(|cure| format!("; use {cure}"));
        let hint = cure.or_else(|| nearest(word, names).map(|name| format!("; the nearest is `{name}`{all}")));
        self.error(word, format_args!("there is no {what} `{}`{}", shorten(word), hint.unwrap_or_default()))
    }

    /// The position of `word` among `names`, in any letter case, or as OpenGL spells it.
    pub fn choose(&self, what: &str, word: &str, names: &[&str]) -> Result<usize> {
        super::spelling::position(word, names).ok_or_else(|| self.unknown(what, word, names))
    }

    /// Accepts the version of a format, from 1 to `newest`.
    pub fn check_version(&self, format: &str, word: &str, newest: u32) -> Result<()> {
        match word.parse() {
            Ok(version) => check_version(format, version, newest).map_err(|error| self.error(word, error)),
            Err(_) => Err(self.error(word, format_args!("the version must be a whole number, such as {newest}"))),
        }
    }
}

/// The error for the bytes `span` of a whole decoded text.
pub fn error_at(text: &str, span: Range<usize>, cause: impl Display) -> Error {
    let start = text.floor_char_boundary(span.start);
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let line = Line { number: text[..start].matches('\n').count() as u32 + 1, text: &text[line_start..line_end] };
    line.error(&text[start..text.floor_char_boundary(span.end.clamp(start, line_end))], cause)
}

/// As much of a word as a message should quote, with control and invisible characters spelled out.
pub fn shorten(word: &str) -> String {
    let spell =
        |letter: char| if letter.is_ascii_graphic() { letter.into() } else { letter.escape_debug().to_string() };
    word.chars().take(48).map(spell).chain(word.chars().nth(48).map(|_| "…".into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_underlines_its_word() {
        let error = error_at("one\nset colr 1\n", 8..12, "wrong");
        assert_eq!(error.to_string(), "line 2: wrong\n  |\n2 | set colr 1\n  |     ^^^^");
    }
}

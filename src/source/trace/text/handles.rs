//! Names for buffers and images.

use std::collections::{BTreeMap, BTreeSet};

use super::NONE;
use super::words::Words;
use crate::chip::command::Handle;
use crate::error::Result;

/// A new name takes the number after the highest so far.
#[derive(Default)]
pub struct Handles {
    by_name: BTreeMap<String, Handle>,
    named: BTreeSet<Handle>,
    highest: u32,
}

impl Handles {
    /// Reads the name or number of something that is being made.
    pub fn define(&mut self, words: &mut Words) -> Result<Handle> {
        if !is_number(words) {
            let name = words.word("a name")?;
            if name.eq_ignore_ascii_case(NONE) || !name.starts_with(|letter: char| letter.is_alphabetic()) {
                return Err(words.expected("a name that starts with a letter and is not `none`"));
            }
            return self.named(name, words);
        }
        let handle = Handle(words.unsigned()?);
        if self.named.contains(&handle) {
            return Err(words.error("a name has taken this number already; use a name here too"));
        }
        self.highest = self.highest.max(handle.0);
        Ok(handle)
    }

    /// The handle of a name, which need not be known yet. A name with a space in it cannot clash with a user's.
    pub fn named(&mut self, name: &str, words: &Words) -> Result<Handle> {
        let name = name.to_lowercase();
        if let Some(&handle) = self.by_name.get(&name) {
            return Ok(handle);
        }
        self.highest = self.highest.checked_add(1).ok_or_else(|| words.error("no number is left for this name"))?;
        self.by_name.insert(name, Handle(self.highest));
        self.named.insert(Handle(self.highest));
        Ok(Handle(self.highest))
    }

    pub fn find(&self, name: &str) -> Option<Handle> {
        self.by_name.get(&name.to_lowercase()).copied()
    }

    /// The names that a user can write.
    pub fn names(&self) -> impl Iterator<Item = (&str, Handle)> {
        self.by_name.iter().filter(|(name, _)| !name.contains(' ')).map(|(name, handle)| (name.as_str(), *handle))
    }

    /// Reads a known name, a number or `none`.
    pub fn read(&self, words: &mut Words) -> Result<Handle> {
        if is_number(words) {
            return words.unsigned().map(Handle);
        }
        if words.accept(NONE) {
            return Ok(Handle::NONE);
        }
        let name = words.word("a buffer or an image")?;
        self.find(name).ok_or_else(|| words.line.unknown("buffer or image", name, self.names().map(|(name, _)| name)))
    }
}

pub fn is_number(words: &Words) -> bool {
    words.peek().is_some_and(|word| word.starts_with(|letter: char| letter.is_ascii_digit() || "+-".contains(letter)))
}

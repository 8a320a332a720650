//! Reads a text trace a statement at a time, and hands each to the function that knows it.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use super::calls::SIGNATURES;
use super::geometry::Geometry;
use super::handles::Handles;
use super::script::Script;
use super::transforms::{self, Transforms};
use super::words::Words;
use super::{MARK, VERSION};
use crate::chip::command::Numbered;
use crate::error::{Error, Result, bail};
use crate::source::{Encoder, Source};

type Statement = fn(&mut Reader, &mut Words) -> Result<()>;

/// The statements besides the built-in routines and the matrix helpers.
const STATEMENTS: &[(&str, Statement)] = &[
    ("set", Reader::set),
    ("enable", |reader, words| reader.switch(words, true)),
    ("disable", |reader, words| reader.switch(words, false)),
    ("place", Reader::place),
    ("matrix", Reader::matrix),
    ("buffer", Reader::buffer),
    ("image", Reader::image),
    ("destroy", Reader::destroy),
    ("write_buffer", Reader::write_buffer),
    ("write_image", Reader::write_image),
    ("window", Reader::window),
    ("texture", Reader::texture),
    ("begin", Reader::begin),
    ("mesh", Reader::mesh),
    ("shape", Reader::shape),
    ("patches", Reader::patches),
    ("draw", Reader::draw),
    ("call", Reader::call),
    ("repeat", |reader, words| reader.script.begin_repeat(words)),
    ("end", |reader, words| reader.script.end_repeat(words)),
];

/// Reads a text trace, a command at a time.
pub struct Reader {
    pub(super) script: Script,
    /// Where the files that the trace names are looked for.
    pub(super) folder: PathBuf,
    pub(super) encoder: Encoder,
    pub(super) handles: Handles,
    pub(super) transforms: Transforms,
    pub(super) geometry: Geometry,
    /// The line of the statement whose commands are in `encoder`.
    line: u32,
    number: u64,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(Box::new(File::open(path).map_err(Error::new)?), path.parent().unwrap_or(path))
    }

    /// Reads a trace in memory. Files that it names are looked for in the current folder.
    pub fn from_text(text: &str) -> Result<Self> {
        Self::new(Box::new(Cursor::new(text.to_owned())), Path::new(""))
    }

    fn new(input: Box<dyn Read + Send>, folder: &Path) -> Result<Self> {
        let mut script = Script::new(input);
        let Some(header) = script.next()? else {
            bail!("the file is empty; a text trace starts with `{MARK} {VERSION}`");
        };
        let mut words = header.words();
        if !words.word(MARK)?.eq_ignore_ascii_case(MARK) {
            return Err(
                words.error(format_args!("a text trace starts with `{MARK} {VERSION}`, not `{}`", words.last_word()))
            );
        }
        let version = words.word("the format's version")?;
        words.line.check_version("text trace", version, VERSION)?;
        words.finish()?;
        let (encoder, handles, transforms, geometry) = Default::default();
        Ok(Self { script, folder: folder.into(), encoder, handles, transforms, geometry, line: 0, number: 0 })
    }

    fn statement(&mut self, words: &mut Words) -> Result<()> {
        let keyword = words.word("a statement")?;
        let is_meant = |name: &str| name.eq_ignore_ascii_case(keyword);
        if let Some((_, statement)) = STATEMENTS.iter().find(|(name, _)| is_meant(name)) {
            statement(self, words)?;
        } else if let Some(signature) = SIGNATURES.iter().find(|signature| is_meant(signature.routine)) {
            self.routine(signature, words)?;
        } else if let Some(name) = transforms::keywords().find(|name| is_meant(name)) {
            self.transforms.statement(name, words)?;
        } else if keyword.contains('.') && keyword.starts_with(char::is_alphabetic) {
            return Err(words.error("a register is written with `set` before its name"));
        } else {
            return Err(words.line.unknown("statement", keyword, keywords()));
        }
        words.finish()
    }
}

pub fn keywords() -> impl Iterator<Item = &'static str> {
    let routines = SIGNATURES.iter().map(|signature| signature.routine);
    STATEMENTS.iter().map(|(name, _)| *name).chain(routines).chain(transforms::keywords())
}

impl Source for Reader {
    fn next_command(&mut self) -> Result<Option<Numbered>> {
        loop {
            if let Some(command) = self.encoder.pop() {
                self.number += 1;
                return Ok(Some(Numbered { number: self.number - 1, line: Some(self.line), command }));
            }
            let Some(row) = self.script.next()? else { return Ok(None) };
            self.line = row.number;
            self.statement(&mut row.words())?;
        }
    }
}

//! Reads a text trace a statement at a time, and hands each to the function that knows it.

use std::io::Read;
use std::path::Path;

use super::calls::SIGNATURES;
use super::interpreter::Interpreter;
use super::script::Script;
use super::transforms;
use super::words::Words;
use super::{MARK, VERSION};
use crate::chip::command::Numbered;
use crate::error::{Result, bail};
use crate::source::{Caveats, Source};

type Statement = fn(&mut Interpreter, &mut Words) -> Result<()>;

/// The statements besides the built-in routines and the matrix helpers.
const STATEMENTS: &[(&str, Statement)] = &[
    ("set", Interpreter::set),
    ("enable", |interpreter, words| interpreter.switch(words, true)),
    ("disable", |interpreter, words| interpreter.switch(words, false)),
    ("place", Interpreter::place),
    ("matrix", Interpreter::matrix),
    ("buffer", Interpreter::buffer),
    ("image", Interpreter::image),
    ("destroy", Interpreter::destroy),
    ("write_buffer", Interpreter::write_buffer),
    ("write_image", Interpreter::write_image),
    ("window", Interpreter::window),
    ("texture", Interpreter::texture),
    ("begin", Interpreter::begin),
    ("mesh", Interpreter::mesh),
    ("shape", Interpreter::shape),
    ("patches", Interpreter::patches),
    ("draw", Interpreter::draw),
    ("call", Interpreter::call),
    ("repeat", |interpreter, words| interpreter.script.begin_repeat(words)),
    ("end", |interpreter, words| interpreter.script.end_repeat(words)),
];

/// Reads a text trace, a command at a time.
pub struct Reader {
    interpreter: Interpreter,
    /// The line of the statement whose commands are being handed out.
    line: u32,
    number: u64,
}

impl Reader {
    #[cfg(test)]
    pub fn from_text(text: &str) -> Result<Self> {
        Self::new(Box::new(std::io::Cursor::new(text.to_owned())), Path::new(""))
    }

    /// Files that the trace names are looked for in `folder`.
    pub fn new(input: Box<dyn Read + Send>, folder: &Path) -> Result<Self> {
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
        Ok(Self { interpreter: Interpreter::new(script, folder), line: 0, number: 0 })
    }
}

impl Interpreter {
    fn statement(&mut self, words: &mut Words) -> Result<()> {
        let keyword = words.word("a statement")?;
        let is_meant = |name: &str| name.eq_ignore_ascii_case(keyword);
        if let Some((_, statement)) = STATEMENTS.iter().find(|(name, _)| is_meant(name)) {
            statement(self, words)?;
        } else if let Some(signature) = SIGNATURES.iter().find(|signature| is_meant(signature.routine)) {
            self.routine(signature, words)?;
        } else if let Some(name) = transforms::keywords().find(|name| is_meant(name)) {
            self.doubts.note_matrix(name, words.clone());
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
            if let Some(command) = self.interpreter.encoder.pop() {
                self.interpreter.doubts.note(&command, self.line, &self.interpreter.encoder);
                self.number += 1;
                return Ok(Some(Numbered { number: self.number - 1, line: Some(self.line), command }));
            }
            let Some(row) = self.interpreter.script.next()? else { return Ok(None) };
            self.line = row.number;
            self.interpreter.statement(&mut row.words())?;
        }
    }

    fn caveats(&self) -> Caveats {
        self.interpreter.doubts.caveats()
    }
}

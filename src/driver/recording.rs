//! A recording as a source of commands.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::Driver;
use super::dispatch::Function;
use crate::apitrace::{Call, Parser};
use crate::command::{Numbered, Source};
use crate::error::{Error, Result};

/// Replays an apitrace recording through the driver, a call at a time.
pub struct Recording {
    parser: Parser,
    call: Call,
    /// By the parser's numbering.
    functions: Vec<Function>,
    driver: Driver,
    last_number: Option<u64>,
    fault: Option<Error>,
}

impl Recording {
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(File::open(path).map_err(|cause| Error::new(format_args!("cannot read: {cause}")))?)
    }

    pub fn new(file: impl Read + Send + 'static) -> Result<Self> {
        let parser = Parser::new(file)?;
        Ok(Self {
            parser,
            call: Call::default(),
            functions: Vec::new(),
            driver: Driver::default(),
            last_number: None,
            fault: None,
        })
    }

    /// Whether the program got as far as making a context current.
    pub fn opens_a_window(mut self) -> bool {
        while !self.driver.platform.has_bound && self.replay_call().unwrap_or(false) {
            while self.driver.device.encoder.pop().is_some() {}
        }
        self.driver.platform.has_bound
    }

    fn replay_call(&mut self) -> Result<bool> {
        if !self.parser.next_call(&mut self.call)? {
            return Ok(false);
        }
        self.last_number = self.last_number.max(Some(self.call.number));
        while self.functions.len() <= self.call.function {
            self.functions.push(Function::named(self.parser.function_name(self.functions.len())));
        }
        let function = &self.functions[self.call.function];
        let replayed = self.driver.replay(function, &self.call);
        replayed.map_err(|error| error.at(format_args!("call {} ({})", self.call.number, function.name)))?;
        Ok(true)
    }
}

impl Source for Recording {
    fn next_command(&mut self) -> Result<Option<Numbered>> {
        while self.fault.is_none() {
            if let Some(command) = self.driver.device.encoder.pop() {
                return Ok(Some(Numbered { number: self.driver.call_number, line: None, command }));
            }
            match self.replay_call() {
                Ok(true) => {}
                Ok(false) => break,
                Err(fault) => self.fault = Some(fault),
            }
        }
        self.fault.clone().map_or(Ok(None), Err)
    }

    fn last_number(&self) -> Option<u64> {
        self.last_number
    }

    fn unsupported(&self) -> Vec<(String, u64)> {
        self.driver.unsupported.clone().into_iter().collect()
    }
}

//! A recording as a source of commands.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::instance::{Driver, Function};
use crate::chip::command::Numbered;
use crate::error::{Error, Result};
use crate::source::apitrace::{Call, Parser};
use crate::source::{Caveats, Source};

/// Replays an apitrace recording through the driver, a call at a time.
pub struct Recording {
    parser: Parser,
    call: Call,
    pub(super) driver: Driver,
    last_number: Option<u64>,
    fault: Option<Error>,
}

/// What `fillrate record` needs to know of a fresh recording.
#[derive(Default)]
pub struct Survey {
    /// The program got as far as making a context current.
    pub has_context: bool,
    pub frames: u64,
    /// Where the last swap ends, counted before compression.
    pub frame_bytes: u64,
    pub is_cut_off: bool,
    /// Why the driver stopped early.
    pub refusal: Option<Error>,
}

impl Recording {
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(File::open(path).map_err(|cause| Error::new(format_args!("cannot read: {cause}")))?)
    }

    pub fn new(file: impl Read + Send + 'static) -> Result<Self> {
        let parser = Parser::new(file)?;
        Ok(Self { parser, call: Call::default(), driver: Driver::default(), last_number: None, fault: None })
    }

    /// Runs the whole recording through the driver, with no chip.
    pub fn survey(mut self) -> Survey {
        let mut survey = Survey::default();
        loop {
            match self.parser.next_call(&mut self.call) {
                Ok(true) => survey.refusal = self.replay_call().err(),
                ending => {
                    survey.is_cut_off = ending.is_err();
                    break;
                }
            }
            if survey.refusal.is_some() {
                break;
            }
            while let Some(command) = self.driver.device.encoder.pop() {
                if command.is_swap() {
                    survey.frames += 1;
                    survey.frame_bytes = self.parser.bytes_read();
                }
            }
        }
        Survey { has_context: self.driver.platform.has_bound, ..survey }
    }

    fn replay_call(&mut self) -> Result<()> {
        self.last_number = self.last_number.max(Some(self.call.number));
        let functions = &mut self.driver.functions;
        while functions.len() <= self.call.function {
            functions.push(Function::named(self.parser.function_name(functions.len())));
        }
        let replayed = self.driver.replay(&self.call);
        let name = self.parser.function_name(self.call.function);
        replayed.map_err(|error| error.at(format_args!("call {} ({name})", self.call.number)))
    }
}

impl Source for Recording {
    fn next_command(&mut self) -> Result<Option<Numbered>> {
        while self.fault.is_none() {
            if let Some(command) = self.driver.device.encoder.pop() {
                return Ok(Some(Numbered { number: self.driver.call_number, line: None, command }));
            }
            match self.parser.next_call(&mut self.call) {
                Ok(true) => self.fault = self.replay_call().err(),
                Ok(false) => break,
                Err(fault) => self.fault = Some(fault),
            }
        }
        self.fault.clone().map_or(Ok(None), Err)
    }

    fn last_number(&self) -> Option<u64> {
        self.last_number
    }

    fn caveats(&self) -> Caveats {
        let unsupported = self.driver.unsupported.clone().into_iter().collect();
        Caveats { unsupported, doubts: self.driver.overhang.iter().cloned().collect(), ..Caveats::default() }
    }
}

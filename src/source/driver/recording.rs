//! A recording as a source of commands.

use std::fs::File;
use std::io::Read;
use std::mem;
use std::path::Path;

use super::instance::{Driver, Function};
use super::options::Options;
use crate::chip::command::{Command, Numbered, routine};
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
    pub is_es: bool,
    pub has_cleared: bool,
    pub has_drawn: bool,
    pub frames: u64,
    /// If it breaks off or is too long, how much of it to keep, counted before compression.
    pub whole_bytes: Option<u64>,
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

    pub fn with_options(mut self, options: Options) -> Self {
        self.driver.options = options;
        self
    }

    /// Runs the recording through the driver, with no chip, up to its end or that of `most_frames`.
    pub fn survey(mut self, most_frames: Option<u64>) -> Survey {
        let mut survey = Survey::default();
        let mut good_bytes = 0;
        while survey.refusal.is_none() {
            // A signal ends a program inside a call. The unfinished frame would only be an error later.
            let next = self.parser.next_call(&mut self.call);
            if next.is_err() || Some(survey.frames) == most_frames {
                survey.whole_bytes = Some(good_bytes);
            }
            if survey.whole_bytes.is_some() || matches!(next, Ok(false)) {
                break;
            }
            survey.refusal = self.replay_call().err();
            survey.is_es |= self.driver.gl.is_es;
            let frames_before = survey.frames;
            while let Some(command) = self.driver.device.encoder.pop() {
                let is_clear = matches!(&command, Command::Call { routine, .. } if routine == routine::CLEAR);
                survey.has_cleared |= is_clear;
                survey.has_drawn |= command.draws() && !is_clear;
                survey.frames += u64::from(command.is_swap());
            }
            if survey.frames == 0 || survey.frames > frames_before {
                good_bytes = self.parser.bytes_read();
            }
        }
        Survey { has_context: self.driver.platform.has_bound, ..survey }
    }

    fn with_advice(&self, error: Error) -> Error {
        if self.driver.gl.programmable.refuse().is_ok() {
            return error;
        }
        Error::new(format_args!(
            "{error}. Switch the feature off in the program's settings; `fillrate record` also leads many programs to \
             their fixed-function path, by offering only OpenGL 1.5"
        ))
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
                Ok(true) => self.fault = self.replay_call().err().map(|error| self.with_advice(error)),
                Ok(false) => {
                    // The last frame may have no swap.
                    if mem::take(&mut self.driver.has_drawn_in_frame) {
                        self.driver.doubt_size(self.driver.platform.binding.draw);
                    }
                    break;
                }
                Err(fault) => self.fault = Some(fault),
            }
        }
        self.fault.clone().map_or(Ok(None), Err)
    }

    fn last_number(&self) -> Option<u64> {
        self.last_number
    }

    fn caveats(&self) -> Caveats {
        self.driver.omissions.caveats(|value| self.parser.enum_name(value))
    }
}

//! Decoding on a thread of its own, a bounded distance ahead of the chip.

use std::collections::VecDeque;
use std::{mem, thread, vec};

use crossbeam_channel::{Receiver, SendError, Sender, bounded};

use super::interlude::{Mark, Position};
use super::{STACK_BYTES, Trace};
use crate::chip::command::{Command, Numbered, routine};
use crate::chip::microcode::Firmware;
use crate::error::{Error, Result};
use crate::source::{Caveats, Source};

const BATCH_BYTES: usize = 256 << 10;
const BATCHES_AHEAD: usize = 16;

/// The host memory that a command holds.
pub fn weight(numbered: &Numbered) -> usize {
    size_of::<Numbered>()
        + match &numbered.command {
            Command::WriteBuffer { data, .. } | Command::WriteImage { data, .. } => data.capacity(),
            _ => 0,
        }
}

enum Message {
    /// Commands, and the source's state after the last of them.
    Batch {
        commands: Vec<Numbered>,
        caveats: Caveats,
        last_number: Option<u64>,
    },
    /// Takes up a place in the channel on behalf of an oversized batch.
    Ballast,
    End(Result<()>),
}

fn decode(source: &mut dyn Source, firmware: &Firmware, sender: &Sender<Message>) -> Result<(), SendError<Message>> {
    let mut commands = Vec::new();
    let mut bytes = 0;
    let mut position = Position::default();
    loop {
        let end = match source.next_command().and_then(|next| position.pass(next.as_ref()).map(|()| next)) {
            Ok(Some(numbered)) => {
                bytes += weight(&numbered);
                // A batch ends with its frame, so that `caveats` never depends on how far decoding has run ahead.
                let is_full = bytes >= BATCH_BYTES || numbered.command.is_swap();
                commands.push(numbered);
                if !is_full {
                    continue;
                }
                None
            }
            end => Some(end.map(drop)),
        };
        let mut caveats = source.caveats();
        let last_number = source.last_number();
        caveats.doubts.extend(firmware.doubts());
        sender.send(Message::Batch { commands: mem::take(&mut commands), caveats, last_number })?;
        for _ in 1..mem::take(&mut bytes) / BATCH_BYTES {
            sender.send(Message::Ballast)?;
        }
        if let Some(end) = end {
            return sender.send(Message::End(end));
        }
    }
}

/// The chip's end of the decoder. Dropping it stops the thread.
pub struct Feed {
    trace: Trace,
    receiver: Receiver<Message>,
    commands: vec::IntoIter<Numbered>,
    /// Commands that were handed out once, and come first again.
    again: VecDeque<Numbered>,
    /// How the trace ended, once it has.
    end: Option<Result<()>>,
    has_implied_swap: bool,
    /// The number and line of the last command handed out.
    place: Option<(u64, Option<u32>)>,
    last_number: Option<u64>,
    pub caveats: Caveats,
}

impl Feed {
    pub fn start(trace: &Trace) -> Result<Self> {
        let mut source = trace.source()?;
        let firmware = trace.firmware.clone();
        let (sender, receiver) = bounded(BATCHES_AHEAD);
        let thread = thread::Builder::new().name("decoder".into()).stack_size(STACK_BYTES);
        thread.spawn(move || decode(&mut *source, &firmware, &sender).is_ok()).map_err(Error::cannot_start_thread)?;
        Ok(Self {
            trace: trace.clone(),
            receiver,
            commands: vec::IntoIter::default(),
            again: VecDeque::new(),
            end: None,
            has_implied_swap: false,
            place: None,
            last_number: None,
            caveats: Caveats::default(),
        })
    }

    /// Waits until there is a command or the trace has ended.
    fn refill(&mut self) {
        while self.commands.len() == 0 && self.end.is_none() {
            match self.receiver.recv() {
                Ok(Message::Batch { commands, caveats, last_number }) => {
                    self.commands = commands.into_iter();
                    self.caveats = caveats;
                    self.last_number = last_number;
                }
                Ok(Message::Ballast) => {}
                Ok(Message::End(end)) => self.end = Some(end),
                Err(_) => self.end = Some(Err(Error::new("the decoder stopped unexpectedly"))),
            }
        }
    }

    pub fn next_command(&mut self) -> Result<Option<Numbered>> {
        self.trace.check_interrupt()?;
        if let Some(numbered) = self.again.pop_front() {
            return Ok(Some(numbered));
        }
        self.refill();
        let Some(numbered) = self.commands.next() else {
            return self.end.clone().unwrap_or(Ok(())).map(|()| None).map_err(|error| error.in_file(self.trace.path()));
        };
        self.place = Some((numbered.number, numbered.line));
        Ok(Some(numbered))
    }

    /// Hands out again the commands that it handed out last.
    pub fn put_back(&mut self, commands: Vec<Numbered>) {
        let later = mem::replace(&mut self.again, commands.into());
        self.again.extend(later);
    }

    pub fn starts_interlude(&mut self) -> bool {
        if self.again.is_empty() {
            self.refill();
        }
        let next = self.again.front().or(self.commands.as_slice().first());
        next.is_some_and(|next| Mark::of(&next.command) == Some(Mark::Begin))
    }

    /// The next command, with a swap implied at the end of a trace that has drawn since its last one.
    pub fn next_or_swap(&mut self, has_drawn: impl FnOnce() -> bool) -> Result<Option<Numbered>> {
        if let Some(numbered) = self.next_command()? {
            return Ok(Some(numbered));
        }
        let Some((number, line)) = self.place.filter(|_| !self.has_implied_swap && has_drawn()) else {
            return Ok(None);
        };
        self.has_implied_swap = true;
        let command = Command::Call { routine: routine::SWAP.into(), arguments: Default::default() };
        Ok(Some(Numbered { number, line, command }))
    }

    /// How many calls or commands the trace has, once it has ended.
    pub fn count(&self) -> u64 {
        self.last_number.max(self.place.map(|(number, _)| number)).map_or(0, |last| last + 1)
    }
}

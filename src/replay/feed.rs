//! Decoding on a thread of its own, a bounded distance ahead of the chip.

use std::{mem, thread, vec};

use crossbeam_channel::{Receiver, SendError, Sender, bounded};

use super::Trace;
use crate::chip::command::{Command, Numbered, routine};
use crate::error::{Error, Result, bail};
use crate::interrupt;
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

fn decode(source: &mut dyn Source, sender: &Sender<Message>) -> Result<(), SendError<Message>> {
    let (mut commands, mut bytes) = (Vec::new(), 0);
    loop {
        let end = match source.next_command() {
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
        let (caveats, last_number) = (source.caveats(), source.last_number());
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
    has_ended: bool,
    /// The number and line of the last command handed out.
    place: Option<(u64, Option<u32>)>,
    last_number: Option<u64>,
    pub caveats: Caveats,
}

impl Feed {
    pub fn start(trace: &Trace) -> Result<Self> {
        let mut source = trace.source()?;
        let (sender, receiver) = bounded(BATCHES_AHEAD);
        // The stack of a main thread, since nested values and display lists recurse.
        let thread = thread::Builder::new().name("decoder".into()).stack_size(8 << 20);
        thread
            .spawn(move || decode(&mut *source, &sender).is_ok())
            .map_err(|cause| Error::new(format_args!("cannot start a thread: {cause}")))?;
        let (commands, caveats) = Default::default();
        Ok(Self { trace: trace.clone(), receiver, commands, has_ended: false, place: None, last_number: None, caveats })
    }

    pub fn next_command(&mut self) -> Result<Option<Numbered>> {
        interrupt::check()?;
        while !self.has_ended {
            if let Some(numbered) = self.commands.next() {
                self.place = Some((numbered.number, numbered.line));
                return Ok(Some(numbered));
            }
            match self.receiver.recv() {
                Ok(Message::Batch { commands, caveats, last_number }) => {
                    (self.commands, self.caveats, self.last_number) = (commands.into_iter(), caveats, last_number);
                }
                Ok(Message::Ballast) => {}
                Ok(Message::End(end)) => {
                    self.has_ended = true;
                    end.map_err(|error| error.in_file(self.trace.path()))?;
                }
                Err(_) => bail!("{}: the decoder stopped unexpectedly", self.trace.path().display()),
            }
        }
        Ok(None)
    }

    /// The next command, with a swap implied at the end of a trace that has drawn since its last one.
    pub fn next_or_swap(&mut self, has_drawn: impl FnOnce() -> bool) -> Result<Option<Numbered>> {
        if let Some(numbered) = self.next_command()? {
            return Ok(Some(numbered));
        }
        let Some((number, line)) = self.place.take().filter(|_| has_drawn()) else { return Ok(None) };
        let command = Command::Call { routine: routine::SWAP.into(), arguments: Default::default() };
        Ok(Some(Numbered { number, line, command }))
    }

    /// How many calls or commands the trace has, once it has ended.
    pub fn count(&self) -> u64 {
        self.last_number.max(self.place.map(|(number, _)| number)).map_or(0, |last| last + 1)
    }
}

//! Interludes: commands between two frames that belong to neither, and so take no time.
//!
//! In a trace that was cut out of a longer one, an interlude stands for the frames that are gone. Its two marks are
//! stored as calls, and never reach the chip.

use crate::chip::command::{Command, Numbered};
use crate::error::{Error, Result};
use crate::source::trace::{INTERLUDE_BEGIN, INTERLUDE_END};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Begin,
    End,
}

impl Mark {
    fn routine(self) -> &'static str {
        match self {
            Self::Begin => INTERLUDE_BEGIN,
            Self::End => INTERLUDE_END,
        }
    }

    pub fn of(command: &Command) -> Option<Self> {
        let Command::Call { routine, .. } = command else { return None };
        [Self::Begin, Self::End].into_iter().find(|mark| mark.routine() == routine)
    }

    pub fn command(self) -> Command {
        Command::Call { routine: self.routine().into(), arguments: Default::default() }
    }
}

/// Where a trace is, which says what may come next.
#[derive(Default, Clone, Copy)]
pub enum Position {
    #[default]
    BetweenFrames,
    InFrame,
    InInterlude,
}

impl Position {
    /// Moves past a command, or the end of the trace, and refuses a mark that is out of place.
    pub fn pass(&mut self, next: Option<&Numbered>) -> Result<()> {
        let Some(Numbered { number, line, command }) = next else {
            let is_open = matches!(self, Self::InInterlude);
            return if is_open { Err(Error::new("the trace ends inside an interlude")) } else { Ok(()) };
        };
        let refuse = |cause: &str| {
            Err(Error::new(cause).at(line.map_or(format!("command {number}"), |line| format!("line {line}"))))
        };
        *self = match (*self, Mark::of(command)) {
            (Self::BetweenFrames, Some(Mark::Begin)) => Self::InInterlude,
            (Self::InInterlude, Some(Mark::End)) => Self::BetweenFrames,
            (_, Some(Mark::Begin)) => return refuse("an interlude can begin only straight after a swap"),
            (_, Some(Mark::End)) => return refuse("no interlude has begun"),
            (Self::InInterlude, None) if command.is_swap() => return refuse("an interlude cannot hold a swap"),
            (Self::InInterlude, None) => Self::InInterlude,
            (_, None) if command.is_swap() => Self::BetweenFrames,
            (_, None) => Self::InFrame,
        };
        Ok(())
    }
}

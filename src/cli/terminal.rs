//! Standard output, standard error and Ctrl-C. Use these rather than `println!`, which panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::styling::{AnsiColor, Style};

use crate::error::{Error, Result};
use crate::{interrupt, output};

/// The shell's code for a process ended by Ctrl-C.
pub const INTERRUPTED: u8 = 130;

static STOPS_ITSELF: AtomicBool = AtomicBool::new(false);

/// Prints a result, ending it with one newline. A reader that has gone away, as `head` does, is no error.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    match writeln!(out, "{}", text.to_string().trim_end_matches('\n')).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format_args!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn warn(text: impl Display) {
    tell("warning", AnsiColor::Yellow, text);
}

pub fn note(text: impl Display) {
    tell("note", AnsiColor::Cyan, text);
}

pub fn error(text: impl Display) {
    tell("error", AnsiColor::Red, text);
}

fn tell(label: &str, color: AnsiColor, text: impl Display) {
    let is_plain = !io::stderr().is_terminal() || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let style = if is_plain { Style::new() } else { color.on_default().bold() };
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{style}{label}:{style:#} {text}");
}

/// Makes Ctrl-C remove unfinished files before the process ends.
pub fn handle_interrupts() {
    // Without a handler the process still ends, and only temporary files are left.
    let _ = ctrlc::set_handler(|| {
        if interrupt::request() || !STOPS_ITSELF.load(Ordering::Relaxed) {
            output::abandon_and_exit(INTERRUPTED.into());
        }
    });
}

/// From here on the first Ctrl-C only sets [`interrupt::is_requested`], so that the command can save what it has.
pub fn stop_gently() {
    STOPS_ITSELF.store(true, Ordering::Relaxed);
}

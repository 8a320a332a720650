//! Standard output, standard error and Ctrl-C. Use these rather than `println!`, which panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::{Error, Result};
use crate::{interrupt, output};

/// The shell's code for a process ended by Ctrl-C.
pub const INTERRUPTED: u8 = 130;

/// How often a thread looks for signals.
const LOOK: Duration = Duration::from_millis(50);
/// For how many looks the command may go on after a signal.
static PATIENCE: AtomicU64 = AtomicU64::new(0);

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

/// Makes Ctrl-C and `SIGTERM` remove unfinished files before the process ends. `SIGHUP` is left to `nohup`.
pub fn handle_interrupts() {
    let signalled = Arc::new(AtomicBool::new(false));
    let flags = [signalled.clone(), interrupt::REQUESTED.clone()];
    let watch = move || {
        while !signalled.swap(false, Ordering::Relaxed) {
            thread::sleep(LOOK);
        }
        let mut looks = 0;
        while looks < PATIENCE.load(Ordering::Relaxed) && !signalled.load(Ordering::Relaxed) {
            thread::sleep(LOOK);
            looks += 1;
        }
        output::abandon_and_exit(INTERRUPTED.into())
    };
    // Without handlers a signal still ends the process, and only temporary files are left.
    if thread::Builder::new().name("signals".into()).spawn(watch).is_ok() {
        for signal in [SIGINT, SIGTERM] {
            for flag in &flags {
                let _ = signal_hook::flag::register(signal, flag.clone());
            }
        }
    }
}

/// From here on the first Ctrl-C only sets [`interrupt::is_requested`], so that the command can save what it has.
pub fn stop_gently() {
    PATIENCE.store(u64::MAX, Ordering::Relaxed);
}

/// The same, but the process ends five seconds later in any case, since one draw can take minutes.
pub fn stop_soon() {
    PATIENCE.store(Duration::from_secs(5).div_duration_f64(LOOK) as u64, Ordering::Relaxed);
}

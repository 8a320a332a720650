//! Runs a program under apitrace, passes on what it says, and ends it when the recording is long enough.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const LAST_LINES: usize = 8;
const MAX_LINE_BYTES: u64 = 4096;
const LOOK: Duration = Duration::from_millis(20);
/// How long a program is given to follow each request to end.
const GRACE: Duration = Duration::from_secs(1);

pub struct Ending {
    pub status: ExitStatus,
    pub was_stopped: bool,
    /// The last lines of the program's standard error.
    pub last_words: Vec<String>,
}

/// With `is_enough`, the program is ended once that holds. It is first given time to end itself at its next swap.
pub fn supervise(apitrace: &mut Command, mut is_enough: Option<&mut dyn FnMut() -> bool>) -> io::Result<Ending> {
    #[cfg(unix)]
    if is_enough.is_some() {
        // A group of its own, so that a signal reaches all that it starts. Such a group cannot read the terminal.
        std::os::unix::process::CommandExt::process_group(apitrace, 0).stdin(Stdio::null());
    }
    let mut child = apitrace.stderr(Stdio::piped()).spawn()?;
    let last_words = Arc::new(Mutex::new(VecDeque::new()));
    let errors = child.stderr.take();
    let kept = Arc::clone(&last_words);
    let listener = thread::spawn(move || errors.into_iter().for_each(|errors| pass_on(errors, &kept)));

    let mut was_stopped = false;
    while child.try_wait()?.is_none() && !was_stopped {
        thread::sleep(LOOK);
        was_stopped = is_enough.as_mut().is_some_and(|is_enough| is_enough());
    }
    if was_stopped {
        stop(&mut child, &listener);
    }
    let status = child.wait()?;
    // What the program has started may hold the pipe for longer.
    wait_for(|| listener.is_finished());
    let last_words = last_words.lock().map(|lines| lines.iter().cloned().collect()).unwrap_or_default();
    Ok(Ending { status, was_stopped, last_words })
}

/// Says whether `is_done` came to hold in time.
fn wait_for(mut is_done: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !is_done() && start.elapsed() < GRACE {
        thread::sleep(LOOK);
    }
    is_done()
}

#[cfg(unix)]
fn stop(child: &mut Child, listener: &JoinHandle<()>) {
    use rustix::process::{Pid, Signal, kill_process_group};

    let group = Pid::from_child(child);
    // apitrace saves its buffer at a signal that the program does not handle itself, and many handle the first.
    for signal in [Signal::TERM, Signal::USR2, Signal::KILL] {
        if wait_for(|| listener.is_finished() && !matches!(child.try_wait(), Ok(None))) {
            return;
        }
        // It fails only if the group is gone.
        let _ = kill_process_group(group, signal);
    }
}

#[cfg(not(unix))]
fn stop(child: &mut Child, _: &JoinHandle<()>) {
    // It fails only if the program is gone.
    let _ = child.kill();
}

/// Copies the program's standard error to ours, without apitrace's small talk and its stack traces.
fn pass_on(errors: impl Read, last_words: &Mutex<VecDeque<String>>) {
    let mut errors = BufReader::new(errors);
    let mut bytes = Vec::new();
    let mut is_in_stack_trace = false;
    while errors.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes).is_ok_and(|count| count > 0) {
        let line = String::from_utf8_lossy(&bytes).trim_end().to_owned();
        let from_apitrace = line.strip_prefix("apitrace: ");
        if let Some(text) = from_apitrace {
            is_in_stack_trace |= text.starts_with("warning: caught signal");
        }
        let is_trouble = from_apitrace.is_none_or(|text| text.starts_with("warning") || text.starts_with("error"));
        // It says of each array in the program's memory that it copies it.
        let is_trouble = is_trouble && !line.contains("call will be faked");

        if is_trouble && !is_in_stack_trace {
            // There is nowhere left to report a failure of standard error.
            let _ = io::stderr().write_all(&bytes);
            if let Ok(mut lines) = last_words.lock() {
                lines.extend(Some(line.clone()).filter(|line| !line.is_empty()));
                let excess = lines.len().saturating_sub(LAST_LINES);
                lines.drain(..excess);
            }
        }
        is_in_stack_trace &= !from_apitrace.is_some_and(|text| text.starts_with("info: taking default action"));
        bytes.clear();
    }
}

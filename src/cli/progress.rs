//! Progress on standard error. It shows only on a terminal, and only once a command has run for a while.

use std::io::{self, IsTerminal};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(200);

/// A bar that counts `things` with the time left, or a spinner if their number is not known.
pub fn bar(length: Option<u64>, things: &str) -> ProgressBar {
    let template = match length {
        Some(_) => format!("{{bar:30}} {{pos}}/{{len}} {things}, {{eta}} left {{msg}}"),
        None => format!("{{spinner}} {{pos}} {things} in {{elapsed}} {{msg}}"),
    };
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    if io::stderr().is_terminal() {
        let weak = bar.downgrade();
        // Without the thread there is no bar, and the work goes on.
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(DELAY);
            if let Some(bar) = weak.upgrade().filter(|bar| !bar.is_finished()) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(REDRAW);
            }
        });
    }
    bar
}

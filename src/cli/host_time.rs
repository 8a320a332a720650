//! The "Host:" line of `run`: the time of the chosen frames, apart from that of getting to them.

use std::ops::Range;
use std::time::{Duration, Instant};

use crate::profile::units::{counted, grouped, rounded, scaled};
use crate::replay::Stats;

pub struct HostTime {
    started: Instant,
    /// The time in which at least one chosen frame was running, and when the latest ended.
    chosen: Duration,
    chosen_until: Instant,
}

impl HostTime {
    pub fn start() -> Self {
        let now = Instant::now();
        Self { started: now, chosen: Duration::ZERO, chosen_until: now }
    }

    /// Frames come in the order in which they started.
    pub fn add(&mut self, frame: Range<Instant>) {
        self.chosen += frame.end.saturating_duration_since(frame.start.max(self.chosen_until));
        self.chosen_until = self.chosen_until.max(frame.end);
    }

    /// `passed` frames were not chosen, and `drawn` of them had to be drawn.
    pub fn describe(&self, totals: &Stats, (passed, drawn): (u64, u64)) -> String {
        let (count, things) =
            if totals.cycles() > 0 { (totals.cycles(), "cycles") } else { (totals.frames(), "frames") };
        let seconds = self.chosen.as_secs_f64();
        let chosen = format!("Host: {} s, {} {things}/s", rounded(seconds), scaled(count as f64 / seconds));
        if passed == 0 {
            return chosen;
        }
        let rest = rounded(self.started.elapsed().saturating_sub(self.chosen).as_secs_f64());
        format!(
            "{chosen}, and {rest} s to fast-forward through {}, drawing {}",
            counted(passed, "frame"),
            grouped(drawn)
        )
    }
}

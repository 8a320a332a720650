//! Explains a machine in which nothing can happen any more.

use super::{Activity, Cycle, Gauge};
use crate::error::Error;

/// One stage of a stuck chain, and the FIFO that feeds it.
pub struct Link<'a> {
    pub stage: &'static str,
    pub activity: Activity,
    pub input: Option<&'a Gauge>,
}

/// Names who waits for whom. Each FIFO has the name of the stage that it feeds.
pub fn report(now: Cycle, chain: &[Link]) -> Error {
    let fifo = |link: Option<&Link>| match link {
        Some(Link { stage, input: Some(gauge), .. }) => format!("fifo.{stage} ({} of {})", gauge.level(), gauge.depth),
        _ => "the outside".to_string(),
    };
    let mut text = format!("the chip is stuck at cycle {now}:");
    for (index, link) in chain.iter().enumerate() {
        let wait = match link.activity {
            Activity::Busy => continue,
            Activity::Starved => format!("input from {}", fifo(Some(link))),
            Activity::Blocked => format!("room in {}", fifo(chain.get(index + 1))),
            Activity::Memory => "memory".to_string(),
            Activity::Sync => "a later stage to drain".to_string(),
        };
        text += &format!("\n  {} waits for {wait}", link.stage);
    }
    Error::new(text)
}

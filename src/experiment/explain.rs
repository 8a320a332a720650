//! Finds the bottleneck by experiment: runs each what-if, and ranks them by the cycles that they save.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::what_ifs::WhatIf;
pub use super::what_ifs::what_ifs;
use crate::chip::config::Chip;
use crate::error::Result;
use crate::profile::units::{counted, grouped, percent, rounded, trimmed};
use crate::replay::{Limit, Stats, Workload, share};

const FORMAT: u32 = 1;
/// Changes that save less than this share are not spelled out.
const WORTH_TELLING: f64 = 0.005;
const MOST_TOLD: usize = 10;

pub struct Explanation {
    base: Stats,
    /// The best first.
    ranking: Vec<(WhatIf, Stats)>,
}

impl Explanation {
    pub fn find(workload: &Workload, chip: &Chip, changes: Vec<WhatIf>, on_run: impl Fn() + Sync) -> Result<Self> {
        let run = |chip: &Chip| workload.run(chip).inspect(|_| on_run());
        let try_change = |change: WhatIf| match run(&change.chip) {
            Ok(stats) => Ok((change, stats)),
            Err(error) => Err(error.at(format_args!("with {}", change.set.join(" ")))),
        };
        let (base, ranking) = rayon::join(
            || run(chip),
            || changes.into_par_iter().with_max_len(1).map(try_change).collect::<Result<_>>(),
        );
        let (base, mut ranking): (_, Vec<_>) = (base?, ranking?);
        ranking.sort_by_key(|(_, stats)| stats.cycles());
        Ok(Self { base, ranking })
    }

    fn saved(&self, stats: &Stats) -> i64 {
        self.base.cycles() as i64 - stats.cycles() as i64
    }

    pub fn to_json(&self) -> Value {
        let entry = |(change, stats): &(WhatIf, Stats)| {
            json!({
                "resource": change.resource,
                "set": change.set,
                "cycles": stats.cycles(),
                "saved": self.saved(stats),
                "speedup": trimmed(share(self.base.cycles(), stats.cycles())),
                "limit": stats.limit(),
            })
        };
        let what_if: Value = self.ranking.iter().map(entry).collect();
        json!({"format": FORMAT, "cycles": self.base.cycles(), "limit": self.base.limit(), "what_if": what_if})
    }

    pub fn to_text(&self) -> String {
        let (cycles, frames) = (self.base.cycles(), counted(self.base.frames(), "frame"));
        let limit = Limit::of(&self.base.counts).map(|limit| limit.describe()).unwrap_or_default();
        let mut text = format!("{} cycles for {frames}, limited by {limit}.\n\n", grouped(cycles));
        let saved_share = |stats: &Stats| self.saved(stats) as f64 / cycles as f64;
        let told = self.ranking.iter().take(MOST_TOLD).take_while(|(_, stats)| saved_share(stats) >= WORTH_TELLING);
        for (rank, (change, stats)) in (1..).zip(told.clone()) {
            let next_limit = stats.limit().filter(|&next| Some(next) != self.base.limit());
            text += &format!(
                "{rank:2}. {} saves {}: {} cycles, {} times as fast{}.\n    --set {}\n",
                change.change,
                percent(saved_share(stats)),
                grouped(stats.cycles()),
                rounded(share(cycles, stats.cycles())),
                next_limit.map(|next| format!(", and then limited by {next}")).unwrap_or_default(),
                change.set.join(" --set "),
            );
        }
        let rest = &self.ranking[told.count()..];
        let most = percent(rest.first().map_or(0.0, |(_, stats)| saved_share(stats).max(0.0)));
        if rest.len() == self.ranking.len() {
            text + &format!("None of {} changes saves more than {most}.", rest.len())
        } else {
            text + &format!("\nEach of the other {} changes saves {most} or less.", rest.len())
        }
    }
}

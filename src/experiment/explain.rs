//! Finds the bottleneck by experiment: runs each what-if, and ranks them by the cycles that they save.

use rayon::prelude::*;
use serde_json::{Value, json};

pub use super::features::features;
use super::what_ifs::WhatIf;
pub use super::what_ifs::what_ifs;
use crate::chip::config::Chip;
use crate::error::Result;
use crate::profile::units::{counted, grouped, percent, rounded, signed, trimmed};
use crate::replay::{Limit, Stats, Workload, share};

const FORMAT: u32 = 1;
/// Changes that save less than this share are not spelled out.
const WORTH_TELLING: f64 = 0.005;
const MOST_TOLD: usize = 10;

/// What a chip costs.
struct Outcome {
    stats: Stats,
    bits: u64,
    picojoules: f64,
}

/// The best first.
type Ranking = Vec<(WhatIf, Outcome)>;

pub struct Explanation {
    base: Outcome,
    resources: Ranking,
    features: Ranking,
}

impl Explanation {
    /// `changes` are those of resources, and those of features.
    pub fn find(workload: &Workload, chip: &Chip, changes: [Vec<WhatIf>; 2], on_run: impl Fn() + Sync) -> Result<Self> {
        let run = |chip: &Chip| -> Result<Outcome> {
            let stats = workload.run(chip).inspect(|_| on_run())?;
            Ok(Outcome { bits: stats.total_bits(chip), picojoules: stats.total_picojoules(chip).round(), stats })
        };
        let try_change = |change: WhatIf| -> Result<_> {
            let outcome = run(&change.chip).map_err(|error| error.at(format_args!("with {}", change.set.join(" "))))?;
            Ok((change, outcome))
        };
        let resource_count = changes[0].len();
        let all: Vec<_> = changes.into_iter().flatten().collect();
        let (base, tried) = rayon::join(
            || run(chip),
            || all.into_par_iter().with_max_len(1).map(try_change).collect::<Result<Vec<_>>>(),
        );
        let base = base?;
        let mut resources = tried?;
        let mut features = resources.split_off(resource_count);
        for ranking in [&mut resources, &mut features] {
            ranking.sort_by_key(|(_, outcome)| outcome.stats.cycles());
        }
        Ok(Self { base, resources, features })
    }

    fn saved(&self, outcome: &Outcome) -> i64 {
        self.base.stats.cycles() as i64 - outcome.stats.cycles() as i64
    }

    pub fn to_json(&self) -> Value {
        let figures = |Outcome { stats, bits, picojoules }: &Outcome, mut fields: Value| {
            fields["cycles"] = stats.cycles().into();
            fields["limit"] = stats.limit().into();
            fields["storage_bits"] = (*bits).into();
            fields["energy_joules"] = (picojoules / 1e12).into();
            fields
        };
        let entry = |(change, outcome): &(WhatIf, Outcome)| {
            let speedup = trimmed(share(self.base.stats.cycles(), outcome.stats.cycles()));
            let words = change.change.trim_end_matches(',');
            let saved = self.saved(outcome);
            figures(
                outcome,
                json!({"resource": change.resource, "change": words, "set": change.set, "saved": saved, "speedup": speedup}),
            )
        };
        let mut all = figures(&self.base, json!({"format": FORMAT}));
        all["what_if"] = self.resources.iter().map(entry).collect();
        all["features"] = self.features.iter().map(entry).collect();
        all
    }

    pub fn to_text(&self) -> String {
        let base = &self.base.stats;
        let limit = Limit::of(&base.counts).map(|limit| limit.describe()).unwrap_or_default();
        format!(
            "{} cycles for {}, limited by {limit}.\n\n{}\n\nFeatures:\n\n{}",
            grouped(base.cycles()),
            counted(base.frames(), "frame"),
            self.describe(&self.resources, "changes"),
            self.describe(&self.features, "features"),
        )
    }

    fn describe(&self, ranking: &Ranking, noun: &str) -> String {
        let base = &self.base;
        let mut text = String::new();
        let saved_share = |outcome: &Outcome| self.saved(outcome) as f64 / base.stats.cycles() as f64;
        let told = ranking.iter().take(MOST_TOLD).take_while(|(_, outcome)| saved_share(outcome) >= WORTH_TELLING);
        for (rank, (change, outcome)) in (1..).zip(told.clone()) {
            let next_limit = match outcome.stats.limit() {
                next if next == base.stats.limit() => String::new(),
                Some("unclear") | None => ", and then no one limit dominates".into(),
                Some(next) => format!(", and then limited by {next}"),
            };
            text += &format!(
                "{rank:2}. {} saves {}: {} cycles, {} times as fast{next_limit}.\n    Bits {} ({:+.1}%), energy {:+.1}%:  --set {}\n",
                change.change,
                percent(saved_share(outcome)),
                grouped(outcome.stats.cycles()),
                rounded(share(base.stats.cycles(), outcome.stats.cycles())),
                signed(i128::from(outcome.bits) - i128::from(base.bits), grouped),
                100.0 * (share(outcome.bits, base.bits) - 1.0),
                100.0 * (outcome.picojoules - base.picojoules) / base.picojoules.max(1.0),
                change.set.join(" --set "),
            );
        }
        let rest = &ranking[told.count()..];
        let most = percent(rest.first().map_or(0.0, |(_, outcome)| saved_share(outcome).max(0.0)));
        if rest.len() == ranking.len() {
            text + &format!("None of {} {noun} saves more than {most}.", rest.len())
        } else {
            text + &format!("\nEach of the other {} {noun} saves {most} or less.", rest.len())
        }
    }
}

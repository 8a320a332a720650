//! The points of a sweep, all checked before any is run.

use std::str::FromStr;

use xxhash_rust::xxh3::xxh3_128;

use super::axis::{Axis, MOST_RUNS};
use crate::chip::config::{Chip, KEYS, SHORTHANDS};
use crate::error::{Error, Result, bail};
use crate::replay::Trace;

pub struct Point {
    /// Its trace's place in the plan.
    pub trace: usize,
    /// For each varied key, the place of its value.
    pub at: Vec<usize>,
    pub chip: Chip,
    /// A hash of everything that its result depends on.
    pub id: String,
}

pub struct Plan {
    pub traces: Vec<Trace>,
    /// Each varied key with its values.
    pub keys: Vec<(String, Vec<String>)>,
    /// By trace, then with the last key changing fastest.
    pub points: Vec<Point>,
    /// The chip whose pictures count as exact, if a `precision.` key is varied.
    pub reference: Option<Chip>,
}

impl Plan {
    pub fn new(traces: Vec<Trace>, base: &Chip, axes: &[Axis]) -> Result<Self> {
        check_order(axes)?;
        let keys: Vec<_> = axes.iter().map(|axis| Ok((axis.key.clone(), axis.values()?))).collect::<Result<_>>()?;
        let runs =
            keys.iter().fold(traces.len() as u128, |runs, (_, values)| runs.saturating_mul(values.len() as u128));
        if runs > MOST_RUNS as u128 {
            bail!("a sweep can have at most {MOST_RUNS} runs, and this one has {runs}");
        }
        let mut plan = Self { traces, keys, points: Vec::new(), reference: None };
        let chips = plan.chips(base)?;
        if axes.iter().any(|axis| axis.key.starts_with("precision.")) {
            // The base may be impossible without the varied keys, and timing changes no pixel.
            plan.reference = chips.first().map(|(_, chip)| Chip { precision: base.precision.clone(), ..chip.clone() });
        }
        for trace in 0..plan.traces.len() {
            let context = plan.context(&plan.traces[trace])?;
            plan.points.extend(chips.iter().map(|(at, chip)| {
                let settings = KEYS.iter().fold(context.clone(), |text, key| text + " " + &(key.get)(chip));
                Point {
                    trace,
                    at: at.clone(),
                    chip: chip.clone(),
                    id: format!("{:032x}", xxh3_128(settings.as_bytes())),
                }
            }));
        }
        Ok(plan)
    }

    /// All that a result depends on besides its chip.
    fn context(&self, trace: &Trace) -> Result<String> {
        let emulator = concat!(env!("CARGO_PKG_VERSION"), " ", env!("FILLRATE_SOURCES"));
        let reference = self.reference.as_ref().map(Chip::precision_keys);
        let contents = trace.fingerprint()?;
        let firmware = trace.firmware.fingerprint();
        Ok(format!("{emulator} {contents} {} {firmware} {reference:?}", trace.selection))
    }

    fn chips(&self, base: &Chip) -> Result<Vec<(Vec<usize>, Chip)>> {
        let mut chips = vec![(Vec::new(), base.clone())];
        for (key, values) in &self.keys {
            let combinations =
                chips.iter().flat_map(|earlier| values.iter().enumerate().map(move |next| (earlier, next)));
            let longer = combinations.map(|((at, chip), (place, value))| {
                let mut chip = chip.clone();
                chip.set(key, value).map_err(|error| error.at(format_args!("--vary {key}")))?;
                Ok(([at.as_slice(), &[place]].concat(), chip))
            });
            chips = longer.collect::<Result<_>>()?;
        }
        for (at, chip) in &chips {
            chip.check().map_err(|error| error.at(format_args!("the point {}", self.settings(at).join(" "))))?;
        }
        Ok(chips)
    }

    pub fn values<'a>(&'a self, at: &'a [usize]) -> impl Iterator<Item = String> + 'a {
        self.keys.iter().zip(at).map(|((_, values), &place)| values[place].clone())
    }

    /// A point's `KEY=VALUE` texts.
    pub fn settings(&self, at: &[usize]) -> Vec<String> {
        self.keys.iter().zip(self.values(at)).map(|((key, _), value)| format!("{key}={value}")).collect()
    }

    /// Each trace's file name, or its path where that alone tells two apart.
    pub fn trace_names(&self) -> Vec<String> {
        let is_unique = |name: &String| self.traces.iter().filter(|other| other.name() == *name).count() == 1;
        let name = |trace: &Trace| Some(trace.name()).filter(is_unique).unwrap_or(trace.path().display().to_string());
        self.traces.iter().map(name).collect()
    }

    /// One shard's points, with those that share a fast-forward together.
    pub fn points_of(&self, shard: Shard) -> Vec<&Point> {
        let mut points: Vec<_> = self.points.iter().collect();
        points.sort_by_cached_key(|point| (point.trace, point.chip.state_keys()));
        let bound = |place: u64| (points.len() as u64 * place / u64::from(shard.count)) as usize;
        points[bound(shard.place.into())..bound(u64::from(shard.place) + 1)].to_vec()
    }
}

/// Refuses a key whose values a later one would overwrite.
fn check_order(axes: &[Axis]) -> Result<()> {
    for (place, axis) in axes.iter().enumerate() {
        for later in &axes[place + 1..] {
            if later.key == axis.key {
                bail!("`{}` is varied twice; give all its values in one --vary", axis.key);
            }
            if SHORTHANDS.iter().any(|shorthand| shorthand.name == later.key && (shorthand.covers)(&axis.key)) {
                bail!("`{}` would overwrite `{}`; vary them in the other order", later.key, axis.key);
            }
        }
    }
    Ok(())
}

/// One of several equal parts of a sweep. Part 0 of N is part N, so a scheduler may count from 0 or from 1.
#[derive(Debug, Clone, Copy)]
pub struct Shard {
    place: u32,
    count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { place: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(number, count)| (number.parse::<u32>(), count.parse())) {
            Some((Ok(number), Ok(count @ 1..))) if number <= count => {
                Ok(Self { place: number.checked_sub(1).unwrap_or(count - 1), count })
            }
            _ => bail!("it must be I/N, such as 2/8, with I no more than N"),
        }
    }
}

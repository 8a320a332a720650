//! What accounts for the difference between two runs, from their `stats.json`.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::stats_file;
use super::table::render;
use super::units::{bytes, counted, grouped, percent, signed};
use crate::chip::{Activity, kind_of};
use crate::error::{Error, Result, bail, check_version};

const MOST_DRAWS: usize = 10;
const MOST_KEYS: usize = 12;

/// The fields of `stats.json` that every version has, and the draws.
#[derive(Deserialize)]
pub struct Run {
    format: u32,
    timing_model: Option<u32>,
    complete: bool,
    cycles: u64,
    limit: Option<Limit>,
    stages: Map<String, Value>,
    traffic: BTreeMap<String, BTreeMap<String, u64>>,
    chip: Map<String, Value>,
    frames: Vec<Frame>,
}

#[derive(Deserialize)]
struct Limit {
    name: String,
}

#[derive(Deserialize)]
struct Frame {
    index: u64,
    hash: String,
    draws: Option<Vec<Draw>>,
    #[serde(default)]
    end_cycles: u64,
}

#[derive(Deserialize)]
struct Draw {
    number: u64,
    kind: String,
    cycles: u64,
    limit: Option<String>,
}

fn change([before, after]: [u64; 2]) -> i128 {
    i128::from(after) - i128::from(before)
}

impl Run {
    /// `path` is a folder of results, or its `stats.json`.
    pub fn read(path: &Path) -> Result<Self> {
        let path = &if path.is_dir() { path.join("stats.json") } else { path.into() };
        let read = || {
            let file = File::open(path).map_err(Error::cannot_read)?;
            let run: Run = serde_json::from_reader(BufReader::new(file))
                .map_err(|cause| Error::new(format_args!("this is not the stats.json of a run: {cause}")))?;
            check_version("stats.json", run.format, stats_file::FORMAT)?;
            if run.cycles == 0 {
                bail!("this run counted no cycles; run it without --untimed");
            }
            Ok(run)
        };
        read().map_err(|error| error.in_file(path))
    }

    /// The cycles of a kind of stage in an activity, as a mean over the pipes.
    fn spent(&self, kind: &str, activity: Activity) -> u64 {
        let stages = self.stages.iter().filter(|(name, _)| kind_of(name) == kind);
        let cycles: Vec<_> =
            stages.map(|(_, stage)| u128::from(stage[activity.name()].as_u64().unwrap_or(0))).collect();
        (cycles.iter().sum::<u128>() / cycles.len().max(1) as u128) as u64
    }

    fn moved(&self, client: &str) -> u64 {
        self.traffic.get(client).map_or(0, |ways| ways.values().fold(0, |sum, &bytes| bytes.saturating_add(sum)))
    }

    fn describe(&self) -> String {
        let (frames, limit) =
            (counted(self.frames.len() as u64, "frame"), self.limit.as_ref().map_or("nothing", |it| &it.name));
        let cut = if self.complete { "" } else { "; the run ended early" };
        format!("{} for {frames}, limited by {limit}{cut}", counted(self.cycles, "cycle"))
    }
}

pub fn compare(runs: [&Run; 2]) -> String {
    let [before, after] = runs;
    let more = change(runs.map(|run| run.cycles));
    let mut lines = vec![
        format!("Before: {}", before.describe()),
        format!("After:  {}", after.describe()),
        format!("Change: {} cycles ({:+.1}%)", signed(more, grouped), 100.0 * more as f64 / before.cycles as f64),
    ];
    lines.extend(remarks(runs));
    [lines.join("\n"), stages(runs), clients(runs), draws(runs, more)].join("\n\n")
}

fn remarks(runs: [&Run; 2]) -> Vec<String> {
    let [before, after] = runs;
    let plain = |value: &Value| value.to_string().trim_matches('"').to_owned();
    let changed = |(key, old): (&String, &Value)| {
        let new = after.chip.get(key).filter(|new| *new != old)?;
        Some(format!("{key} {} → {}", plain(old), plain(new)))
    };
    let mut keys: Vec<_> = before.chip.iter().filter_map(changed).collect();
    if keys.len() > MOST_KEYS {
        let rest = keys.drain(MOST_KEYS..).count();
        keys.push(format!("and {rest} more"));
    }
    let mut remarks = vec![format!("Keys:   {}", if keys.is_empty() { "the same".into() } else { keys.join(", ") })];
    let other_pictures = before.frames.iter().zip(&after.frames).filter(|(old, new)| old.hash != new.hash).count();
    if !before.frames.iter().map(|frame| frame.index).eq(after.frames.iter().map(|frame| frame.index)) {
        remarks.push("The runs have different frames".into());
    } else if other_pictures > 0 {
        remarks.push(format!("The picture differs in {}", counted(other_pictures as u64, "frame")));
    }
    if before.timing_model != after.timing_model {
        remarks.push("The runs come from different timing models".into());
    }
    remarks
}

/// A stage is starved or blocked because of another, so those that work or wait differently come first.
fn stages(runs: [&Run; 2]) -> String {
    let mut kinds: Vec<&str> = Vec::new();
    for kind in runs.iter().flat_map(|run| run.stages.keys()).map(|name| kind_of(name)) {
        kinds.extend((!kinds.contains(&kind) && kind != "scanout").then_some(kind));
    }
    let more = |kind: &str, activity| change(runs.map(|run| run.spent(kind, activity)));
    kinds.sort_by_key(|kind| -(more(kind, Activity::Busy).abs() + more(kind, Activity::Memory).abs()));
    let order = [Activity::Busy, Activity::Memory, Activity::Sync, Activity::Blocked, Activity::Starved];
    let row = |kind: &str| [kind.into()].into_iter().chain(order.map(|it| signed(more(kind, it), grouped))).collect();
    render(&[&["stage"], &order.map(Activity::name)[..]].concat(), &["stage"], kinds.into_iter().map(row))
}

fn clients(runs: [&Run; 2]) -> String {
    let names = runs.iter().flat_map(|run| run.traffic.keys());
    let moved: BTreeMap<_, _> = names.map(|client| (client, runs.map(|run| run.moved(client)))).collect();
    let mut moved: Vec<_> = moved.into_iter().filter(|(_, both)| *both != [0; 2]).collect();
    moved.sort_by_key(|&(_, both)| -change(both).abs());
    let row = |(client, both): (&String, [u64; 2])| {
        vec![client.clone(), bytes(both[0]), bytes(both[1]), signed(change(both), bytes)]
    };
    render(&["client", "before", "after", "change"], &["client"], moved.into_iter().map(row))
}

/// What a call, or the end of a frame, cost in each of the two runs.
#[derive(Default)]
struct CallCost<'a> {
    cycles: [u64; 2],
    limits: [&'a str; 2],
}

/// The jobs of one call count together, since chips may differ in how many it launches.
fn draws(runs: [&Run; 2], more: i128) -> String {
    // By frame, and then by the number and kind of the draw.
    let mut calls = BTreeMap::<(u64, Option<(u64, &str)>), CallCost>::new();
    for (side, frame) in (0..2).flat_map(|side| runs[side].frames.iter().map(move |frame| (side, frame))) {
        let Some(draws) = &frame.draws else { return "To compare the draws too, make both runs with --draws".into() };
        calls.entry((frame.index, None)).or_default().cycles[side] = frame.end_cycles;
        for draw in draws {
            let CallCost { cycles, limits } = calls.entry((frame.index, Some((draw.number, &draw.kind)))).or_default();
            cycles[side] = cycles[side].saturating_add(draw.cycles);
            limits[side] = draw.limit.as_deref().unwrap_or(limits[side]);
        }
    }
    let mut calls: Vec<_> = calls.into_iter().collect();
    calls.sort_by_key(|(_, cost)| -change(cost.cycles).abs());
    let rows = calls.into_iter().take(MOST_DRAWS).map(|((frame, call), CallCost { cycles, limits: [old, new] })| {
        let name = call.map_or("the frame's end".into(), |(number, kind)| format!("{kind} {number}"));
        let share = if more == 0 { String::new() } else { percent(change(cycles) as f64 / more as f64) };
        let limit = if old == new { old.into() } else { format!("{old} → {new}") };
        vec![
            frame.to_string(),
            name,
            grouped(cycles[0]),
            grouped(cycles[1]),
            signed(change(cycles), grouped),
            share,
            limit,
        ]
    });
    render(&["frame", "draw", "before", "after", "change", "of all", "limit"], &["draw", "limit"], rows)
}

//! `stats.json`.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use tempfile::SpooledTempFile;

use super::units::trimmed;
use crate::chip::config::{Chip, Decimal, KEYS};
use crate::chip::{Activity, Counts, TIMING_MODEL};
use crate::error::Result;
use crate::output::{PendingFile, cannot_write};
use crate::replay::{Frame, Limit, Replay, Stats, share};

const FORMAT: u32 = 1;
/// The frames' records move to disk beyond this, so that memory does not grow with the trace.
const BYTES_IN_MEMORY: usize = 1 << 20;

pub struct StatsFile {
    path: PathBuf,
    frames: SpooledTempFile,
    pub totals: Stats,
}

impl StatsFile {
    pub fn new(path: PathBuf) -> Self {
        let frames = SpooledTempFile::new_in(BYTES_IN_MEMORY, path.parent().unwrap_or(Path::new(".")));
        Self { path, frames, totals: Stats::default() }
    }

    pub fn add(&mut self, frame: &Frame) -> Result<()> {
        let counts = &frame.stats.counts;
        let queries: Vec<_> =
            counts.queries.iter().map(|(id, samples)| json!({"id": id, "samples": samples})).collect();
        let record = json!({
            "index": frame.index,
            "cycles": counts.cycles,
            "hash": frame.picture.hash(),
            "width": frame.picture.width,
            "height": frame.picture.height,
            "limit": frame.stats.limit(),
            "stages": stages(counts),
            "counters": counters(counts),
            "queries": queries,
        });
        let line = format!("{}\n    {record}", if self.totals.frames() == 0 { "" } else { "," });
        self.frames.write_all(line.as_bytes()).map_err(|cause| cannot_write(&self.path, cause))?;
        self.totals.add(&frame.stats);
        Ok(())
    }

    /// Writes the file. `is_complete` tells whether every chosen frame was run.
    pub fn commit(&mut self, chip: &Chip, replay: &Replay, is_complete: bool) -> Result<()> {
        let mut head = json!({"format": FORMAT, "version": env!("CARGO_PKG_VERSION"), "timing_model": TIMING_MODEL, "complete": is_complete});
        if let Some(head) = head.as_object_mut() {
            head.extend(totals(&self.totals, chip));
            head.insert("storage_bits".into(), object(self.totals.storage_bits(chip)));
            head.insert("unsupported".into(), object(replay.caveats().unsupported()));
            head.insert("warnings".into(), replay.caveats().warnings().collect());
            head.insert("chip".into(), settings(chip));
        }
        let mut file = PendingFile::create(&self.path)?;
        self.write(&head, &mut file).map_err(|cause| cannot_write(&self.path, cause))?;
        file.commit()
    }

    fn write(&mut self, head: &Value, file: &mut PendingFile) -> io::Result<()> {
        let head = format!("{head:#}");
        write!(file, "{},\n  \"frames\": [", head.trim_end_matches('}').trim_end())?;
        self.frames.rewind()?;
        io::copy(&mut self.frames, file)?;
        file.write_all(b"\n  ]\n}\n")
    }
}

fn object<K: Into<String>, V: Into<Value>>(fields: impl IntoIterator<Item = (K, V)>) -> Value {
    Value::Object(fields.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
}

/// Every key of the chip, by its dotted name.
pub fn settings(chip: &Chip) -> Value {
    object(KEYS.iter().map(|key| {
        let text = (key.get)(chip);
        let typed = if key.quoted { None } else { text.parse::<Value>().ok() };
        (key.name, typed.unwrap_or(text.into()))
    }))
}

/// The figures of some frames together.
pub fn totals(stats: &Stats, chip: &Chip) -> Map<String, Value> {
    let counts = &stats.counts;
    let rate = |count| (counts.cycles > 0).then(|| trimmed(stats.per_second(count, chip)));
    let limit = Limit::of(counts).map(|limit| Limit { share: trimmed(limit.share), ..limit });
    let utilisation = Limit::resources(counts).into_iter().map(|resource| (resource.name, trimmed(resource.share)));
    let fifos = counts.fifos.iter().map(|fifo| {
        let mean = trimmed(share(fifo.level_sum, counts.cycles));
        (fifo.name, json!({"depth": fifo.depth, "max": fifo.max, "mean": mean, "bits": fifo.bits}))
    });
    let traffic = stats.traffic().into_iter().map(|it| (it.client, json!({"read": it.read, "written": it.written})));
    let phases = stats.phases().map(|[geometry, drawing]| {
        let bound = trimmed(share(stats.frames(), geometry.max(drawing)) * chip.megahertz() * 1e6);
        json!({"geometry": geometry, "drawing": drawing, "overlapped_frames_per_second_bound": bound})
    });
    let fields = [
        ("cycles", json!(counts.cycles)),
        ("frames_per_second", json!(rate(stats.frames()))),
        ("triangles_per_second", json!(rate(counts.counter("setup", "triangles")))),
        ("pixels_per_second", json!(rate(counts.counter("fragment", "pixels")))),
        ("limit", json!(limit)),
        ("utilisation", object(utilisation)),
        ("stages", stages(counts)),
        ("fifos", object(fifos)),
        ("traffic", object(traffic)),
        ("tile_overlap", json!(stats.tile_overlap().map(trimmed))),
        ("phases", json!(phases)),
        ("pipes", json!({"work": stats.pipe_work(), "imbalance": stats.imbalance().map(trimmed)})),
        ("energy_joules", energy(stats, chip)),
        ("counters", counters(counts)),
    ];
    fields.into_iter().map(|(name, value)| (name.into(), value)).collect()
}

/// Each part in whole picojoules, and their `total`. Nothing is known of an untimed run's.
fn energy(stats: &Stats, chip: &Chip) -> Value {
    if stats.cycles() == 0 {
        return Value::Null;
    }
    let mut parts: Vec<_> = stats.picojoules(chip).into_iter().map(|(part, energy)| (part, energy.round())).collect();
    parts.insert(0, ("total", parts.iter().map(|(_, energy)| energy).sum()));
    object(parts.into_iter().map(|(part, energy)| (part, energy / 1e12)))
}

fn stages(counts: &Counts) -> Value {
    object(counts.stages.iter().map(|stage| {
        let mut fields = object(Activity::ALL.map(Activity::name).into_iter().zip(stage.cycles));
        fields["packets_in"] = stage.packets_in.into();
        fields["packets_out"] = stage.packets_out.into();
        fields["work"] = stage.work.into();
        fields["peak"] = share(stage.peak.millionths, Decimal::ONE).into();
        (stage.name, fields)
    }))
}

fn counters(counts: &Counts) -> Value {
    object(counts.counters.iter().map(|counter| (format!("{}.{}", counter.unit, counter.name), counter.value)))
}

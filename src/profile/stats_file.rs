//! `stats.json`.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use tempfile::SpooledTempFile;

use crate::chip::TIMING_MODEL;
use crate::chip::config::{Chip, KEYS};
use crate::error::Result;
use crate::output::{PendingFile, cannot_write};
use crate::replay::{Frame, Replay, Stats};

pub const FORMAT: u32 = 1;
/// The frames' records move to disk beyond this, so that memory does not grow with the trace.
const BYTES_IN_MEMORY: usize = 1 << 20;

pub struct StatsFile {
    path: PathBuf,
    frames: SpooledTempFile,
    pub totals: Stats,
    /// The first frame whose draws wrote no pixel, and where they ended.
    pub first_blank: Option<(u64, String)>,
}

impl StatsFile {
    pub fn new(path: PathBuf) -> Self {
        let frames = SpooledTempFile::new_in(BYTES_IN_MEMORY, path.parent().unwrap_or(Path::new(".")));
        Self { path, frames, totals: Stats::default(), first_blank: None }
    }

    /// `more` are further fields of the frame's record.
    pub fn add(&mut self, frame: &Frame, more: Map<String, Value>) -> Result<()> {
        let counts = &frame.stats.counts;
        let queries: Vec<_> =
            counts.queries.iter().map(|(id, samples)| json!({"id": id, "samples": samples})).collect();
        let mut record = json!({
            "index": frame.index,
            "cycles": counts.cycles,
            "hash": frame.picture.hash(),
            "width": frame.picture.width,
            "height": frame.picture.height,
            "limit": frame.stats.limit(),
            "stages": counts.named_stages(),
            "counters": counts.named_counters(),
            "queries": queries,
        });
        more.into_iter().for_each(|(name, value)| record[name] = value);
        let line = format!("{}\n    {record}", if self.totals.frames() == 0 { "" } else { "," });
        self.frames.write_all(line.as_bytes()).map_err(|cause| cannot_write(&self.path, cause))?;
        self.totals.add(&frame.stats);
        self.first_blank = self.first_blank.take().or_else(|| Some((frame.index, frame.stats.where_draws_ended()?)));
        Ok(())
    }

    /// Writes the file. `is_complete` tells whether every chosen frame was run.
    pub fn commit(&mut self, chip: &Chip, replay: &Replay, is_complete: bool) -> Result<()> {
        let mut head = json!({"format": FORMAT, "version": env!("CARGO_PKG_VERSION"), "timing_model": TIMING_MODEL, "complete": is_complete});
        if let (Some(head), Value::Object(totals)) = (head.as_object_mut(), json!(self.totals.summary(chip))) {
            head.extend(totals);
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

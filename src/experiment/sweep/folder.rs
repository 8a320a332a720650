//! A sweep's folder: `sweep.json` gives its version, and `points/` has a file for each finished point.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::plan::{Plan, Point};
use crate::chip::Activity;
use crate::error::{self, Error, Result, bail};
use crate::output::{Folder, cannot_write};

const FORMAT: u32 = 1;

/// What is kept of a run. It has whole numbers only, which come back from a file exactly.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Measurement {
    pub frames: u64,
    pub cycles: u64,
    pub limit: String,
    /// A hash of all the frames' hashes.
    pub pixels: String,
    pub storage_bits: u64,
    pub fifo_bits: u64,
    #[serde(default)]
    pub picojoules: u64,
    /// Each stage's cycles in each activity.
    pub stages: Vec<(String, [u64; Activity::ALL.len()])>,
    /// Each cache's hits and accesses.
    pub caches: Vec<(String, u64, u64)>,
    /// Each client's bytes.
    pub traffic: Vec<(String, u64)>,
    /// The sum of squared differences from the reference pictures, and the number of channel values in it.
    pub picture_error: Option<(u64, u64)>,
    pub unsupported: Vec<(String, u64)>,
    #[serde(default)]
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Done(Box<Measurement>),
    /// Kept so that whoever merges can say why; the next run tries again.
    Failed(String),
}

#[derive(Serialize, Deserialize)]
struct Record {
    /// These two are for people; the file's name says what it is the result of.
    trace: String,
    set: Vec<String>,
    outcome: Outcome,
}

pub struct SweepFolder {
    pub folder: Folder,
    points: Folder,
}

impl SweepFolder {
    pub fn open(folder: Folder) -> Result<Self> {
        let path = folder.file("sweep.json")?;
        match fs::read(&path) {
            Ok(bytes) => check_version(&bytes).map_err(|error| error.in_file(&path))?,
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                folder.write("sweep.json", format!("{}\n", json!({"format": FORMAT})))?;
            }
            Err(cause) => return Err(Error::cannot_read(cause).in_file(&path)),
        }
        Ok(Self { points: folder.subfolder("points")?, folder })
    }

    fn path(&self, id: &str) -> PathBuf {
        self.points.path().join(format!("{id}.json"))
    }

    /// A damaged file counts as missing.
    pub fn load(&self, id: &str) -> Option<Outcome> {
        serde_json::from_slice(&fs::read(self.path(id)).ok()?).ok().map(|record: Record| record.outcome)
    }

    pub fn has_file(&self, point: &Point) -> bool {
        self.path(&point.id).exists()
    }

    /// Those of `points` that have no result, after clearing away what they have instead.
    pub fn missing<'a>(&self, mut points: Vec<&'a Point>) -> Result<Vec<&'a Point>> {
        points.retain(|point| !matches!(self.load(&point.id), Some(Outcome::Done(_))));
        for path in points.iter().map(|point| self.path(&point.id)) {
            match fs::remove_file(&path) {
                Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(cannot_write(&path, cause)),
                _ => {}
            }
        }
        Ok(points)
    }

    pub fn save(&self, plan: &Plan, point: &Point, outcome: Outcome) -> Result<()> {
        let record = Record { trace: plan.traces[point.trace].name(), set: plan.settings(&point.at), outcome };
        self.points.write(&format!("{}.json", point.id), serde_json::to_string(&record).map_err(Error::new)? + "\n")
    }
}

fn check_version(bytes: &[u8]) -> Result<()> {
    match serde_json::from_slice::<Value>(bytes).ok().and_then(|head| head.get("format")?.as_u64()) {
        Some(format) => error::check_version("sweep folder", format.try_into().unwrap_or(u32::MAX), FORMAT),
        None => bail!("this is not the file of a sweep folder; remove it, or choose another --out"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_point_of_the_frozen_folder_loads() {
        let frozen = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/sweep-1");
        check_version(&fs::read(frozen.join("sweep.json")).unwrap()).unwrap();
        let files = fs::read_dir(frozen.join("points")).unwrap().map(|entry| fs::read(entry.unwrap().path()).unwrap());
        let outcomes: Vec<_> = files.map(|bytes| serde_json::from_slice::<Record>(&bytes).unwrap().outcome).collect();
        assert_eq!(outcomes.iter().filter(|outcome| matches!(outcome, Outcome::Done(_))).count(), 2);
    }
}

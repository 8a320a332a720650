//! What to replay: a file of any kind, the frames that count, and the firmware.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Replay, Selection, Workload};
use crate::chip::Fault;
use crate::chip::config::Chip;
use crate::chip::microcode::Firmware;
use crate::error::{Error, Result, bail};
use crate::source::driver::{self, Recording};
use crate::source::trace::{binary, text};
use crate::source::{Source, scene};

const DEMO: &str = include_str!("../../traces/demo.frt");

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Demo,
    Text,
    Binary,
    Recording,
    Model,
}

impl Kind {
    fn of(path: &Path) -> Result<Self> {
        if path == Path::new("demo") && !path.is_file() {
            return Ok(Self::Demo);
        }
        match path.metadata() {
            Err(cause) => bail!("cannot read: {cause}"),
            Ok(metadata) if metadata.is_dir() => bail!("this is a folder, not a trace"),
            Ok(_) => {}
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(match name.rsplit_once('.').map_or("", |(_, ending)| ending) {
            "frt" => Self::Text,
            "frb" => Self::Binary,
            "obj" | "gltf" | "glb" | "stl" | "ply" => Self::Model,
            // Recompressed recordings are often named `x.trace.gz` or `x.trace.br`.
            _ if name.contains(".trace") => Self::Recording,
            _ => bail!(
                "the name must end in .trace (a recording), .frt or .frb (commands), or .obj, .gltf, .glb, .stl or .ply"
            ),
        })
    }

    fn open(self, path: &Path, options: driver::Options) -> Result<Box<dyn Source>> {
        Ok(match self {
            Self::Demo => Box::new(text::Reader::from_text(DEMO)?),
            Self::Text => Box::new(text::Reader::open(path)?),
            Self::Binary => Box::new(binary::Reader::open(path)?),
            Self::Recording => Box::new(Recording::open(path)?.with_options(options)),
            Self::Model => scene::open_default(path)?,
        })
    }
}

/// A recording, command trace or model, with the frames to measure and the firmware to run it on.
#[derive(Clone)]
pub struct Trace {
    path: PathBuf,
    pub(super) kind: Kind,
    pub(crate) selection: Selection,
    pub(crate) firmware: Arc<Firmware>,
    pub(crate) driver: driver::Options,
}

impl Trace {
    /// Finds a `.trace`, `.frt`, `.frb`, `.obj`, `.gltf`, `.glb`, `.stl` or `.ply` file, or the built-in `demo`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let kind = Kind::of(path).map_err(|error| error.in_file(path))?;
        Ok(Self {
            path: path.into(),
            kind,
            selection: Selection::all(),
            firmware: Firmware::built_in(),
            driver: Default::default(),
        })
    }

    /// Chooses the frames as `--frames` does, with a list such as `1,9,35-47`. The default is all of them.
    pub fn frames(self, list: &str) -> Result<Self> {
        Ok(Self { selection: list.parse()?, ..self })
    }

    /// Takes firmware routines from a folder, in place of the built-in ones of the same names.
    pub fn firmware(self, folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { firmware: Firmware::load(folder.as_ref())?, ..self })
    }

    /// Starts a replay on `chip`. It streams, so the length of the trace does not matter.
    pub fn replay(&self, chip: &Chip) -> Result<Replay> {
        Replay::new(self, chip)
    }

    /// Decodes the trace and fast-forwards to its chosen frames once, to run them on many variants of `chip`.
    pub fn prepare(&self, chip: &Chip) -> Result<Workload> {
        Workload::new(self, chip)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The file's name without its folder.
    pub(crate) fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// The file, and the files that it names.
    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> + use<> {
        let named = match self.kind {
            Kind::Text => text::named_files(&self.path),
            Kind::Model => scene::named_files(&self.path),
            _ => BTreeSet::new(),
        };
        named.into_iter().chain([self.path.clone()])
    }

    pub(crate) fn is_recording(&self) -> bool {
        self.kind == Kind::Recording
    }

    /// The source's own errors may still lack the file's name.
    pub(crate) fn source(&self) -> Result<Box<dyn Source>> {
        self.kind.open(&self.path, self.driver).map_err(|error| error.in_file(&self.path))
    }

    /// What the numbers of its commands count.
    pub(crate) fn numbers_count(&self) -> &'static str {
        if self.is_recording() { "call" } else { "command" }
    }

    pub(super) fn locate(&self, fault: Fault) -> Error {
        let place = match fault.line {
            Some(line) => format!("line {line}"),
            None => format!("{} {}", self.numbers_count(), fault.number),
        };
        fault.error.at(place).in_file(&self.path)
    }

    /// The error for a frame, call or command that the trace ends before.
    pub(super) fn lacks(&self, thing: &str, number: u64, count: u64) -> Error {
        let has = match count {
            0 => format!("no {thing}s"),
            1 => format!("1 {thing}, numbered 0"),
            _ => format!("{count} {thing}s, numbered 0 to {}", count - 1),
        };
        Error::new(format_args!("there is no {thing} {number}: the trace has {has}")).in_file(&self.path)
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Trace")
            .field("path", &self.path)
            .field("frames", &self.selection)
            .finish_non_exhaustive()
    }
}

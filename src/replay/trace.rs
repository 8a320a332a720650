//! What to replay: a file of any kind, the frames that count, and the firmware.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Frame, Replay, Selection, Workload};
use crate::chip::Fault;
use crate::chip::config::Chip;
use crate::chip::microcode::Firmware;
use crate::error::{Error, Result, bail};
use crate::interrupt;
use crate::source::driver::{self, Recording};
use crate::source::trace::{binary, text};
use crate::source::{Source, scene};

const DEMO: &str = include_str!("../../traces/demo.frt");

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Binary,
    Recording,
    Model,
}

impl Kind {
    fn of(path: &Path) -> Result<Self> {
        if path.metadata().map_err(Error::cannot_read)?.is_dir() {
            bail!("this is a folder, not a trace");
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

    /// A recording may be compressed with brotli, which has no mark, so it is whatever is not text.
    fn of_bytes(bytes: &[u8]) -> Self {
        let is_text = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
        match bytes {
            _ if bytes.starts_with(binary::MAGIC) => Self::Binary,
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Self::Text,
            _ if bytes.iter().take(256).all(is_text) => Self::Text,
            _ => Self::Recording,
        }
    }
}

/// A recording, command trace or model, with the frames to measure and the firmware to run it on.
#[derive(Clone)]
pub struct Trace {
    path: PathBuf,
    pub(super) kind: Kind,
    /// In place of the file.
    contents: Option<Arc<[u8]>>,
    pub(crate) selection: Selection,
    pub(crate) firmware: Arc<Firmware>,
    pub(crate) driver: driver::Options,
    cancelled: Option<Arc<AtomicBool>>,
}

impl Trace {
    /// Finds a `.trace`, `.frt`, `.frb`, `.obj`, `.gltf`, `.glb`, `.stl` or `.ply` file, or the built-in `demo`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("demo") && !path.is_file() {
            return Ok(Self::new(path, Kind::Text, Some(DEMO.as_bytes().into())));
        }
        Ok(Self::new(path, Kind::of(path).map_err(|error| error.in_file(path))?, None))
    }

    /// A text trace in memory. Files that it names are looked for in the current folder.
    ///
    /// As with a file, a mistake in it is an error of the replay that reaches that line.
    pub fn from_text(text: &str) -> Self {
        Self::new(Path::new("<text>"), Kind::Text, Some(text.as_bytes().into()))
    }

    /// A text trace, a binary trace or a recording in memory, as `include_bytes!` gives it.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self::new(Path::new("<bytes>"), Kind::of_bytes(bytes), Some(bytes.into()))
    }

    fn new(path: &Path, kind: Kind, contents: Option<Arc<[u8]>>) -> Self {
        Self {
            path: path.into(),
            kind,
            contents,
            selection: Selection::all(),
            firmware: Firmware::built_in(),
            driver: Default::default(),
            cancelled: None,
        }
    }

    /// Chooses the frames as `--frames` does, with a list such as `1,9,35-47`. The default is all of them.
    pub fn frames(self, list: &str) -> Result<Self> {
        Ok(Self { selection: list.parse()?, ..self })
    }

    /// Takes firmware routines from a folder, in place of the built-in ones of the same names.
    pub fn firmware(self, folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { firmware: Firmware::load(folder.as_ref())?, ..self })
    }

    /// Once `flag` is set, from any thread, whatever runs this trace ends with an error before its next command.
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: Some(flag), ..self }
    }

    /// Starts a replay on `chip`. It streams, so the length of the trace does not matter.
    pub fn replay(&self, chip: &Chip) -> Result<Replay> {
        Ok(Replay::new(self, chip)?.with_buffers())
    }

    /// Runs the first chosen frame on `chip`.
    pub fn frame(&self, chip: &Chip) -> Result<Frame> {
        self.replay(chip)?.next().unwrap_or_else(|| Err(self.lacks("frame", 0, 0)))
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

    /// Whether someone may have written it by hand.
    pub(crate) fn is_text(&self) -> bool {
        self.kind == Kind::Text
    }

    pub(crate) fn check_interrupt(&self) -> Result<()> {
        if self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            bail!("cancelled");
        }
        interrupt::check()
    }

    pub(crate) fn input(&self) -> Result<Box<dyn Read + Send>> {
        Ok(match &self.contents {
            Some(contents) => Box::new(Cursor::new(contents.clone())),
            None => Box::new(File::open(&self.path).map_err(Error::cannot_read)?),
        })
    }

    /// The source's own errors may still lack the file's name.
    pub(crate) fn source(&self) -> Result<Box<dyn Source>> {
        let open = || -> Result<Box<dyn Source>> {
            Ok(match self.kind {
                Kind::Text => Box::new(text::Reader::new(self.input()?, self.path.parent().unwrap_or(&self.path))?),
                Kind::Binary => Box::new(binary::Reader::new(self.input()?)?),
                Kind::Recording => Box::new(Recording::new(self.input()?)?.with_options(self.driver)),
                Kind::Model => scene::open_default(&self.path)?,
            })
        };
        open().map_err(|error| error.in_file(&self.path))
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

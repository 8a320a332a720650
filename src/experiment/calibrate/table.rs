//! The table of measurements: for each row a trace, a chip and the cycles that were counted.

use std::path::{Path, PathBuf};

use super::cells::{Record, Sheet};
use crate::chip::config::Chip;
use crate::error::{Error, Result, bail};
use crate::replay::Trace;
use crate::text;

const MAX_FILE_BYTES: u64 = 16 << 20;
const MOST_PROBLEMS_TOLD: usize = 5;

/// What the command line says of every row.
pub struct Defaults<'a> {
    /// For rows that name no chip.
    pub chip: &'a str,
    pub set: &'a [(String, String)],
    pub firmware: Option<&'a Path>,
}

/// A chip that rows start from, with `--set` applied.
pub struct Base {
    /// A preset's name or a file.
    pub source: PathBuf,
    pub chip: Chip,
}

pub struct Row {
    pub line: u64,
    /// The trace as the table names it.
    pub name: String,
    pub trace: Trace,
    /// Its place in [`Table::chips`].
    pub base: usize,
    pub set: Vec<(String, String)>,
    /// With no key fitted.
    pub chip: Chip,
    pub cycles: u64,
}

pub struct Table {
    pub path: PathBuf,
    pub chips: Vec<Base>,
    /// Never empty.
    pub rows: Vec<Row>,
    /// Whether some row names no chip.
    pub uses_default_chip: bool,
}

impl Base {
    pub fn name(&self) -> String {
        self.source.file_stem().unwrap_or_default().to_string_lossy().into()
    }
}

impl Row {
    /// The row's own keys come last, since they say how it was measured.
    pub fn chip_with(&self, base: &Chip, fitted: &[(String, String)]) -> Result<Chip> {
        changed(base, fitted.iter().chain(&self.set)).and_then(|chip| chip.check().map(|()| chip))
    }
}

pub fn changed<'a>(base: &Chip, settings: impl IntoIterator<Item = &'a (String, String)>) -> Result<Chip> {
    let mut chip = base.clone();
    settings.into_iter().try_for_each(|(key, value)| chip.set(key, value))?;
    Ok(chip)
}

/// Reads words such as `memory.latency=40 raster.tile=640x240`.
fn parse_settings(cell: &str) -> Result<Vec<(String, String)>> {
    let tight = cell.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let setting = |word: &str| match word.trim_end_matches(',').split_once('=') {
        Some((key, value)) => Ok((key.into(), value.into())),
        None => bail!("`set` must be words such as fifo.depth=8, not `{}`", text::shorten(word)),
    };
    let words = tight.split(|letter: char| letter.is_whitespace() || letter == ';');
    words.filter(|word| !word.is_empty()).map(setting).collect()
}

impl Table {
    pub fn read(path: &Path, defaults: &Defaults) -> Result<Self> {
        // A mistake on the command line is not the fault of a row.
        let default_chip = Chip::load(defaults.chip)?;
        changed(&default_chip, defaults.set).map_err(|error| error.at("--set"))?;
        let sheet = Sheet::parse(&text::read_at_most(path, MAX_FILE_BYTES)?).map_err(|error| error.in_file(path))?;

        let mut table = Self { path: path.into(), chips: Vec::new(), rows: Vec::new(), uses_default_chip: false };
        let mut problems = Vec::new();
        for record in &sheet.records {
            match table.read_row(&sheet, record, defaults) {
                Ok(row) => table.rows.push(row),
                Err(error) => problems.push(table.locate(record.line, error).to_string()),
            }
        }
        if problems.len() > MOST_PROBLEMS_TOLD {
            let more = problems.split_off(MOST_PROBLEMS_TOLD).len();
            problems.push(format!("and {more} more"));
        }
        if !problems.is_empty() {
            bail!("{}", problems.join("\n  "));
        }
        if table.rows.is_empty() {
            bail!("{}: the table has no rows", path.display());
        }
        if let Some(folder) = defaults.firmware {
            let firmware = table.rows[0].trace.clone().firmware(folder)?.firmware;
            table.rows.iter_mut().for_each(|row| row.trace.firmware = firmware.clone());
        }
        Ok(table)
    }

    fn read_row(&mut self, sheet: &Sheet, record: &Record, defaults: &Defaults) -> Result<Row> {
        sheet.check_shape(record)?;
        let name = sheet.cell(record, "trace");
        if name.is_empty() {
            bail!("`trace` is empty");
        }
        let file = self.beside(name);
        let mut trace = Trace::open(if name == "demo" && !file.is_file() { name.into() } else { file })?;
        trace.selection = sheet.frames(record)?;
        let cycles = sheet.cycles(record)?;
        let base = self.base_named(sheet.cell(record, "chip"), defaults)?;
        let set = parse_settings(sheet.cell(record, "set"))?;
        let chip = changed(&self.chips[base].chip, &set)?;
        chip.check()?;
        Ok(Row { line: record.line, name: name.into(), trace, base, set, chip, cycles })
    }

    fn base_named(&mut self, cell: &str, defaults: &Defaults) -> Result<usize> {
        self.uses_default_chip |= cell.is_empty();
        let source: PathBuf = match Chip::presets().find(|preset| preset.eq_ignore_ascii_case(cell)) {
            Some(preset) => preset.into(),
            None if cell.is_empty() => defaults.chip.into(),
            // Neither a preset nor a file: the error then names the nearest preset to the word alone.
            None if !cell.contains(['.', '/']) && !self.beside(cell).exists() && !Path::new(cell).exists() => {
                cell.into()
            }
            None => self.beside(cell),
        };
        if let Some(known) = self.chips.iter().position(|base| base.source == source) {
            return Ok(known);
        }
        let chip = changed(&Chip::load(&source)?, defaults.set)?;
        self.chips.push(Base { source, chip });
        Ok(self.chips.len() - 1)
    }

    /// A file that the table names, perhaps as Windows writes paths.
    fn beside(&self, name: &str) -> PathBuf {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        Some(folder.join(name)).filter(|path| path.exists()).unwrap_or_else(|| folder.join(name.replace('\\', "/")))
    }

    pub fn locate(&self, line: u64, error: Error) -> Error {
        error.at(format_args!("line {line}")).in_file(&self.path)
    }

    /// The table, and all the files that it names.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let chips = self.chips.iter().map(|base| base.source.clone());
        self.rows.iter().flat_map(|row| row.trace.files()).chain(chips).chain([self.path.clone()])
    }

    /// The name of the fitted file of each chip. The first is `chip.toml`.
    pub fn chip_file_names(&self) -> Vec<String> {
        let name = |(place, base): (usize, &Base)| match place {
            0 => "chip.toml".into(),
            _ => format!("chip-{}-{}.toml", place + 1, base.name()),
        };
        self.chips.iter().enumerate().map(name).collect()
    }
}

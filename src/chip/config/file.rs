//! Chip files: TOML whose keys are applied in the order of the file, over a preset.

use std::ops::Range;

use toml::de::{DeTable, DeValue};

use super::{Chip, KEYS, key_names, presets};
use crate::error::{Error, Result, bail, check_version, nearest};
use crate::text::{self, error_at};

const VERSION: u32 = 1;
/// The keys that describe the file, not the chip.
const HEADING: [&str; 3] = ["format", "preset", "description"];

impl Chip {
    /// The names of the built-in chips.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        presets::names()
    }

    /// Reads the text of a chip file.
    pub fn from_toml(source: &str) -> Result<Chip> {
        let entries = entries(source)?;
        if entries.is_empty() {
            bail!("the file sets no key; a chip file starts with `format = {VERSION}`");
        }
        let find = |key| entries.iter().find(|entry| entry.key == key);
        if let Some(entry) = find("format") {
            let version = entry.value.parse().map_err(|_| Error::new("`format` must be a whole number, such as 1"));
            let checked = version.and_then(|version| check_version("chip file", version, VERSION));
            checked.map_err(|error| error_at(source, entry.value_span.clone(), error))?;
        }
        let mut chip = find("preset").map_or_else(|| Ok(Chip::default()), |entry| entry.preset(source))?;
        for entry in entries.iter().filter(|entry| !HEADING.contains(&entry.key.as_str())) {
            entry.apply(&mut chip, source)?;
        }
        Ok(chip)
    }

    /// A chip file that sets and explains every key.
    pub fn to_toml(&self) -> String {
        let mut file = format!("format = {VERSION}\n");
        let mut section = "";
        for key in KEYS {
            let (table, name) = key.name.split_once('.').unwrap_or_default();
            if std::mem::replace(&mut section, table) != table {
                file += &format!("\n[{table}]\n");
            }
            let quote = if key.quoted { "\"" } else { "" };
            let setting = format!("{name} = {quote}{}{quote}", (key.get)(self));
            file += &format!("# {}\n{setting:<28} # {}\n", key.doc, (key.expected)());
        }
        file
    }
}

/// What a chip file says of itself.
pub fn description(source: &str) -> Result<String> {
    Ok(entries(source)?
        .into_iter()
        .find(|entry| entry.key == "description")
        .map(|entry| entry.value)
        .unwrap_or_default())
}

struct Entry {
    key: String,
    key_span: Range<usize>,
    value: String,
    value_span: Range<usize>,
}

impl Entry {
    fn preset(&self, source: &str) -> Result<Chip> {
        let Some(preset) = presets::source(&self.value) else {
            let nearest = nearest(&self.value, presets::names()).unwrap_or_default();
            let cause = format_args!("there is no preset `{}`; the nearest is `{nearest}`", self.value);
            return Err(error_at(source, self.value_span.clone(), cause));
        };
        Chip::from_toml(preset)
    }

    fn apply(&self, chip: &mut Chip, source: &str) -> Result<()> {
        if key_names().any(|name| name == self.key) {
            return chip.set(&self.key, &self.value).map_err(|error| error_at(source, self.value_span.clone(), error));
        }
        let last = self.key.rsplit('.').next().unwrap_or_default();
        let cause = if HEADING.contains(&last) {
            format!("`{last}` must stand at the top of the file, before the first [table]")
        } else {
            let nearest = nearest(&self.key, key_names().chain(HEADING)).unwrap_or_default();
            format!("there is no key `{}`; the nearest is `{nearest}`", text::shorten(&self.key))
        };
        Err(error_at(source, self.key_span.clone(), cause))
    }
}

/// Every key of the file, in its order.
fn entries(source: &str) -> Result<Vec<Entry>> {
    let table = DeTable::parse(source).map_err(|error| syntax_error(source, &error))?;
    let mut entries = Vec::new();
    flatten(source, "", table.get_ref(), &mut entries);
    entries.sort_by_key(|entry| entry.value_span.start);
    Ok(entries)
}

fn flatten(source: &str, prefix: &str, table: &DeTable, entries: &mut Vec<Entry>) {
    for (name, item) in table {
        let key = format!("{prefix}{}", name.get_ref().to_ascii_lowercase());
        let written = source.get(item.span()).unwrap_or_default();
        let value = match item.get_ref() {
            DeValue::Table(inner) => {
                flatten(source, &format!("{key}."), inner, entries);
                continue;
            }
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| written.into(), |number| number.to_string()),
            DeValue::Float(number) => number.as_str().into(),
            _ => written.into(),
        };
        entries.push(Entry { key, key_span: name.span(), value, value_span: item.span() });
    }
}

fn syntax_error(source: &str, error: &toml::de::Error) -> Error {
    let span = error.span().unwrap_or_default();
    let around = source.as_bytes().get(span.start.saturating_sub(1)..).unwrap_or_default();
    let is_value = source.get(..span.start).is_some_and(|before| before.trim_end_matches([' ', '\t']).ends_with('='));
    let cause = match (around, source.get(span.start..).and_then(|rest| rest.chars().next())) {
        ([b'0'..=b'9', b',', b'0'..=b'9', ..], _) => {
            "a number cannot hold a comma; write a decimal point, and no thousands separator".into()
        }
        (_, Some(letter)) if !letter.is_ascii() => {
            format!("TOML takes only ASCII outside quotes and comments, and this is U+{:04X}", u32::from(letter))
        }
        (_, Some(letter)) if letter.is_ascii_alphabetic() && is_value => {
            "this is not valid TOML: a word other than `true` and `false` needs quotes".into()
        }
        _ => format!("this is not valid TOML: {}", error.message()),
    };
    error_at(source, span, cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_is_possible_described_and_survives_printing() {
        for (name, source) in presets::PRESETS {
            let chip = Chip::load(name).unwrap();
            chip.check().unwrap();
            assert!(!description(source).unwrap().is_empty(), "{name}");
            assert_eq!(Chip::from_toml(&chip.to_toml()).unwrap(), chip, "{name}");
        }
    }

    #[test]
    fn keys_apply_in_file_order_over_the_preset() {
        let chip = Chip::from_toml("fifo.setup = 3\nfifo.depth = 0x10\nFIFO.Clip = 5\npreset = 'Ideal'").unwrap();
        assert_eq!((chip.fifo.setup, chip.fifo.clip, chip.fifo.raster, chip.memory.perfect), (16, 5, 16, true));
    }

    #[test]
    fn mistakes_are_shown_with_their_line() {
        for (source, cause) in [
            ("[memory]\nlatncy = 3", "line 2: there is no key `memory.latncy`; the nearest is `memory.latency`"),
            ("\n\nraster.mode = 'tild'", "line 3: `raster.mode` must be one of immediate, tiled, not `tild`"),
            ("fifo.depth = 0", "line 1: `fifo.depth` must be a whole number from 1 to 65536"),
            ("preset = 'wid'", "the nearest is `wide`"),
            ("[memory]\npreset = 'wide'", "must stand at the top"),
            ("vertex.rate = 0,5", "write a decimal point"),
            ("vertex.rate\u{a0}= 1", "this is U+00A0"),
            ("# nothing", "sets no key"),
            ("raster.mode = tiled", "needs quotes"),
            ("[raster", "not valid TOML"),
            ("tile = 32", "the nearest is `raster.tile`"),
            ("new.key = 1\nformat = 2", "chip file of version 2"),
        ] {
            let error = Chip::from_toml(source).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}

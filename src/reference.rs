//! Keeps the reference tables in `docs/` equal to the declarations. `UPDATE_DOCS=1 cargo test reference` rewrites them.

use std::path::{Path, PathBuf};

use crate::chip::clock::{Counter, Storage};
use crate::chip::command::registers::DECLARATIONS;
use crate::chip::command::*;
use crate::chip::config::{Chip, KEYS, PRESETS, SHORTHANDS, description};
use crate::replay::Trace;
use crate::source::Source;
use crate::source::trace::text::{Reader, Spelled};

struct Vocabulary {
    title: &'static str,
    kind: Kind,
    doc: &'static str,
    words: &'static [(&'static str, &'static str)],
}

macro_rules! vocabularies {
    ($($type:ident)*) => {
        &[$(Vocabulary { title: stringify!($type), kind: $type::KIND, doc: $type::DOC, words: $type::WORDS }),*]
    };
}

const IMAGES: &[Vocabulary] = vocabularies!(ImageKind Format);
const VALUES: &[Vocabulary] = vocabularies! {
    Attribute BlendEquation BlendFactor BlitFilter Buffers Bump Channels ColorMaterial CombineOp CombineOperand
    CombineSource Compare Component DepthMode DisplayFilter Filter FogMode IndexType LightSet LogicOp MipFilter
    PixelFlags PixelMode PlaneSet PolygonMode RasterFlags StencilOp TexGen Topology UnitSet VertexFlags Wrap
};

fn page_path(page: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page)
}

fn read_page(page: &str) -> String {
    crate::text::read_at_most(&page_path(page), 1 << 20).unwrap()
}

/// Holds the text between `<!-- NAME -->` and `<!-- end -->` to each of `tables`.
fn check_page(page: &str, tables: &[(&str, String)]) {
    let old = read_page(page);
    let mut new = old.clone();
    for (name, table) in tables {
        let mark = format!("<!-- {name} -->\n");
        let start = new.find(&mark).expect("the page has a place for the table") + mark.len();
        let length = new[start..].find("<!-- end -->").expect("the place has an end");
        new.replace_range(start..start + length, table);
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(page_path(page), new).unwrap();
    } else {
        assert!(new == old, "docs/{page} is out of date: run `UPDATE_DOCS=1 cargo test reference`");
    }
}

fn table<const N: usize>(heads: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let rows = [heads.map(String::from), ["---"; N].map(String::from)].into_iter().chain(rows);
    rows.map(|row| format!("| {} |\n", row.map(|cell| cell.replace('|', "\\|")).join(" | "))).collect()
}

/// A table under a heading for each run of items with the same `title`.
fn sections<T>(items: &[T], title: impl Fn(&T) -> String, table: impl Fn(&[T]) -> String) -> String {
    let runs = items.chunk_by(|one, other| title(one) == title(other));
    runs.map(|run| format!("\n### {}\n\n{}", title(&run[0]), table(run))).collect::<String>() + "\n"
}

fn kind_name(kind: Kind) -> String {
    match kind {
        Kind::Unsigned => "count".into(),
        Kind::Signed => "integer".into(),
        Kind::Real => "number".into(),
        Kind::Handle => "handle".into(),
        _ => {
            let known = VALUES.iter().find(|known| known.kind == kind).expect("every choice is listed in VALUES");
            format!("[{}](#{})", known.title, known.title.to_lowercase())
        }
    }
}

fn register_row(declaration: &Declaration) -> [String; 5] {
    let Declaration { number, name, instances, kinds, doc, .. } = declaration;
    let name = match instances {
        [_] => format!("`{name}`"),
        ["0", .., last] => format!("`{}`, N ≤ {last}", name.replace("{}", "N")),
        [first, last] => format!("`{}`, `{}`", name.replace("{}", first), name.replace("{}", last)),
        _ => format!("`{}`", name.replace("{}", "ATTRIBUTE")),
    };
    let runs = kinds.chunk_by(|one, other| one == other).map(|run| match run.len() {
        1 => kind_name(run[0]),
        count => format!("{count} × {}", kind_name(run[0])),
    });
    let mut resets: Vec<(String, Vec<&str>)> = Vec::new();
    for register in REGISTERS.registers.iter().filter(|register| register.id.number == *number) {
        let cells = kinds.iter().zip(&REGISTERS.defaults[register.cells.clone()]);
        let mut values: Vec<String> = cells.map(|(&kind, &cell)| Spelled(kind, cell).to_string()).collect();
        if values.len() > 16 && values.iter().all(|value| *value == values[0]) {
            values.splice(1.., ["…".into()]);
        }
        let text = values.join(" ");
        let instance = instances[usize::from(register.id.instance)];
        match resets.iter_mut().find(|(known, _)| *known == text) {
            Some((_, users)) => users.push(instance),
            None => resets.push((text, vec![instance])),
        }
    }
    resets.sort_by_key(|(_, users)| std::cmp::Reverse(users.len()));
    let exceptions = resets[1..].iter().map(|(text, users)| format!("; `{text}` for {}", users.join(", ")));
    let reset = format!("`{}`{}", resets[0].0, exceptions.collect::<String>());
    [number.to_string(), name, runs.collect::<Vec<_>>().join(", "), reset, doc.to_string()]
}

fn vocabulary(all: &[Vocabulary]) -> String {
    let entry = |one: &[Vocabulary]| {
        let Vocabulary { kind, doc, words, .. } = one[0];
        let names: Vec<String> = words.iter().map(|(name, _)| format!("`{name}`")).collect();
        let lead = if matches!(kind, Kind::Flags(_)) { "Any of" } else { "One of" };
        let notes =
            words.iter().filter(|(_, note)| !note.is_empty()).map(|(name, note)| format!("- `{name}`:{note}\n"));
        format!("{}\n", format!("{lead} {}.{doc}\n\n{}", names.join(", "), notes.collect::<String>()).trim_end())
    };
    sections(all, |one| one.title.into(), entry)
}

#[test]
fn registers_are_current() {
    let group = |declaration: &Declaration| Spelled(Groups::KIND, declaration.group.to_cell()).to_string();
    let rows =
        |run: &[Declaration]| table(["number", "name", "values", "at reset", "meaning"], run.iter().map(register_row));
    let registers = sections(DECLARATIONS, group, rows);
    check_page(
        "registers.md",
        &[("registers", registers), ("values", vocabulary(VALUES)), ("images", vocabulary(IMAGES))],
    );
}

#[test]
fn keys_are_current() {
    let presets = PRESETS.iter().map(|(name, source)| [format!("`{name}`"), description(source).unwrap()]);
    let shorthands = SHORTHANDS.iter().map(|shorthand| [format!("`{}`", shorthand.name), shorthand.doc.into()]);
    let chip = Chip::default();
    let keys = sections(
        KEYS,
        |key| key.name.split('.').next().unwrap().into(),
        |run| {
            let rows = run.iter().map(|key| {
                let range = (key.expected)().replace(", with at most 6 decimal places", "");
                [format!("`{}`", key.name), (key.get)(&chip), range, key.doc.into()]
            });
            table(["key", "default", "range", "meaning"], rows)
        },
    );
    let presets = table(["preset", "chip"], presets);
    let shorthands = table(["key", "meaning"], shorthands);
    check_page("chips.md", &[("presets", presets), ("shorthands", shorthands), ("keys", keys)]);
}

/// The first block of code in `language` on a page.
fn example(page: &str, language: &str) -> String {
    let text = read_page(page);
    text.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.into()
}

#[test]
fn the_examples_of_each_format_are_valid() {
    let mut trace = Reader::from_text(&example("traces.md", "frt")).unwrap();
    let commands = std::iter::from_fn(|| trace.next_command().unwrap());
    assert_eq!(commands.filter(|numbered| numbered.command.is_swap()).count(), 3);
    assert_ne!(Chip::from_toml(&example("chips.md", "toml")).unwrap(), Chip::default());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("instanced.fw"), example("firmware.md", "asm")).unwrap();
    crate::chip::microcode::Firmware::load(folder.path()).unwrap();
}

#[test]
fn every_statement_is_documented() {
    let page = read_page("traces.md");
    for keyword in crate::source::trace::text::keywords() {
        assert!([" ", "`"].iter().any(|after| page.contains(&format!("`{keyword}{after}"))), "{keyword}");
    }
}

#[test]
fn counters_are_current() {
    let trace = Trace::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("traces/first-triangle.frt")).unwrap();
    let frame = trace.replay(&Chip::default()).unwrap().next().unwrap().unwrap();
    // Units that have the same counters, as the caches do, share a table.
    let units: Vec<&[Counter]> = frame.stats.counts.counters.chunk_by(|one, other| one.unit == other.unit).collect();
    let rows = |unit: &[Counter]| unit.iter().map(|it| [format!("`{}`", it.name), it.doc.into()]).collect::<Vec<_>>();
    let title = |unit: &&[Counter]| {
        let alike = units.iter().filter(|other| rows(other) == rows(unit));
        alike.map(|other| other[0].unit).collect::<Vec<_>>().join(", ")
    };
    let counters = sections(&units, title, |run| table(["counter", "meaning"], rows(run[0])));
    let storage =
        table(["kind", "bits of"], Storage::DOCS.iter().map(|(kind, doc)| [format!("`{kind}`"), doc.to_string()]));
    check_page("counters.md", &[("counters", counters), ("storage", storage)]);
}

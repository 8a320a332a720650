//! CSV as spreadsheets save it: any delimiter, a title above the header, empty rows, and numbers as they are shown.

use crate::error::{Error, Result, bail};
use crate::replay::Selection;
use crate::text::shorten;

const DELIMITERS: [u8; 4] = *b",;\t|";
const REQUIRED: [&str; 3] = ["trace", "frames", "cycles"];
const OPTIONAL: [&str; 2] = ["chip", "set"];
/// The marks between thousands that are never a decimal mark.
const GROUP_MARKS: [char; 8] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_', '\u{2007}'];

pub struct Record {
    pub line: u64,
    cells: Vec<String>,
}

pub struct Sheet {
    header: Vec<String>,
    delimiter: u8,
    pub records: Vec<Record>,
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{feff}'))
}

/// The records that hold something and are no comment.
fn records(text: &str, delimiter: u8) -> Result<Vec<Record>> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut records = Vec::new();
    for record in reader.records() {
        let record = record.map_err(Error::new)?;
        let (line, byte) = record.position().map_or((1, 0), |start| (start.line(), start.byte() as usize));
        // The reader's position lies before any empty lines.
        let line = line + text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count() as u64;
        let unquoted = |cell: &str| trim(trim(cell).trim_matches('"')).to_owned();
        let cells: Vec<String> = record.iter().map(unquoted).collect();
        if cells.iter().any(|cell| !cell.is_empty()) && !cells[0].starts_with('#') {
            records.push(Record { line, cells });
        }
    }
    Ok(records)
}

impl Record {
    fn names(&self) -> Vec<String> {
        self.cells.iter().map(|cell| cell.to_lowercase()).collect()
    }

    fn required_names(&self) -> usize {
        REQUIRED.iter().filter(|name| self.cells.iter().any(|cell| cell.eq_ignore_ascii_case(name))).count()
    }
}

impl Sheet {
    pub fn parse(text: &str) -> Result<Self> {
        if text.starts_with("PK\u{3}\u{4}") {
            bail!("this is a spreadsheet's own format; save it as CSV");
        }
        let mut best: Option<(usize, u8, Vec<Record>)> = None;
        for delimiter in DELIMITERS {
            let mut records = records(text, delimiter)?;
            let most = records.iter().map(Record::required_names).max().unwrap_or(0);
            if most > best.as_ref().map_or(0, |(names, ..)| *names) {
                records.drain(..records.iter().take_while(|record| record.required_names() < most).count());
                best = Some((most, delimiter, records));
            }
        }
        let Some((_, delimiter, mut records)) = best else {
            bail!("no line names the columns `trace`, `frames` and `cycles`");
        };
        let first = records.remove(0);
        let header = first.names();
        for name in REQUIRED.into_iter().chain(OPTIONAL) {
            match header.iter().filter(|column| *column == name).count() {
                0 if REQUIRED.contains(&name) => bail!("line {}: there is no column `{name}`", first.line),
                2.. => bail!("line {}: there are two columns `{name}`", first.line),
                _ => {}
            }
        }
        // Tables that were joined repeat their header.
        records.retain(|record| record.names() != header);
        Ok(Self { header, delimiter, records })
    }

    /// Empty if the table or the record lacks the column.
    pub fn cell<'a>(&self, record: &'a Record, column: &str) -> &'a str {
        let place = self.header.iter().position(|name| name == column);
        place.and_then(|place| record.cells.get(place)).map_or("", String::as_str)
    }

    /// Refuses a record whose cells may have slipped into the wrong columns, or have swallowed later lines.
    pub fn check_shape(&self, record: &Record) -> Result<()> {
        let delimiter = char::from(self.delimiter);
        if record.cells.iter().skip(self.header.len()).any(|cell| !cell.is_empty()) {
            let cells = record.cells.len();
            let columns = self.header.len();
            bail!("there are {cells} cells for {columns} columns; put quotes around a cell that holds `{delimiter}`");
        }
        let is_row = |line: &str| line.matches(delimiter).count() + 1 >= self.header.len();
        if record.cells.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            bail!("a quote is not closed, and takes in the rows below");
        }
        Ok(())
    }

    /// Spreadsheets that write a decimal comma delimit with semicolons.
    fn decimal_mark(&self) -> char {
        if self.delimiter == b';' { ',' } else { '.' }
    }

    pub fn frames(&self, record: &Record) -> Result<Selection> {
        let cell = self.cell(record, "frames").replace(['–', '−'], "-");
        if cell.is_empty() {
            bail!("`frames` is empty; write a list such as 9 or 35-47, or `all`");
        }
        let is_zeros = |digits: &str| !digits.is_empty() && digits.bytes().all(|digit| digit == b'0');
        let whole = cell.split_once(['.', self.decimal_mark()]).filter(|(_, fraction)| is_zeros(fraction));
        let list = whole.map_or(cell.as_str(), |(whole, _)| whole);
        list.trim_start_matches('\'').parse().map_err(|error: Error| error.at("`frames`"))
    }

    pub fn cycles(&self, record: &Record) -> Result<u64> {
        let cell = self.cell(record, "cycles");
        if cell.is_empty() {
            bail!("`cycles` is empty");
        }
        let shown = cell.trim_start_matches(['\'', '+']);
        let mark = self.decimal_mark();
        let is_proven = || self.records.iter().any(|other| self.cell(other, "cycles").matches(mark).count() > 1);
        if shown.matches(mark).count() == 1 && ungrouped(shown, mark).is_some() && !is_proven() {
            bail!("`cycles` is `{cell}`, where `{mark}` may mark thousands or decimals; write the digits alone");
        }
        match number(shown).filter(|number| (1.0..1e18).contains(number)) {
            Some(number) => Ok(number.round() as u64),
            None => bail!("`cycles` must be a count above 0, not `{}`", shorten(cell)),
        }
    }
}

/// The digits of a whole number whose thousands are set apart by `mark`.
fn ungrouped(text: &str, mark: char) -> Option<String> {
    let groups: Vec<&str> = text.split(mark).collect();
    let (first, last) = (groups[0], groups[groups.len() - 1]);
    // In India all groups but the last have two digits.
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && [2, 3].iter().any(|&length| groups.iter().skip(1).rev().skip(1).all(|group| group.len() == length));
    let digits = groups.concat();
    (is_grouped && digits.bytes().all(|digit| digit.is_ascii_digit())).then_some(digits)
}

fn number(text: &str) -> Option<f64> {
    let whole = |text: &str| GROUP_MARKS.into_iter().chain([',', '.']).find_map(|mark| ungrouped(text, mark));
    if let Some(digits) = whole(text) {
        return digits.parse().ok();
    }
    let (before, fraction) = text.rsplit_once([',', '.']).unwrap_or((text, ""));
    let digits = whole(before).unwrap_or_else(|| before.into());
    if fraction.is_empty() { digits.parse().ok() } else { format!("{digits}.{fraction}").parse().ok() }
}

//! A PLY file as a header and rows of numbers.
//!
//! `ply-rs-bw` parses the header's lines and binary rows. Text rows are split here, since it refuses `.5` and `nan`.

use std::io::Read;

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{ElementDef, Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType};

use crate::error::{Error, Result, bail};
use crate::text::{Line, Lines, shorten};

const END: &str = "end_header";
const MAX_HEADER_LINES: u32 = 10_000;

/// The values of one vertex, face or other element, in the order of its properties.
#[derive(Default)]
pub struct Row {
    numbers: Vec<f64>,
    ends: Vec<usize>,
}

impl Row {
    /// A list, or a scalar as a list of one.
    pub fn get(&self, property: usize) -> &[f64] {
        &self.numbers[property.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[property]]
    }

    fn push<T: Into<f64>>(&mut self, values: impl IntoIterator<Item = T>) {
        self.numbers.extend(values.into_iter().map(Into::into));
        self.ends.push(self.numbers.len());
    }

    fn parse(line: Line, element: &ElementDef) -> Result<Self> {
        let mut row = Self::default();
        let mut words = line.text.split_whitespace();
        for (name, property) in &element.properties {
            let mut number = || {
                let word = words.next().ok_or_else(|| line.error("", format_args!("it ends before its `{name}`")))?;
                word.parse::<f64>().map_err(|_| line.error(word, format_args!("`{}` is not a number", shorten(word))))
            };
            let count = if matches!(property.data_type, PropertyType::List(..)) { number()? } else { 1.0 };
            if count < 0.0 || count.fract() != 0.0 {
                return Err(line.error("", format_args!("the list `{name}` cannot have {count} entries")));
            }
            row.push((0..count as usize).map(|_| number()).collect::<Result<Vec<_>>>()?);
        }
        match words.next() {
            Some(word) => Err(line.error(word, format_args!("the header gives a {} fewer numbers", element.name))),
            None => Ok(row),
        }
    }
}

impl PropertyAccess for Row {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, _: &str, property: Property) -> PropertyAccessResult {
        match property {
            Property::Char(value) => self.push([value]),
            Property::UChar(value) => self.push([value]),
            Property::Short(value) => self.push([value]),
            Property::UShort(value) => self.push([value]),
            Property::Int(value) => self.push([value]),
            Property::UInt(value) => self.push([value]),
            Property::Float(value) => self.push([value]),
            Property::Double(value) => self.push([value]),
            Property::ListChar(values) => self.push(values),
            Property::ListUChar(values) => self.push(values),
            Property::ListShort(values) => self.push(values),
            Property::ListUShort(values) => self.push(values),
            Property::ListInt(values) => self.push(values),
            Property::ListUInt(values) => self.push(values),
            Property::ListFloat(values) => self.push(values),
            Property::ListDouble(values) => self.push(values),
        }
        PropertyAccessResult::Set
    }
}

pub struct Header {
    pub elements: Vec<ElementDef>,
    /// From MeshLab's `comment TextureFile`.
    pub textures: Vec<String>,
    encoding: Encoding,
}

impl Header {
    pub fn read(lines: &mut Lines<impl Read>) -> Result<Self> {
        let mut text = String::new();
        let mut textures = Vec::new();
        if lines.read_into(&mut text)?.is_none() || !text.trim().eq_ignore_ascii_case("ply") {
            bail!("line 1: a PLY file starts with `ply`");
        }
        let parser = Parser::<Row>::new();
        let mut declarations = String::from("ply\n");
        while text.trim() != END {
            let Some(number) = lines.read_into(&mut text)?.filter(|&number| number < MAX_HEADER_LINES) else {
                bail!("the header has no `{END}`");
            };
            match text.split_whitespace().next() {
                Some("format" | "element" | "property" | END) if parser.read_header_line(text.trim()).is_ok() => {
                    declarations += &format!("{}\n", text.trim());
                }
                Some(keyword @ ("format" | "element" | "property")) => {
                    return Err(Line { number, text: &text }.error("", format_args!("this is no `{keyword}` of PLY")));
                }
                Some("comment" | "obj_info") | None => {
                    textures.extend(text.trim().strip_prefix("comment TextureFile ").map(|name| name.trim().into()));
                }
                // Blender once left the word `comment` off its own, which comes before the elements.
                Some(_) if !declarations.contains("element") => {}
                Some(word) => {
                    let keywords = ["comment", "element", "property", END];
                    return Err(Line { number, text: &text }.unknown("keyword", word, keywords));
                }
            }
        }
        let invalid =
            |_| Error::new("the header needs one `format`, and an `element` with a count before each `property`");
        let header = parser.read_ply_header(&mut declarations.as_bytes()).map_err(invalid)?;
        let elements: Vec<ElementDef> = header.elements.into_values().collect();
        let kept = elements.len() + elements.iter().map(|element| element.properties.len()).sum::<usize>();
        if kept < declarations.lines().filter(|line| line.starts_with("el") || line.starts_with("pr")).count() {
            bail!("the header declares an element or a property twice");
        }
        Ok(Self { elements, textures, encoding: header.encoding })
    }
}

pub struct Rows<'a> {
    encoding: Encoding,
    /// What is left of a text file, and of a binary one.
    lines: Lines<&'a [u8]>,
    bytes: &'a [u8],
}

impl<'a> Rows<'a> {
    pub fn open(file: &'a [u8]) -> Result<(Header, Self)> {
        let mut lines = Lines::new(file);
        let header = Header::read(&mut lines)?;
        let mut bytes = file;
        if header.encoding != Encoding::Ascii {
            let is_end = |line: &&[u8]| line.trim_ascii() == END.as_bytes();
            let split = || file.split_inclusive(|&byte| byte == b'\n');
            let Some(last) = split().position(|line| is_end(&line)) else {
                bail!("the header of a binary file must be ASCII, with a line feed after each line");
            };
            bytes = &file[split().take(last + 1).map(<[u8]>::len).sum()..];
        }
        let encoding = header.encoding;
        Ok((header, Self { encoding, lines, bytes }))
    }

    pub fn next(&mut self, element: &ElementDef) -> Result<Row> {
        let parser = Parser::<Row>::new();
        let row = match self.encoding {
            Encoding::Ascii => match self.next_line()? {
                Some((number, text)) => return Row::parse(Line { number, text: &text }, element),
                None => None,
            },
            Encoding::BinaryLittleEndian => parser.read_little_endian_element(&mut self.bytes, element).ok(),
            Encoding::BinaryBigEndian => parser.read_big_endian_element(&mut self.bytes, element).ok(),
        };
        row.ok_or_else(|| Error::new(format_args!("the file is cut off or broken here, of {} in all", element.count)))
    }

    pub fn is_finished(&mut self) -> Result<bool> {
        Ok(if self.encoding == Encoding::Ascii {
            self.next_line()?.is_none()
        } else {
            self.bytes.trim_ascii().is_empty()
        })
    }

    /// The next that is not blank.
    fn next_line(&mut self) -> Result<Option<(u32, String)>> {
        let mut text = String::new();
        while let Some(number) = self.lines.read_into(&mut text)? {
            if !text.trim().is_empty() {
                return Ok(Some((number, text)));
            }
        }
        Ok(None)
    }
}

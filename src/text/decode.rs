//! Text files as people really save them.
//!
//! UTF-16 and UTF-32 are known by their byte-order mark or their zero bytes. In other files each line is UTF-8 or,
//! failing that, Windows-1252: names and numbers are ASCII, so a wrong guess can only garble a comment or a path.
//! `encoding_rs` would bring six crates into the smallest build for one small table, so it only checks that table.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result, bail};

/// The longest line that [`Lines`] takes.
pub const MAX_LINE_BYTES: usize = 1 << 20;
const CHUNK_BYTES: u64 = 1 << 16;
/// Bytes 0x80 to 0x9f in Windows-1252. Every other byte is its own code point.
const WINDOWS_LETTERS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads a whole file, as [`decode`] does. Errors name the file.
pub fn read_at_most(path: &Path, limit: u64) -> Result<String> {
    let read = || {
        let file = File::open(path).map_err(Error::new)?;
        let mut bytes = Vec::new();
        let stated = file.metadata().map_err(Error::new)?.len();
        // A pipe or a device states no length.
        if stated > limit || file.take(limit + 1).read_to_end(&mut bytes).map_err(Error::new)? as u64 > limit {
            bail!("the file is larger than the limit of {} MiB", limit >> 20);
        }
        Ok(decode(&bytes))
    };
    read().map_err(|error| error.in_file(path))
}

/// The text of `bytes`, with no byte-order mark, and `\n` after every line.
pub fn decode(bytes: &[u8]) -> String {
    let mut lines = Lines { limit: usize::MAX, ..Lines::new(bytes) };
    let mut text = String::with_capacity(bytes.len() + 1);
    let mut line = String::new();
    while let Ok(Some(_)) = lines.read_into(&mut line) {
        text.push_str(&line);
        text.push('\n');
    }
    text
}

enum Encoding {
    Bytes,
    /// `held` is the first half of a surrogate pair that the end of a chunk has split.
    Utf16 {
        unit: fn([u8; 2]) -> u16,
        held: Option<u16>,
    },
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    fn of(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Self::Utf32(u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Utf16 { unit: u16::from_le_bytes, held: None },
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Utf16 { unit: u16::from_be_bytes, held: None },
            _ => Self::Bytes,
        }
    }

    /// Appends a chunk in an encoding where line ends are single bytes.
    fn append(&mut self, chunk: &[u8], is_last: bool, output: &mut Vec<u8>) {
        match self {
            Self::Bytes => output.extend_from_slice(chunk),
            Self::Utf16 { unit, held } => {
                let (pairs, odd_byte) = chunk.as_chunks();
                let mut units: Vec<u16> = held.take().into_iter().chain(pairs.iter().map(|&pair| unit(pair))).collect();
                *held = units.pop_if(|last| !is_last && (0xd800..0xdc00).contains(last));
                units.extend(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER as u16));
                output.extend_from_slice(String::from_utf16_lossy(&units).as_bytes());
            }
            Self::Utf32(unit) => {
                let character = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
                output.extend_from_slice(chunk.as_chunks().0.iter().map(character).collect::<String>().as_bytes());
            }
        }
    }
}

fn from_windows_1252(byte: u8) -> char {
    byte.checked_sub(0x80).and_then(|place| WINDOWS_LETTERS.chars().nth(place.into())).unwrap_or(byte.into())
}

/// Reads a text of any size a line at a time.
pub struct Lines<R> {
    input: R,
    encoding: Option<Encoding>,
    buffer: Vec<u8>,
    start: usize,
    has_ended: bool,
    number: u32,
    limit: usize,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Self { input, encoding: None, buffer: Vec::new(), start: 0, has_ended: false, number: 0, limit: MAX_LINE_BYTES }
    }

    /// Replaces `line` with the next line, without its ending, and returns its number, from 1.
    pub fn read_into(&mut self, line: &mut String) -> Result<Option<u32>> {
        let length = self.buffer_line()?;
        let rest = &self.buffer[self.start..];
        if rest.is_empty() {
            return Ok(None);
        }
        // DOS editors end a file with Ctrl-Z.
        let bytes = rest[..length].strip_suffix(b"\x1a").unwrap_or(&rest[..length]);
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        line.clear();
        match str::from_utf8(bytes) {
            Ok(text) => line.push_str(text),
            Err(_) => line.extend(bytes.iter().map(|&byte| from_windows_1252(byte))),
        }
        self.start += rest.len().min(length + if rest[length..].starts_with(b"\r\n") { 2 } else { 1 });
        self.number = self.number.saturating_add(1);
        Ok(Some(self.number))
    }

    /// Reads until the buffer holds a line and all of its ending, and returns the line's length.
    fn buffer_line(&mut self) -> Result<usize> {
        let mut length = 0;
        loop {
            let rest = &self.buffer[self.start..];
            length += rest[length..].iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
            if length > self.limit {
                let number = self.number.saturating_add(1);
                bail!("line {number}: it is longer than the limit of {} MiB", self.limit >> 20);
            }
            if self.has_ended || length + 1 < rest.len() {
                return Ok(length);
            }
            let mut chunk = Vec::new();
            self.input.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk).map_err(Error::new)?;
            self.has_ended = (chunk.len() as u64) < CHUNK_BYTES;
            self.buffer.drain(..std::mem::take(&mut self.start));
            self.encoding.get_or_insert_with(|| Encoding::of(&chunk)).append(&chunk, self.has_ended, &mut self.buffer);
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::WINDOWS_1252;

    use super::*;

    #[test]
    fn windows_letters_and_split_surrogates_are_decoded() {
        let bytes: Vec<u8> = (b' '..=255).collect();
        assert_eq!(decode(&bytes), WINDOWS_1252.decode(&bytes).0 + "\n");
        let text = format!("#{}\n", "𝄞".repeat(CHUNK_BYTES as usize));
        assert!(decode(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()) == text);
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        // Long enough that characters and line endings straddle chunks.
        let plain = "# café\nset 1\n\nend\n".repeat(20_000);
        for ending in ["\n", "\r\n", "\r"] {
            let unmarked = plain.trim_end().replace('\n', ending);
            assert!(decode(&WINDOWS_1252.encode(&unmarked).0) == plain);
            for text in [format!("\u{feff}{unmarked}"), unmarked] {
                let encodings: [Vec<u8>; 5] = [
                    text.bytes().collect(),
                    text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                    text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                    text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                    text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
                ];
                for (index, bytes) in encodings.iter().enumerate() {
                    assert!(decode(bytes) == plain, "encoding {index} with {ending:?}");
                }
            }
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        let error = Lines::new(std::io::repeat(b'x')).read_into(&mut String::new()).unwrap_err();
        assert_eq!(error.to_string(), "line 1: it is longer than the limit of 1 MiB");
    }
}

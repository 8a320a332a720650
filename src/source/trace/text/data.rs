//! Blocks of numbers, as the bytes that memory will hold.

use super::handles::is_number;
use super::reader::keywords;
use super::script::Script;
use super::words::{Words, parse_hex};
use crate::chip::command::Component;
use crate::error::Result;
use crate::source::trace::stored;

pub const HEX: &str = "hex";

/// Reads a type, then numbers of that type up to `end`.
pub fn block(script: &mut Script, opening: &mut Words) -> Result<Vec<u8>> {
    let component = Component::ALL.get(opening.choice("type", &[Component::NAMES, &[HEX]].concat())?);
    let mut data = Vec::new();
    script.block(opening, |words| {
        match component {
            Some(&component) => append_all(words, component, &mut data)?,
            None => {
                while let Some(word) = words.next() {
                    parse_hex(word, &mut data)
                        .ok_or_else(|| words.expected("pairs of hexadecimal digits, or `end`"))?;
                }
            }
        }
        check_size(words, data.len())
    })?;
    Ok(data)
}

pub fn check_size(words: &Words, bytes: usize) -> Result<()> {
    stored::check_data(bytes as u64).map_err(|error| words.error(error))
}

/// Appends a line that must have exactly `count` numbers, which make up `what`.
pub fn append_row(words: &mut Words, component: Component, count: usize, what: &str, data: &mut Vec<u8>) -> Result<()> {
    if !is_number(words)
        && let Some(word) = words.peek()
        && keywords().any(|keyword| keyword.eq_ignore_ascii_case(word))
    {
        return Err(words.line.error(word, format_args!("expected a number, not `{word}`; is an `end` missing?")));
    }
    let before = data.len();
    append_all(words, component, data)?;
    let found = (data.len() - before) / component.bytes();
    if found != count {
        return Err(words.line_error(format_args!("{what} has {count} numbers, not {found}")));
    }
    check_size(words, data.len())
}

fn append_all(words: &mut Words, component: Component, data: &mut Vec<u8>) -> Result<()> {
    while !words.is_empty() {
        data.extend_from_slice(&bits(words, component)?.to_le_bytes()[..component.bytes()]);
    }
    Ok(())
}

fn bits(words: &mut Words, component: Component) -> Result<i64> {
    use Component::*;
    let width = 8 * component.bytes() as u32;
    let (signed, unsigned) = (i64::MAX >> (64 - width), (u64::MAX >> (64 - width)) as i64);
    match component {
        F32 => Ok(words.any_float::<f32>()?.to_bits().into()),
        F64 => Ok(words.any_float::<f64>()?.to_bits() as i64),
        I8 | I16 | I32 => words.integer(-signed - 1, signed),
        U8 | U16 | U32 => words.integer(0, unsigned),
        Snorm8 | Snorm16 | Snorm32 => scaled(words, -1.0, 1.0, signed),
        Unorm8 | Unorm16 | Unorm32 => scaled(words, 0.0, 1.0, unsigned),
        Fixed => scaled(words, -32768.0, 32767.0, 1 << 16),
    }
}

fn scaled(words: &mut Words, least: f64, most: f64, one: i64) -> Result<i64> {
    let number = words.float()?;
    if !(least..=most).contains(&number) {
        return Err(words.expected(format_args!("a number from {least} to {most}")));
    }
    Ok((number * one as f64).round() as i64)
}

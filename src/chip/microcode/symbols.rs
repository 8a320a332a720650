//! What the words of an instruction stand for: variables, numbers and chip registers.

use std::ops::Range;

use super::instruction::{Cell, MAX_VARIABLES, Operand, Variable};
use crate::chip::command::{Kind, REGISTERS};
use crate::chip::number::Real;
use crate::error::Result;
use crate::text::{Line, parse_integer};

pub const AXES: [&str; 3] = ["x", "y", "z"];
const REGISTER_COUNT: &str = "register_count";

/// An operand of each instruction that a line expands to.
#[derive(Clone)]
pub enum Lanes {
    Variables(Range<usize>),
    Number(i64),
}

impl Lanes {
    pub fn count(&self) -> usize {
        match self {
            Lanes::Variables(variables) => variables.len(),
            Lanes::Number(_) => 1,
        }
    }

    /// A single value is the same in every lane.
    pub fn at(&self, lane: usize) -> Operand {
        match self {
            Lanes::Variables(variables) => Operand::Variable((variables.start + lane % variables.len()) as Variable),
            Lanes::Number(number) => Operand::Number(*number),
        }
    }
}

#[derive(Default)]
pub struct Symbols<'a> {
    names: Vec<(&'a str, Range<usize>)>,
    pub variables: usize,
}

impl<'a> Symbols<'a> {
    /// Gives a name to the next `lanes` variables.
    pub fn declare(&mut self, line: Line, name: &'a str, lanes: usize) -> Result<()> {
        let is_letter = |letter: char| letter.is_ascii_alphabetic() || letter == '_';
        if !name.starts_with(is_letter) || !name.chars().all(|letter| is_letter(letter) || letter.is_ascii_digit()) {
            return Err(line.error(name, "a name has letters, digits and `_`, and does not start with a digit"));
        }
        if self.find(name).is_some() {
            return Err(line.error(name, "this name is declared twice"));
        }
        if self.variables + lanes > MAX_VARIABLES {
            return Err(line.error(name, format_args!("a routine may have at most {MAX_VARIABLES} variables")));
        }
        self.names.push((name, self.variables..self.variables + lanes));
        self.variables += lanes;
        Ok(())
    }

    fn find(&self, name: &str) -> Option<Range<usize>> {
        self.names.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, range)| range.clone())
    }

    /// `name`, `vector.x`, or `first..last` in the order of declaration.
    fn variables(&self, line: Line, word: &str) -> Result<Range<usize>> {
        let Some((first, last)) = word.split_once("..") else {
            return self.variable(line, word);
        };
        let range = self.variable(line, first)?.start..self.variable(line, last)?.end;
        if range.is_empty() { Err(line.error(word, "a range runs in the order of declaration")) } else { Ok(range) }
    }

    fn variable(&self, line: Line, word: &str) -> Result<Range<usize>> {
        let (name, axis) = word.split_once('.').map_or((word, None), |(name, axis)| (name, Some(axis)));
        let Some(range) = self.find(name) else {
            return Err(line.unknown("variable", name, self.names.iter().map(|(known, _)| known)));
        };
        match axis {
            None => Ok(range),
            Some(_) if range.len() == 1 => Err(line.error(word, format_args!("`{name}` is not a vector"))),
            Some(axis) => line.choose("axis", axis, &AXES).map(|axis| range.start + axis..range.start + axis + 1),
        }
    }

    /// Variables, a number, or `register:name` for a choice or a bit that the register may hold.
    pub fn operand(&self, line: Line, word: &str) -> Result<Lanes> {
        if is_number(word) {
            number(line, word).map(Lanes::Number)
        } else if let Some((register, name)) = word.split_once(':') {
            named_value(line, cell(line, register)?, name).map(Lanes::Number)
        } else if word.eq_ignore_ascii_case(REGISTER_COUNT) {
            Ok(Lanes::Number(REGISTERS.registers.len() as i64))
        } else {
            self.variables(line, word).map(Lanes::Variables)
        }
    }

    /// An operand, or a bare name of what `cell` may hold.
    pub fn value_for(&self, line: Line, cell: Cell, word: &str) -> Result<Lanes> {
        let has_names = matches!(cell.register.declaration.kinds[cell.index], Kind::Choice(_) | Kind::Flags(_));
        if has_names && self.find(word).is_none() && !is_number(word) && !word.contains([':', '.']) {
            return named_value(line, cell, word).map(Lanes::Number);
        }
        self.operand(line, word)
    }
}

fn is_number(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_ascii_digit() || letter == '-' || letter == '+')
}

pub fn number(line: Line, word: &str) -> Result<i64> {
    parse_integer(word).ok_or_else(|| match word.parse::<Real>() {
        Ok(real) if word.contains('.') => {
            line.error(word, format_args!("this must be a whole number; {}", as_bits(word, real)))
        }
        _ => line.error(word, "this must be a whole number of up to 64 bits, such as -12 or 0xff"),
    })
}

/// Says how a number is written where it has a fraction.
pub fn as_bits(word: &str, real: Real) -> String {
    let bits = real.to_bits();
    let written = if bits < 0 { bits.to_string() } else { format!("{bits:#x}") };
    format!("a number with a fraction is written times 2³², so {word} is {written}")
}

/// `register`, or `register[index]` if it has several values.
pub fn cell(line: Line, word: &str) -> Result<Cell> {
    let indexed = word.strip_suffix(']').and_then(|rest| rest.split_once('['));
    let name = indexed.map_or(word, |(name, _)| name);
    let Some(register) = REGISTERS.by_name(name) else {
        return Err(line.unknown("register", name, REGISTERS.registers.iter().map(|register| &register.name)));
    };
    let count = register.cells.len();
    let index = indexed.map_or((count == 1).then_some(0), |(_, index)| index.parse().ok());
    match index {
        Some(index) if index < count => Ok(Cell { register, index }),
        _ => Err(line.error(word, format_args!("`{name}` needs an index from [0] to [{}]", count - 1))),
    }
}

fn named_value(line: Line, cell: Cell, name: &str) -> Result<i64> {
    match cell.register.declaration.kinds[cell.index] {
        Kind::Choice(names) => Ok(line.choose("choice", name, names)? as i64),
        Kind::Flags(names) => Ok(1 << line.choose("bit", name, names)?),
        _ => Err(line.error(name, format_args!("`{}` holds a number here, not a name", cell.register.name))),
    }
}

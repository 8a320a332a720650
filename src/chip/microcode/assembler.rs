//! Turns the source of one routine into instructions. A line with vector operands becomes one for each lane.

use std::collections::BTreeMap;

use super::instruction::{
    Address, Condition, Instruction, Kick, MAX_INSTRUCTIONS, Measure, Operand, Operation, Routine, Variable,
};
use super::symbols::{AXES, Lanes, Symbols, as_bits, cell, number};
use crate::chip::command::{Kind, MAX_ARGUMENTS};
use crate::chip::number::Real;
use crate::error::{Result, bail};
use crate::text::{Line, shorten};

const VERSION: u32 = 1;
/// Of what one `load` or `store` moves.
const WORD_BYTES: i64 = 4;
const DIRECTIVES: [&str; 3] = [".arguments", ".scalars", ".vectors"];

pub fn assemble(name: &str, source: &str) -> Result<Routine> {
    let lines = source.lines().zip(1..).map(|(text, number)| Line { number, text });
    let mut lines = lines.map(|line| (line, words(line.text))).filter(|(_, words)| !words.is_empty());
    let Some((line, header)) = lines.next() else {
        bail!("the file is empty; a routine starts with `.firmware {VERSION}`");
    };
    match header[..] {
        [mark, version] if mark.eq_ignore_ascii_case(".firmware") => {
            line.check_version("firmware source", version, VERSION)?
        }
        _ => {
            let cause = format_args!("a routine starts with `.firmware {VERSION}`, not `{}`", shorten(line.text));
            return Err(line.error(line.text, cause));
        }
    }
    let mut assembler = Assembler::default();
    for (line, words) in lines {
        assembler.statement(line, &words)?;
    }
    assembler.finish(name)
}

/// Splits at spaces and commas, up to a comment. A text in quotes is one word, with its quotes.
fn words(text: &str) -> Vec<&str> {
    let is_gap = |letter: char| letter.is_whitespace() || letter == ',';
    let (code, rest) = text.split_at(text.find(['#', ';', '"']).unwrap_or(text.len()));
    let mut found: Vec<&str> = code.split(is_gap).filter(|word| !word.is_empty()).collect();
    if let Some(quoted) = rest.strip_prefix('"') {
        found.push(quoted.find('"').map_or(rest, |length| &rest[..length + 2]));
    }
    found
}

#[derive(Default)]
struct Assembler<'a> {
    symbols: Symbols<'a>,
    arguments: Vec<String>,
    labels: BTreeMap<String, usize>,
    /// The branches, with the labels that they go to.
    branches: Vec<(usize, Line<'a>, &'a str)>,
    code: Vec<(Instruction, u32)>,
    doubt: Option<String>,
}

impl<'a> Assembler<'a> {
    fn statement(&mut self, line: Line<'a>, mut words: &[&'a str]) -> Result<()> {
        if let Some(label) = words[0].strip_suffix(':') {
            if self.labels.insert(label.to_ascii_lowercase(), self.code.len()).is_some() {
                return Err(line.error(label, "this label is defined twice"));
            }
            words = &words[1..];
        }
        let Some((&mnemonic, operands)) = words.split_first() else { return Ok(()) };
        match mnemonic.to_ascii_lowercase().as_str() {
            ".arguments" => {
                if self.symbols.variables > 0 || operands.len() > MAX_ARGUMENTS {
                    let cause = format_args!("arguments are declared once, first, and at most {MAX_ARGUMENTS}");
                    return Err(line.error(mnemonic, cause));
                }
                self.arguments = operands.iter().map(|name| name.to_ascii_lowercase()).collect();
                operands.iter().try_for_each(|name| self.symbols.declare(line, name, 1))
            }
            ".scalars" => operands.iter().try_for_each(|name| self.symbols.declare(line, name, 1)),
            ".vectors" => operands.iter().try_for_each(|name| self.symbols.declare(line, name, AXES.len())),
            name => self.instruction(line, name, mnemonic, operands),
        }
    }

    fn instruction(&mut self, line: Line<'a>, name: &str, mnemonic: &str, words: &[&'a str]) -> Result<()> {
        let Some((_, form, count)) = Form::all().find(|(known, ..)| *known == name) else {
            let all = Form::all().map(|(known, ..)| known).chain(DIRECTIVES);
            return Err(line.unknown("instruction", mnemonic, all));
        };
        if words.len() != count {
            return Err(line.error(mnemonic, format_args!("`{name}` takes {count} operands, not {}", words.len())));
        }
        let lanes = self.operands(line, form, words)?;
        let width = lanes.iter().map(Lanes::count).max().unwrap_or(1);
        if lanes.iter().any(|operand| ![1, width].contains(&operand.count())) {
            return Err(line.error(line.text, "the vectors of one instruction must have the same length"));
        }
        if self.code.len() + width > MAX_INSTRUCTIONS {
            return Err(
                line.error(mnemonic, format_args!("a routine may have at most {MAX_INSTRUCTIONS} instructions"))
            );
        }
        for lane in 0..width {
            if let Form::Branch(_) = form {
                self.branches.push((self.code.len(), line, words[count - 1]));
            }
            let instruction = encode(line, form, words, &lanes, lane)?;
            if self.doubt.is_none() {
                self.doubt = doubt(&instruction).map(|doubt| format!("line {}: {doubt}", line.number));
            }
            self.code.push((instruction, line.number));
        }
        Ok(())
    }

    /// The words of an instruction that are variables or numbers.
    fn operands(&self, line: Line, form: Form, words: &[&str]) -> Result<Vec<Lanes>> {
        let words = match form {
            Form::Set => return Ok(vec![self.symbols.value_for(line, cell(line, words[0])?, words[1])?]),
            Form::Compute(_) | Form::Measure(_) | Form::Restore => words,
            Form::Branch(_) | Form::Get | Form::Load | Form::Store => &words[..words.len() - 1],
            Form::Kick | Form::Fail | Form::Return => &[],
        };
        words.iter().map(|word| self.symbols.operand(line, word)).collect()
    }

    fn finish(mut self, name: &str) -> Result<Routine> {
        for (position, line, label) in self.branches {
            let Some(&place) = self.labels.get(&label.to_ascii_lowercase()) else {
                return Err(line.unknown("label", label, self.labels.keys()));
            };
            if let (Instruction::Branch { target, .. }, _) = &mut self.code[position] {
                *target = place;
            }
        }
        if !self.code.iter().any(|(instruction, _)| matches!(instruction, Instruction::Return)) {
            bail!("the routine has no `ret`, so it could never return");
        }
        Ok(Routine {
            name: name.into(),
            arguments: self.arguments,
            variables: self.symbols.variables,
            code: self.code,
            doubt: self.doubt,
        })
    }
}

#[derive(Clone, Copy)]
enum Form {
    Compute(Operation),
    Branch(Condition),
    Measure(Measure),
    Get,
    Set,
    Restore,
    Load,
    Store,
    Kick,
    Fail,
    Return,
}

impl Form {
    /// Each mnemonic, its form and the number of its operands.
    fn all() -> impl Iterator<Item = (&'static str, Form, usize)> {
        let operations = Operation::ALL.iter().map(|&it| (it.name(), Form::Compute(it), 1 + it.operands()));
        let conditions = Condition::ALL.iter().map(|&it| (it.name(), Form::Branch(it), 3));
        let measures = Measure::ALL.iter().map(|&it| (it.name(), Form::Measure(it), 2 + usize::from(it.takes_level())));
        let others = [
            // Operands that are left out are 0, and so equal.
            ("jump", Form::Branch(Condition::Equal), 1),
            ("get", Form::Get, 2),
            ("set", Form::Set, 2),
            ("restore", Form::Restore, 1),
            ("load", Form::Load, 4),
            ("store", Form::Store, 4),
            ("kick", Form::Kick, 1),
            ("fail", Form::Fail, 1),
            ("ret", Form::Return, 0),
        ];
        operations.chain(conditions).chain(measures).chain(others)
    }
}

/// Notices a likely mistake: `set line.width, 2` writes the raw bits, and so sets a width of 2 ÷ 2³².
fn doubt(instruction: &Instruction) -> Option<String> {
    let &Instruction::Set { cell, value: Operand::Number(number) } = instruction else { return None };
    let meant = i16::try_from(number)
        .ok()
        .filter(|&it| it != 0 && cell.register.declaration.kinds[cell.index] == Kind::Real)?;
    let advice = as_bits(&meant.to_string(), Real::from_num(meant));
    Some(format!("`{}` takes {number} for {number} ÷ 2³²; {advice}", cell.register.name))
}

/// The instruction for one lane.
fn encode(line: Line, form: Form, words: &[&str], lanes: &[Lanes], lane: usize) -> Result<Instruction> {
    let operand = |index: usize| lanes.get(index).map_or(Operand::Number(0), |lanes| lanes.at(lane));
    let result = || -> Result<Variable> {
        match operand(0) {
            Operand::Variable(variable) => Ok(variable),
            Operand::Number(_) => Err(line.error(words[0], "the result must go to a variable")),
        }
    };
    let address = || -> Result<Address> {
        let displacement = number(line, words[3])?.saturating_add(WORD_BYTES * lane as i64);
        Ok(Address { buffer: operand(1), base: operand(2), displacement })
    };
    Ok(match form {
        Form::Compute(operation) => {
            Instruction::Compute { operation, result: result()?, operands: [1, 2, 3].map(operand) }
        }
        Form::Branch(condition) => Instruction::Branch { condition, operands: [0, 1].map(operand), target: 0 },
        Form::Measure(measure) => {
            Instruction::Measure { measure, result: result()?, image: operand(1), level: operand(2) }
        }
        Form::Get => Instruction::Get { result: result()?, cell: cell(line, words[1])? },
        Form::Set => Instruction::Set { cell: cell(line, words[0])?, value: operand(0) },
        Form::Restore => Instruction::Restore { position: operand(0) },
        Form::Load => Instruction::Load { result: result()?, address: address()? },
        Form::Store => Instruction::Store { value: operand(0), address: address()? },
        Form::Kick => Instruction::Kick(Kick::ALL[line.choose("kick", words[0], Kick::NAMES)?]),
        Form::Fail => match words[0].strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(cause) => Instruction::Fail(cause.into()),
            None => return Err(line.error(words[0], "the message must stand in double quotes")),
        },
        Form::Return => Instruction::Return,
    })
}

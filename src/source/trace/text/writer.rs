//! Commands to text, one statement each, that reads back to the very same commands.

use std::io::{self, Write};

use super::calls::SIGNATURES;
use super::data::HEX;
use super::{MARK, NONE, VERSION};
use crate::chip::command::{Command, Kind, REGISTERS};
use crate::error::{Error, Result};
use crate::source::trace::stored;

const BYTES_A_LINE: usize = 48;

/// Writes a text trace.
#[derive(Clone, Default)]
pub struct Writer {
    has_begun: bool,
}

impl stored::Writer for Writer {
    fn write(&mut self, command: &Command, output: &mut impl Write) -> Result<()> {
        stored::check(command)?;
        self.begin(output).and_then(|()| Printer { output }.statement(command)).map_err(Error::new)
    }

    fn finish(mut self, output: &mut impl Write) -> Result<()> {
        self.begin(output).map_err(Error::new)
    }
}

impl Writer {
    fn begin(&mut self, output: &mut impl Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_begun, true) { Ok(()) } else { writeln!(output, "{MARK} {VERSION}") }
    }
}

struct Printer<W> {
    output: W,
}

impl<W: Write> Printer<W> {
    fn statement(&mut self, command: &Command) -> io::Result<()> {
        match command {
            Command::Set { register, cells } => {
                let register = REGISTERS.by_id(*register).ok_or(io::ErrorKind::InvalidInput)?;
                write!(self.output, "set {}", register.name)?;
                self.values(register.declaration.kinds, cells)?;
            }
            Command::CreateBuffer { handle, bytes, placement } => {
                write!(self.output, "buffer {handle} {bytes}")?;
                self.placement(*placement)?;
            }
            Command::CreateImage { handle, shape, placement } => {
                let kind = shape.kind.name();
                let format = shape.format.name();
                let [width, height, layers] = shape.size;
                write!(self.output, "image {handle} {kind} {format} {width}x{height}x{layers}")?;
                for (option, count) in [("levels", shape.levels), ("samples", shape.samples)] {
                    if count != 1 {
                        write!(self.output, " {option} {count}")?;
                    }
                }
                self.placement(*placement)?;
            }
            Command::Destroy { handle } => write!(self.output, "destroy {handle}")?,
            Command::WriteBuffer { handle, offset, data } => {
                write!(self.output, "write_buffer {handle} {offset}")?;
                self.data(data)?;
            }
            Command::WriteImage { handle, level, origin: [x, y, z], size: [width, height, layers], data } => {
                write!(self.output, "write_image {handle} {level} {x} {y} {z} {width}x{height}x{layers}")?;
                self.data(data)?;
            }
            Command::Call { routine, arguments } => self.call(routine, arguments)?,
        }
        self.output.write_all(if command.is_swap() { b"\n\n" } else { b"\n" })
    }

    fn call(&mut self, routine: &str, arguments: &[i64]) -> io::Result<()> {
        let fits = |kinds: &[Kind]| {
            kinds.len() == arguments.len() && kinds.iter().zip(arguments).all(|(kind, &cell)| kind.accepts(cell))
        };
        if let Some(signature) = SIGNATURES.iter().find(|known| known.routine == routine && fits(known.arguments)) {
            write!(self.output, "{routine}")?;
            return self.values(signature.arguments, arguments);
        }
        write!(self.output, "call {routine}")?;
        arguments.iter().try_for_each(|argument| write!(self.output, " {argument}"))
    }

    fn values(&mut self, kinds: &[Kind], cells: &[i64]) -> io::Result<()> {
        kinds.iter().zip(cells).try_for_each(|(&kind, &cell)| write!(self.output, " {}", Spelled(kind, cell)))
    }

    fn placement(&mut self, placement: Option<u32>) -> io::Result<()> {
        placement.map_or(Ok(()), |address| write!(self.output, " at {address:#x}"))
    }

    fn data(&mut self, data: &[u8]) -> io::Result<()> {
        writeln!(self.output, " {HEX}")?;
        let mut line = Vec::new();
        for row in data.chunks(BYTES_A_LINE) {
            line.clear();
            line.push(b' ');
            for word in row.chunks(4) {
                line.push(b' ');
                line.extend(
                    word.iter()
                        .flat_map(|byte| [byte >> 4, byte & 15])
                        .map(|digit| b"0123456789abcdef"[usize::from(digit)]),
                );
            }
            line.push(b'\n');
            self.output.write_all(&line)?;
        }
        self.output.write_all(b"end")
    }
}

/// A cell that its kind accepts, as a trace spells it.
pub struct Spelled(pub Kind, pub i64);

impl std::fmt::Display for Spelled {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Spelled(Kind::Real, bits) => spell_real(bits, formatter),
            Spelled(Kind::Handle | Kind::Flags(_), 0) => formatter.write_str(NONE),
            Spelled(Kind::Unsigned | Kind::Signed | Kind::Handle, number) => number.fmt(formatter),
            Spelled(Kind::Choice(names), position) => formatter.write_str(names[position as usize]),
            Spelled(Kind::Flags(names), bits) => {
                let set = names.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, name)| *name);
                formatter.write_str(&set.collect::<Vec<_>>().join("|"))
            }
        }
    }
}

/// The shortest decimal that reads back to the same bits. `fixed` prints 0.4 for a neighbour of 0.4 too.
fn spell_real(bits: i64, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
    let whole = bits.unsigned_abs() >> 32;
    let fraction = u128::from(bits.unsigned_abs() as u32);
    write!(formatter, "{}{whole}", if bits < 0 { "-" } else { "" })?;
    // Ten places are finer than 32 bits, so they always do.
    let mut decimals = (1..=10).map(|places| (places, 10_u128.pow(places))).filter_map(|(places, scale)| {
        let digits = (fraction * scale + (1 << 31)) >> 32;
        (((digits << 32) + scale / 2) / scale == fraction).then_some((places as usize, digits))
    });
    match decimals.next() {
        Some((places, digits)) if digits > 0 => write!(formatter, ".{digits:0places$}"),
        _ => Ok(()),
    }
}

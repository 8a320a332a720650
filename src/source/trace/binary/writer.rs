//! Commands to bytes.

use std::io::Write;

use xxhash_rust::xxh3::Xxh3Default;

use super::{MAGIC, NUMBERED_ROUTINES, VERSION, opcode};
use crate::chip::command::{Command, Kind, REGISTERS};
use crate::error::{Error, Result};
use crate::source::trace::stored;

/// Writes a binary trace.
#[derive(Clone)]
pub struct Writer {
    /// What has not yet gone to the output.
    pending: Vec<u8>,
    checksum: Xxh3Default,
}

impl Default for Writer {
    fn default() -> Self {
        Self { pending: [&MAGIC[..], &VERSION.to_le_bytes()].concat(), checksum: Xxh3Default::new() }
    }
}

impl stored::Writer for Writer {
    fn write(&mut self, command: &Command, output: &mut impl Write) -> Result<()> {
        stored::check(command)?;
        match command {
            Command::Set { register, cells } => {
                self.pending.extend([opcode::SET, register.number, register.instance]);
                for (kind, &cell) in REGISTERS.find(*register)?.declaration.kinds.iter().zip(cells) {
                    if *kind == Kind::Real { self.real(cell) } else { self.signed(cell) }
                }
            }
            Command::CreateBuffer { handle, bytes, placement } => {
                self.fields(opcode::CREATE_BUFFER, &[handle.0, *bytes]);
                self.placement(*placement);
            }
            Command::CreateImage { handle, shape, placement } => {
                let [width, height, layers] = shape.size;
                let kind = shape.kind as u32;
                let format = shape.format as u32;
                let fields = [handle.0, kind, format, width, height, layers, shape.levels, shape.samples];
                self.fields(opcode::CREATE_IMAGE, &fields);
                self.placement(*placement);
            }
            Command::Destroy { handle } => self.fields(opcode::DESTROY, &[handle.0]),
            Command::WriteBuffer { handle, offset, data } => {
                self.fields(opcode::WRITE_BUFFER, &[handle.0, *offset, data.len() as u32]);
                return self.send(data, output);
            }
            Command::WriteImage { handle, level, origin: [x, y, z], size: [width, height, layers], data } => {
                let fields = [handle.0, *level, *x, *y, *z, *width, *height, *layers, data.len() as u32];
                self.fields(opcode::WRITE_IMAGE, &fields);
                return self.send(data, output);
            }
            Command::Call { routine, arguments } => self.call(routine, arguments),
        }
        self.send(&[], output)
    }

    fn finish(mut self, output: &mut impl Write) -> Result<()> {
        self.send(&[opcode::END], output)?;
        output.write_all(&self.checksum.digest().to_le_bytes()).map_err(Error::new)
    }
}

impl Writer {
    fn send(&mut self, data: &[u8], output: &mut impl Write) -> Result<()> {
        for bytes in [&self.pending, data] {
            self.checksum.update(bytes);
            output.write_all(bytes).map_err(Error::new)?;
        }
        self.pending.clear();
        Ok(())
    }

    fn call(&mut self, routine: &str, arguments: &[i64]) {
        match NUMBERED_ROUTINES.iter().position(|known| *known == routine) {
            Some(position) => self.pending.extend([opcode::CALL, position as u8 + 1]),
            None => self.pending.extend([opcode::CALL, 0, routine.len() as u8].into_iter().chain(routine.bytes())),
        }
        self.pending.push(arguments.len() as u8);
        arguments.iter().for_each(|&argument| self.signed(argument));
    }

    fn fields(&mut self, opcode: u8, fields: &[u32]) {
        self.pending.push(opcode);
        fields.iter().for_each(|&field| self.unsigned(field.into()));
    }

    fn placement(&mut self, placement: Option<u32>) {
        self.unsigned(placement.map_or(0, |address| u64::from(address) + 1));
    }

    fn unsigned(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.pending.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.pending.push(number as u8);
    }

    fn signed(&mut self, number: i64) {
        self.unsigned(((number << 1) ^ (number >> 63)) as u64);
    }

    /// Most reals are round, so the count of low zero bits goes first: 0 takes one byte and 1.0 two.
    fn real(&mut self, bits: i64) {
        self.pending.push(bits.trailing_zeros() as u8);
        if bits != 0 {
            self.signed(bits >> bits.trailing_zeros());
        }
    }
}

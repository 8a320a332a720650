//! Bytes to commands. No length in the file is trusted: memory grows only as data arrives.

use std::borrow::Cow;
use std::io::{BufReader, ErrorKind, Read};

use xxhash_rust::xxh3::Xxh3Default;

use super::{MAGIC, NUMBERED_ROUTINES, VERSION, opcode};
use crate::chip::command::{
    Cells, Command, Format, Handle, ImageKind, ImageShape, Kind, Numbered, REGISTERS, RegisterId,
};
use crate::error::{Error, Result, bail, check_version};
use crate::source::Source;
use crate::source::trace::stored;

const CUT_SHORT: &str = "the file is cut short: it has no end mark";

/// Reads a binary trace, a command at a time.
pub struct Reader<R> {
    input: BufReader<R>,
    checksum: Xxh3Default,
    offset: u64,
    number: u64,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Result<Self> {
        let input = BufReader::with_capacity(1 << 16, input);
        let mut reader = Self { input, checksum: Xxh3Default::new(), offset: 0, number: 0, has_ended: false };
        if reader.bytes()? != *MAGIC {
            bail!("this is not a binary trace: it does not start as a .frb file does");
        }
        check_version("binary trace", u32::from_le_bytes(reader.bytes()?), VERSION)?;
        Ok(reader)
    }

    fn command(&mut self) -> Result<Option<Command>> {
        let command = match self.byte()? {
            opcode::SET => {
                let [number, instance] = self.bytes()?;
                let register = RegisterId { number, instance };
                let kinds = REGISTERS.find(register)?.declaration.kinds.iter();
                let cells = kinds.map(|kind| if *kind == Kind::Real { self.real() } else { self.signed() });
                Command::Set { register, cells: cells.collect::<Result<_>>()? }
            }
            opcode::CREATE_BUFFER => {
                Command::CreateBuffer { handle: self.handle()?, bytes: self.field()?, placement: self.placement()? }
            }
            opcode::CREATE_IMAGE => {
                Command::CreateImage { handle: self.handle()?, shape: self.shape()?, placement: self.placement()? }
            }
            opcode::DESTROY => Command::Destroy { handle: self.handle()? },
            opcode::WRITE_BUFFER => {
                Command::WriteBuffer { handle: self.handle()?, offset: self.field()?, data: self.data()? }
            }
            opcode::WRITE_IMAGE => Command::WriteImage {
                handle: self.handle()?,
                level: self.field()?,
                origin: self.triple()?,
                size: self.triple()?,
                data: self.data()?,
            },
            opcode::CALL => Command::Call { routine: self.routine()?, arguments: self.arguments()? },
            opcode::END => return self.end().map(|()| None),
            other => bail!("the file is damaged: no command starts with the byte {other}"),
        };
        stored::check(&command)?;
        Ok(Some(command))
    }

    fn end(&mut self) -> Result<()> {
        if self.checksum.digest() != u64::from_le_bytes(self.bytes()?) {
            bail!("the file is damaged: its checksum does not match, so its frames may be wrong");
        }
        if self.input.read(&mut [0]).map_err(Error::new)? > 0 {
            bail!("the file goes on after its end mark");
        }
        self.has_ended = true;
        Ok(())
    }

    fn shape(&mut self) -> Result<ImageShape> {
        Ok(ImageShape {
            kind: self.choice("kind of image", ImageKind::ALL)?,
            format: self.choice("format", Format::ALL)?,
            size: self.triple()?,
            levels: self.field()?,
            samples: self.field()?,
        })
    }

    fn routine(&mut self) -> Result<Cow<'static, str>> {
        let Some(position) = self.byte()?.checked_sub(1) else {
            let length = self.byte()?;
            return Ok(String::from_utf8_lossy(&self.block(length.into())?).into_owned().into());
        };
        match NUMBERED_ROUTINES.get(usize::from(position)) {
            Some(&name) => Ok(name.into()),
            None => bail!("there is no routine number {}", position + 1),
        }
    }

    fn arguments(&mut self) -> Result<Cells> {
        let count = self.byte()?;
        stored::check_arguments(count.into())?;
        (0..count).map(|_| self.signed()).collect()
    }

    fn choice<T: Copy>(&mut self, what: &str, all: &[T]) -> Result<T> {
        let position = self.field()?;
        all.get(position as usize)
            .copied()
            .ok_or_else(|| Error::new(format_args!("there is no {what} number {position}")))
    }

    fn data(&mut self) -> Result<Vec<u8>> {
        let length = self.unsigned()?;
        stored::check_data(length)?;
        self.block(length)
    }

    fn handle(&mut self) -> Result<Handle> {
        self.field().map(Handle)
    }

    fn triple(&mut self) -> Result<[u32; 3]> {
        Ok([self.field()?, self.field()?, self.field()?])
    }

    fn placement(&mut self) -> Result<Option<u32>> {
        self.unsigned()?.checked_sub(1).map(narrow).transpose()
    }

    fn field(&mut self) -> Result<u32> {
        narrow(self.unsigned()?)
    }

    fn real(&mut self) -> Result<i64> {
        match self.byte()? {
            zeros @ 0..64 => Ok(self.signed()? << zeros),
            64 => Ok(0),
            _ => bail!("the file is damaged: a number has more than 64 bits"),
        }
    }

    fn signed(&mut self) -> Result<i64> {
        self.unsigned().map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
    }

    fn unsigned(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        bail!("the file is damaged: a number has more than 64 bits")
    }

    fn byte(&mut self) -> Result<u8> {
        self.bytes().map(|[byte]| byte)
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.input.read_exact(&mut bytes).map_err(|cause| match cause.kind() {
            ErrorKind::UnexpectedEof => Error::new(CUT_SHORT),
            _ => Error::new(cause),
        })?;
        self.count(&bytes);
        Ok(bytes)
    }

    fn block(&mut self, length: u64) -> Result<Vec<u8>> {
        let mut block = Vec::with_capacity(length.min(1 << 20) as usize);
        if (self.input.by_ref().take(length).read_to_end(&mut block).map_err(Error::new)? as u64) < length {
            bail!("{CUT_SHORT}");
        }
        self.count(&block);
        Ok(block)
    }

    fn count(&mut self, bytes: &[u8]) {
        self.checksum.update(bytes);
        self.offset += bytes.len() as u64;
    }
}

fn narrow(number: u64) -> Result<u32> {
    u32::try_from(number).map_err(|_| Error::new(format_args!("the file is damaged: {number} does not fit 32 bits")))
}

impl<R: Read + Send> Source for Reader<R> {
    fn next_command(&mut self) -> Result<Option<Numbered>> {
        if self.has_ended {
            return Ok(None);
        }
        let number = self.number;
        let offset = self.offset;
        let command = self.command().map_err(|error| error.at(format_args!("command {number}, at byte {offset}")))?;
        self.number += 1;
        Ok(command.map(|command| Numbered { number, line: None, command }))
    }
}

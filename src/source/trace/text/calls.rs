//! The statements that call firmware.

use std::borrow::Cow;

use super::handles::is_number;
use super::interpreter::Interpreter;
use super::words::Words;
use crate::chip::command::{Buffers, Cells, Command, Kind, Scalar, Topology, routine};
use crate::error::Result;
use crate::source::Encoder;
use crate::source::trace::stored;

/// A built-in routine, which is also a statement.
pub struct Signature {
    pub routine: &'static str,
    pub arguments: &'static [Kind],
    /// The values of the last arguments, when they are left out.
    defaults: &'static [i64],
}

const RANGE: &[Kind] = &[Topology::KIND, Kind::Unsigned, Kind::Unsigned];

pub const DRAW: Signature = Signature { routine: routine::DRAW, arguments: RANGE, defaults: &[] };

pub const SIGNATURES: &[Signature] = &[
    DRAW,
    Signature { routine: routine::DRAW_INDEXED, arguments: RANGE, defaults: &[] },
    Signature { routine: routine::CLEAR, arguments: &[Buffers::KIND], defaults: &[Buffers::all().bits() as i64] },
    Signature { routine: routine::SWAP, arguments: &[], defaults: &[] },
    Signature { routine: routine::COPY, arguments: &[], defaults: &[] },
    Signature { routine: routine::RESET, arguments: &[], defaults: &[] },
    Signature {
        routine: routine::MIPMAP,
        arguments: &[Kind::Handle, Kind::Unsigned, Kind::Unsigned],
        defaults: &[0, 1000],
    },
    Signature { routine: routine::RIPMAP, arguments: &[Kind::Handle], defaults: &[] },
    Signature {
        routine: routine::PATCH,
        arguments: &[Kind::Handle, Kind::Unsigned, Kind::Handle, Kind::Unsigned],
        defaults: &[],
    },
];

impl Interpreter {
    /// A built-in routine by its own name, as in `clear color depth`.
    pub(super) fn routine(&mut self, signature: &Signature, words: &mut Words) -> Result<()> {
        let required = signature.arguments.len() - signature.defaults.len();
        let mut arguments = Cells::new();
        for (index, &kind) in signature.arguments.iter().enumerate() {
            arguments.push(match index.checked_sub(required) {
                Some(optional) if words.is_empty() => signature.defaults[optional],
                _ => self.value(words, kind, signature.arguments.len() == 1)?,
            });
        }
        self.launch(signature.routine.into(), arguments);
        Ok(())
    }

    /// `call ROUTINE ARGUMENT...`: any routine, with numbers or names.
    pub(super) fn call(&mut self, words: &mut Words) -> Result<()> {
        let name = words.word("a routine")?.to_ascii_lowercase();
        stored::check_routine(&name).map_err(|error| words.error(error))?;
        let kinds = SIGNATURES.iter().find(|known| known.routine == name).map_or(&[][..], |known| known.arguments);
        let mut arguments = Cells::new();
        while !words.is_empty() {
            let kind = kinds.get(arguments.len()).copied().unwrap_or(Kind::Handle);
            let argument =
                if is_number(words) { words.integer(i64::MIN, i64::MAX) } else { self.value(words, kind, false) };
            arguments.push(argument?);
            stored::check_arguments(arguments.len()).map_err(|error| words.error(error))?;
        }
        self.launch(name.into(), arguments);
        Ok(())
    }

    /// Calls a routine, once the registers that helpers look after are up to date.
    pub(super) fn launch(&mut self, name: Cow<'static, str>, arguments: Cells) {
        match &*name {
            routine::RESET => {
                self.encoder = Encoder::default();
                self.transforms = self.transforms.at_reset();
                self.objects.note_reset();
            }
            routine::CLEAR | routine::SWAP | routine::COPY | routine::MIPMAP | routine::RIPMAP => {}
            // No register write may come between a swap and the mark.
            stored::INTERLUDE_BEGIN | stored::INTERLUDE_END => {}
            _ => {
                self.transforms.flush(&mut self.encoder);
                self.objects.unbind(&mut self.encoder, name == routine::PATCH);
            }
        }
        self.encoder.push(Command::Call { routine: name, arguments });
    }
}
